//! Checks calls against the signatures of their functions.

use super::convert::Value;
use super::names::Role;
use super::scope::{Meaning, SymbolId};
use super::signature::Signature;
use super::{Checker, library};
use crate::diagnostic::{Code, Diagnostic, count};
use crate::dialect::Service;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{Expr, ExprKind};

impl<'a> Checker<'a, '_> {
    pub(super) fn call(&mut self, name: Name<'a>, written: &'a [ast::Expr<'a>], span: Span) -> Option<Value> {
        let Some(signature) = self.callee(name, written, span) else {
            written.iter().for_each(|argument| self.check_alone(argument));
            return None;
        };
        let kind = match signature.service {
            Some(service) => self.library_call(name, service, &signature, written, span)?,
            None => ExprKind::Call(self.function_id(name.text), self.arguments(name, &signature, written)?),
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
        let id = self.synonym(name).or_else(|| self.resolve(name, Role::Function))?;
        let error = match &self.scopes.get(id).meaning {
            Meaning::Function(Some(signature)) if takes(signature, arguments.len()) => {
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
            Meaning::Function(None) | Meaning::Struct(_) | Meaning::Faulty => return None,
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
        match (signature.service, signature.parameters.get(given).and_then(|missing| missing.span)) {
            (Some(service), _) => error.help(library::usage(name.text, service)),
            (None, Some(missing)) => error
                .also(missing, "this parameter gets no argument")
                .help("give one argument for each parameter"),
            (None, None) => self
                .with_declaration(error, id, "it is declared here")
                .help("give one argument for each parameter"),
        }
    }
}

fn takes(signature: &Signature, count: usize) -> bool {
    count == signature.parameters.len() || signature.service == Some(Service::PrintFormatted)
}
