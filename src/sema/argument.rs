//! Checks each argument of a call against its parameter.

use super::Checker;
use super::convert::with_article;
use super::scope::Meaning;
use super::signature::{Parameter, Shape, Signature};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Type;
use crate::syntax::ast::{self, Name};
use crate::typed::{Argument, Place};

/// An array, a row of one or a struct, which stands as an argument.
struct Array {
    places: Vec<Place>,
    shape: Shape,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn arguments(
        &mut self,
        function: Name,
        signature: &Signature,
        written: &'a [ast::Expr<'a>],
    ) -> Option<Vec<Argument>> {
        let mut arguments = Some(Vec::with_capacity(written.len()));
        for (argument, parameter) in written.iter().zip(&signature.parameters) {
            let lowered = self.argument(function, argument, parameter, signature);
            arguments = arguments.zip(lowered).map(|(mut earlier, more)| {
                earlier.extend(more);
                earlier
            });
        }
        arguments
    }

    /// A struct becomes an argument for each of its leaves.
    fn argument(
        &mut self,
        function: Name,
        argument: &'a ast::Expr<'a>,
        parameter: &Parameter,
        signature: &Signature,
    ) -> Option<Vec<Argument>> {
        let wanted = &parameter.shape;
        if wanted.ty == Type::Void {
            return None;
        }
        let is_by_reference = wanted.dimensions > 0 || wanted.record.is_some();
        let Array { places, shape } = if is_by_reference && self.involves_struct(argument) {
            let access = self.access(argument)?;
            Array { shape: access.shape.clone(), places: self.places(access) }
        } else if self.is_array(argument) {
            self.array(argument)?
        } else {
            return self.value_argument(function, argument, parameter).map(|value| vec![value]);
        };
        // The library sees an array as its elements in order, whatever its dimensions.
        let takes_any_rank = signature.service.is_some() && wanted.dimensions > 0;
        if shape == *wanted || takes_any_rank && shape.ty == wanted.ty {
            return Some(places.into_iter().map(Argument::Array).collect());
        }
        self.refuse(self.wrong_array(function, argument, &shape, wanted), parameter)
    }

    /// Whether the expression names an array, or a row of one where the dialect has rows.
    pub(super) fn is_array(&self, expression: &ast::Expr) -> bool {
        let is_nested = self.rules.nested_arrays;
        match &if is_nested { expression.unparenthesized() } else { expression }.kind {
            ast::ExprKind::Variable(name, subscripts) if is_nested || subscripts.is_empty() => {
                self.shape_of(name.text).is_some_and(|shape| shape.dimensions > subscripts.len())
            }
            _ => false,
        }
    }

    pub(super) fn shape_of(&self, name: &str) -> Option<&Shape> {
        match &self.scopes.get(self.scopes.find(name)?).meaning {
            Meaning::Variable(_, shape) => Some(shape),
            _ => None,
        }
    }

    fn array(&mut self, argument: &'a ast::Expr<'a>) -> Option<Array> {
        let argument = argument.unparenthesized();
        let ast::ExprKind::Variable(name, subscripts) = &argument.kind else { return None };
        let (_, variable, shape) = self.variable(*name)?;
        let place = self.subscripted(variable, subscripts, argument.span)?;
        Some(Array { places: vec![place], shape: shape.subscripted(subscripts.len()) })
    }

    fn wrong_array(&self, function: Name, argument: &ast::Expr, found: &Shape, wanted: &Shape) -> Diagnostic {
        let text = self.text(argument.unparenthesized().span);
        if wanted.dimensions == 0 && wanted.record.is_none() {
            return expects(Code::ArrayAsValue, function, argument, &with_article(wanted.ty))
                .label("this is a whole array")
                .help(format!("pass one element, as in `{text}{}`", "[0]".repeat(1 + found.rows.len())));
        }
        let error = expects(Code::TypeMismatch, function, argument, &format!("`{wanted}`"))
            .label(format!("this is `{found}`"));
        let extra = found.dimensions.saturating_sub(wanted.dimensions);
        if found.record != wanted.record {
            error.note("two structs are the same type only if they have the same definition")
        } else if found.dimensions == 0 || wanted.dimensions == 0 {
            error.help("give as many subscripts as leave the parameter's type")
        } else if found.ty != wanted.ty || !self.rules.nested_arrays {
            error.note("an array is passed by reference, so its elements cannot be converted")
        } else if found.subscripted(extra) == *wanted {
            error
                .help(if self.rules.rows_run_on {
                    "pass its first row, from which the function can reach all the rest"
                } else {
                    "pass one of its rows"
                })
                .edit(argument.span, format!("{text}{}", "[0]".repeat(extra)))
        } else {
            error.note("every dimension but the first must be the same as the parameter's")
        }
    }

    fn value_argument(
        &mut self,
        function: Name,
        argument: &'a ast::Expr<'a>,
        parameter: &Parameter,
    ) -> Option<Argument> {
        let wanted = &parameter.shape;
        if wanted.record.is_some() {
            let found = with_article(self.value(argument)?.ty);
            let error = expects(Code::TypeMismatch, function, argument, &format!("`{wanted}`"));
            return self.refuse(
                error.label(format!("this is {found}")).help("pass a variable of that type"),
                parameter,
            );
        }
        if wanted.dimensions == 0 {
            return self.value_for(argument, wanted.ty, parameter.span).map(Argument::Value);
        }
        let error = expects(Code::ArrayExpected, function, argument, "an array");
        let error = match &argument.unparenthesized().kind {
            ast::ExprKind::Variable(name, subscripts)
                if self.shape_of(name.text).is_some_and(|shape| shape.dimensions > 0) =>
            {
                let error = error.label(if subscripts.is_empty() {
                    "this is an expression"
                } else {
                    "this is one element"
                });
                let row = &subscripts[..subscripts.len().saturating_sub(wanted.dimensions)];
                if self.rules.nested_arrays && !row.is_empty() {
                    let row: String =
                        row.iter().map(|index| format!("[{}]", self.text(index.span))).collect();
                    error
                        .help("to pass a row, give fewer subscripts")
                        .edit(argument.span, format!("{}{row}", name.text))
                } else {
                    error.help("write the array's name alone").edit(argument.span, name.text)
                }
            }
            _ => {
                let found = with_article(self.value(argument)?.ty);
                error.label(format!("this is {found}")).help("pass the name of an array")
            }
        };
        self.refuse(error, parameter)
    }

    fn refuse<T>(&mut self, error: Diagnostic, parameter: &Parameter) -> Option<T> {
        self.fail(match parameter.span {
            Some(span) => error.also(span, "the parameter is declared here"),
            None => error,
        })
    }
}

fn expects(code: Code, function: Name, argument: &ast::Expr, what: &str) -> Diagnostic {
    Diagnostic::new(code, argument.span, format!("`{}` expects {what} here", function.text))
}
