//! Checks the use of a variable, with its subscripts.

use super::convert::cast;
use super::names::Role;
use super::scope::{Meaning, SymbolId};
use super::signature::Shape;
use super::{Checker, Checks, lint};
use crate::diagnostic::{Code, Diagnostic, count};
use crate::dialect::Type;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{self, Check, Place, Subscript, VarId};

impl<'a> Checker<'a, '_> {
    /// A place that is stored to.
    pub(super) fn target(
        &mut self,
        name: Name<'a>,
        subscripts: &'a [ast::Expr<'a>],
        span: Span,
    ) -> Option<(Place, Type)> {
        let text = name.text;
        let Some(id) = self.scopes.find(text) else { return self.place(name, subscripts, span) };
        let symbol = self.scopes.get(id);
        let error = match &symbol.meaning {
            Meaning::Variable(..) if symbol.is_const => Diagnostic::new(
                Code::ConstantChanged,
                span,
                format!("cannot assign to the constant `{text}`"),
            )
            .help("to make it a variable, remove `const` from its declaration"),
            _ if !subscripts.is_empty() => return self.place(name, subscripts, span),
            Meaning::Function(_) => Diagnostic::new(
                Code::FunctionAsValue,
                span,
                format!("cannot assign to the function `{text}`"),
            )
            .help("a function gives its result with `return`"),
            Meaning::Variable(_, shape) if shape.dimensions > 0 => Diagnostic::new(
                Code::ArrayAsValue,
                span,
                format!("cannot assign to the whole array `{text}`"),
            )
            .help(format!(
                "assign to one element at a time, as in `{text}{} = ...`",
                "[0]".repeat(1 + shape.rows.len())
            )),
            _ => return self.place(name, subscripts, span),
        };
        self.fail(self.with_declaration(error, id, "it is declared here"))
    }

    pub(super) fn variable(&mut self, name: Name<'a>) -> Option<(SymbolId, VarId, Shape)> {
        let id = self.resolve(name, Role::Variable)?;
        if let Meaning::Variable(variable, shape) = &self.scopes.get(id).meaning {
            return Some((id, *variable, shape.clone()));
        }
        let error = Diagnostic::new(
            Code::FunctionAsValue,
            name.span,
            format!("`{}` is a function, not a variable", name.text),
        )
        .help(format!("to call it, put its arguments in parentheses: `{}(...)`", name.text));
        self.fail(self.with_declaration(error, id, "it is declared here"))
    }

    /// The place of a member that is one number.
    pub(super) fn member_place(&mut self, expression: &'a ast::Expr<'a>) -> Option<(Place, Type)> {
        let access = self.access(expression)?;
        let ty = access.shape.ty;
        Some((self.number_at(access)?, ty))
    }

    /// A scalar, or one element.
    pub(super) fn place(
        &mut self,
        name: Name<'a>,
        written: &'a [ast::Expr<'a>],
        span: Span,
    ) -> Option<(Place, Type)> {
        let Some((id, variable, shape)) = self.variable(name) else {
            written.iter().for_each(|index| _ = self.subscript(index));
            return None;
        };
        if written.len() != shape.dimensions {
            written.iter().for_each(|index| _ = self.subscript(index));
            return self.fail(self.wrong_subscripts(name, id, &shape, written.len(), span));
        }
        Some((self.subscripted(variable, written, span)?, shape.ty))
    }

    /// A variable with at most as many subscripts as it has dimensions.
    pub(super) fn subscripted(
        &mut self,
        variable: VarId,
        written: &'a [ast::Expr<'a>],
        span: Span,
    ) -> Option<Place> {
        Some(Place { variable, named: variable, subscripts: self.subscripts(variable, 0, written)?, span })
    }

    /// The subscripts for the dimensions of a variable from `first` on.
    pub(super) fn subscripts(
        &mut self,
        variable: VarId,
        first: usize,
        written: &'a [ast::Expr<'a>],
    ) -> Option<Vec<Subscript>> {
        let subscripts: Vec<_> = written.iter().map(|index| self.subscript(index)).collect();
        let mut subscripts: Vec<_> = subscripts.into_iter().collect::<Option<_>>()?;
        subscripts.shrink_to_fit();
        if !self.current.needs_constant {
            let array = &self.variables[variable.0];
            for (dimension, (subscript, written)) in subscripts.iter().zip(written).enumerate() {
                lint::constant_subscript(array, first + dimension, &subscript.index, written.span, self.sink);
            }
        }
        Some(subscripts)
    }

    fn subscript(&mut self, index: &'a ast::Expr<'a>) -> Option<Subscript> {
        let index = match self.value(index)? {
            value if value.ty == Type::Float && self.rules.float_subscripts => {
                cast(value.expr, typed::Type::Int)
            }
            value => self.whole_number(value, index.span, "a subscript")?,
        };
        let check = match self.checks {
            Checks::All => Check::Bounds,
            Checks::Negative if index.ty == typed::Type::Int => Check::Negative,
            Checks::Negative | Checks::None => Check::None,
        };
        Some(Subscript { index, check })
    }

    fn wrong_subscripts(
        &self,
        Name { text, .. }: Name,
        id: SymbolId,
        shape: &Shape,
        given: usize,
        span: Span,
    ) -> Diagnostic {
        let indices: Vec<_> = ('i'..='z').cycle().take(shape.dimensions).map(String::from).collect();
        let element = format!("{text}[{}]", indices.join(if self.rules.nested_arrays { "][" } else { ", " }));
        let (code, message, help) = match (shape.dimensions, given) {
            (0, _) => (
                Code::NotAnArray,
                format!("`{text}` is not an array"),
                format!("remove the subscript, or declare an array, as in `{} {text}[10];`", shape.ty),
            ),
            (_, 0) => (
                Code::ArrayAsValue,
                format!("the array `{text}` needs a subscript"),
                format!(
                    "choose one element, as in `{element}`; a whole array can only be passed to an array parameter"
                ),
            ),
            (needed, _) if given < needed && self.rules.nested_arrays => (
                Code::SubscriptCount,
                format!("`{text}` takes {}, not {given}", count(needed, "subscript")),
                format!("write `{element}`; a row can only be passed to an array parameter"),
            ),
            (needed, _) => (
                Code::SubscriptCount,
                format!("`{text}` takes {}, not {given}", count(needed, "subscript")),
                format!("write `{element}`"),
            ),
        };
        self.with_declaration(
            Diagnostic::new(code, span, message).help(help),
            id,
            &format!("it is declared as `{shape}`"),
        )
    }
}
