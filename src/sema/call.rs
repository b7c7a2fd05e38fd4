//! Checks calls against the signatures of their functions.

use super::Checker;
use super::convert::{Value, with_article};
use super::names::Role;
use super::scope::{Meaning, Parameter, Signature, SymbolId};
use crate::diagnostic::{Code, Diagnostic, count};
use crate::dialect::{Builtin, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{Argument, AtEnd, Expr, ExprKind, Io, Place};

impl<'a> Checker<'a, '_> {
    pub(super) fn call(&mut self, name: Name<'a>, written: &'a [ast::Expr<'a>], span: Span) -> Option<Value> {
        let Some(signature) = self.callee(name, written, span) else {
            written.iter().for_each(|argument| self.check_alone(argument));
            return None;
        };
        let pairs = written.iter().zip(&signature.parameters);
        let arguments: Vec<_> =
            pairs.map(|(argument, parameter)| self.argument(name, argument, parameter)).collect();
        let mut arguments: Vec<_> = arguments.into_iter().collect::<Option<_>>()?;
        let kind = match signature.builtin {
            None => ExprKind::Call(self.function_id(name.text), arguments),
            Some(Builtin::Input(..)) => ExprKind::Io(Io::ReadNumber { at_end: AtEnd::Fault }),
            Some(Builtin::Output(..)) => match arguments.pop()? {
                Argument::Value(value) => {
                    ExprKind::Io(Io::WriteNumber { value: Box::new(value), newline: true })
                }
                Argument::Array(_) => return None,
            },
        };
        Some(Value { expr: Expr { kind, ty: self.lower(signature.result), span }, ty: signature.result })
    }

    /// A function without a definition is reported at the end, and then no tree is used.
    fn function_id(&self, name: &str) -> crate::typed::FunctionId {
        self.definitions.get(name).map_or(crate::typed::FunctionId(0), |&(id, _)| id)
    }

    /// The signature of the function, if it is one and takes this many arguments.
    fn callee(
        &mut self,
        name: Name<'a>,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Option<std::rc::Rc<Signature>> {
        let id = self.resolve(name, Role::Function)?;
        let error = match &self.scopes.get(id).meaning {
            Meaning::Function(Some(signature)) if signature.parameters.len() == arguments.len() => {
                return Some(signature.clone());
            }
            Meaning::Function(Some(signature)) => self.wrong_count(name, id, signature, arguments, span),
            Meaning::Variable(_, shape) => {
                let error = Diagnostic::new(
                    Code::NotAFunction,
                    name.span,
                    format!("`{}` is a variable, not a function", name.text),
                );
                let hides_function = self
                    .scopes
                    .hidden_by(id)
                    .is_some_and(|hidden| matches!(hidden.meaning, Meaning::Function(_)));
                let error = match arguments {
                    _ if hides_function => {
                        error.help("rename the variable: it hides the function of the same name")
                    }
                    [index] if shape.dimensions == 1 => error
                        .help("a subscript goes in brackets")
                        .edit(span, format!("{}[{}]", name.text, self.text(index.span))),
                    [_] if shape.dimensions == 0 => {
                        error.help("to multiply, write `*`").edit(Span::at(name.span.end), " * ")
                    }
                    _ => error.help("remove the parentheses"),
                };
                self.with_declaration(error, id, &format!("it is declared as `{shape}`"))
            }
            Meaning::Function(None) | Meaning::Faulty => return None,
        };
        self.fail(error)
    }

    fn wrong_count(
        &self,
        name: Name,
        id: SymbolId,
        signature: &Signature,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Diagnostic {
        let (needed, given) = (signature.parameters.len(), arguments.len());
        let takes = if needed == 0 { "no arguments".to_owned() } else { count(needed, "argument") };
        let message = format!(
            "`{}` takes {takes}, but this call has {}",
            name.text,
            if given == 0 { "none".to_owned() } else { given.to_string() }
        );
        let error = match (arguments.get(needed), arguments.last()) {
            (Some(first), Some(last)) => {
                Diagnostic::new(Code::ArgumentCount, first.span.to(last.span), message)
                    .label(format!("{} too many", given - needed))
            }
            _ => Diagnostic::new(Code::ArgumentCount, span, message),
        };
        match (signature.builtin, signature.parameters.get(given).and_then(|missing| missing.span)) {
            (Some(Builtin::Input(..)), _) => {
                error.help(format!("it returns what it reads: write `{}`", self.rules.how_to_read))
            }
            (Some(Builtin::Output(..)), _) => error.help("it prints one value: call it once for each"),
            (None, Some(missing)) => error
                .also(missing, "this parameter gets no argument")
                .help("give one argument for each parameter"),
            (None, None) => self
                .with_declaration(error, id, "it is declared here")
                .help("give one argument for each parameter"),
        }
    }

    fn argument(
        &mut self,
        function: Name,
        argument: &'a ast::Expr<'a>,
        parameter: &Parameter,
    ) -> Option<Argument> {
        let wanted = parameter.shape;
        if wanted.ty == Type::Void {
            return None;
        }
        let whole = match &argument.kind {
            ast::ExprKind::Variable(name, subscripts) if subscripts.is_empty() => {
                Some((*name, self.variable(*name)?))
            }
            _ => None,
        };
        let expects = |what: String| format!("`{}` expects {what} here", function.text);
        let mismatch =
            |code, what, label: String| Diagnostic::new(code, argument.span, expects(what)).label(label);
        let error = match whole {
            Some((_, (_, array, shape))) if shape.dimensions > 0 && shape == wanted => {
                return Some(Argument::Array(Place::whole(array)));
            }
            Some((name, (_, _, shape))) if shape.dimensions > 0 && wanted.dimensions == 0 => {
                mismatch(Code::ArrayAsValue, with_article(wanted.ty), "this is a whole array".to_owned())
                    .help(format!("pass one element, as in `{}[0]`", name.text))
            }
            _ if wanted.dimensions == 0 => {
                return self.value_for(argument, wanted.ty, parameter.span).map(Argument::Value);
            }
            Some((_, (_, _, shape))) if shape.dimensions > 0 => {
                mismatch(Code::TypeMismatch, format!("`{wanted}`"), format!("this is `{shape}`"))
                    .note("an array is passed by reference, so its elements cannot be converted")
            }
            _ => match &argument.unparenthesized().kind {
                ast::ExprKind::Variable(name, subscripts) if self.is_array(name.text) => {
                    let label =
                        if subscripts.is_empty() { "this is an expression" } else { "this is one element" };
                    mismatch(Code::ArrayExpected, "an array".to_owned(), label.to_owned())
                        .help("write the array's name alone")
                        .edit(argument.span, name.text)
                }
                _ => {
                    let found = with_article(self.value(argument)?.ty);
                    mismatch(Code::ArrayExpected, "an array".to_owned(), format!("this is {found}"))
                        .help("pass the name of an array")
                }
            },
        };
        self.fail(match parameter.span {
            Some(span) => error.also(span, "the parameter is declared here"),
            None => error,
        })
    }

    fn is_array(&self, name: &str) -> bool {
        let meaning = self.scopes.find(name).map(|id| &self.scopes.get(id).meaning);
        matches!(meaning, Some(Meaning::Variable(_, shape)) if shape.dimensions > 0)
    }
}
