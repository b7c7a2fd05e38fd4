//! Declares a dialect's built-in functions, and lowers calls of them.

use std::rc::Rc;

use super::Checker;
use super::convert::zero;
use super::io::io;
use super::scope::{Meaning, SymbolId};
use super::signature::{Parameter, Shape, Signature};
use crate::dialect::{Builtin, Feature, Service, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{self, Argument, AtEnd, ExprKind, Io};

impl<'a> Checker<'a, '_> {
    pub(super) fn declare_builtin(&mut self, Builtin { name, service }: Builtin) {
        let (scalar, array) = (|ty| Shape::new(ty, 0), |ty| Shape::new(ty, 1));
        let (result, shapes) = match service {
            Service::Input(ty) | Service::Scan(ty) => (ty, vec![]),
            Service::ReadByte => (Type::Int, vec![]),
            Service::ReadArray(ty) => (Type::Int, vec![array(ty)]),
            Service::Output(ty) | Service::Print(ty) => (Type::Void, vec![scalar(ty)]),
            Service::OutputGivingZero => (Type::Int, vec![scalar(Type::Int)]),
            Service::PrintByte => (Type::Void, vec![scalar(Type::Int)]),
            Service::PrintArray(ty) => (Type::Void, vec![scalar(Type::Int), array(ty)]),
            Service::PrintFormatted | Service::StartTimer | Service::StopTimer => (Type::Void, vec![]),
        };
        let parameters = shapes.into_iter().map(|shape| Parameter { shape, span: None }).collect();
        let signature = Signature { result, parameters, service: Some(service) };
        let _ = self.scopes.declare(name, None, Meaning::Function(Some(Rc::new(signature))));
    }

    /// The built-in function that a call means by another name, if the program gives that name no meaning.
    pub(super) fn synonym(&mut self, name: Name) -> Option<SymbolId> {
        let synonym = self.rules.synonyms.iter().find(|synonym| synonym.name == name.text)?;
        if self.scopes.find(name.text).is_some()
            || self.definitions.contains_key(name.text)
            || self.program.doubtful_names.contains(name.text)
        {
            return None;
        }
        if let Some(diagnostic) = self.gate.judge(Feature::ReadAndWrite, name.span) {
            self.sink.push(diagnostic.edit(name.span, synonym.builtin));
        }
        self.scopes.find_function(synonym.builtin)
    }

    pub(super) fn library_call(
        &mut self,
        name: Name,
        service: Service,
        signature: &Signature,
        written: &'a [ast::Expr<'a>],
        span: Span,
    ) -> Option<ExprKind> {
        if service == Service::PrintFormatted {
            return self.print_formatted(name, written, span);
        }
        let (mut value, mut array) = (None, None);
        for argument in self.arguments(name, signature, written)? {
            match argument {
                Argument::Value(expr) => value = Some(Box::new(expr)),
                Argument::Array(place) => array = Some(place),
            }
        }
        Some(ExprKind::Io(match service {
            Service::Input(_) => Io::ReadNumber { at_end: AtEnd::Fault },
            Service::Output(_) => Io::WriteNumber { value: value?, newline: true },
            Service::OutputGivingZero => {
                let write = io(Io::WriteNumber { value: value?, newline: true }, typed::Type::Void, span);
                return Some(ExprKind::Sequence(vec![write, zero(typed::Type::Int, span)]));
            }
            Service::Scan(_) => Io::ScanNumber,
            Service::ReadByte => Io::ReadByte { skip_space: false, at_end: AtEnd::MinusOne },
            Service::ReadArray(_) => Io::ReadArray(array?),
            Service::Print(Type::Float) => Io::WriteHexFloat(value?),
            Service::Print(_) => Io::WriteNumber { value: value?, newline: false },
            Service::PrintByte => Io::WriteByte { value: value?, newline: false },
            Service::PrintArray(_) => Io::WriteArray { count: value?, array: array? },
            Service::StartTimer => Io::StartTimer,
            Service::StopTimer => Io::StopTimer,
            Service::PrintFormatted => return None,
        }))
    }
}

/// Advice for a call with the wrong number of arguments.
pub fn usage(name: &str, service: Service) -> String {
    match service {
        Service::Input(_) | Service::Scan(_) | Service::ReadByte => {
            format!("it returns what it reads: write `x = {name}();`")
        }
        Service::Output(_)
        | Service::OutputGivingZero
        | Service::Print(_)
        | Service::PrintByte
        | Service::PrintFormatted => "it prints one value: call it once for each".to_owned(),
        Service::ReadArray(_) => format!("it reads the count too, and returns it: write `n = {name}(a);`"),
        Service::PrintArray(_) => format!("give the count and then the array: write `{name}(n, a);`"),
        Service::StartTimer | Service::StopTimer => format!("write `{name}();`"),
    }
}
