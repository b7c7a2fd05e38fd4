//! Checks the statements and expressions for input and output that a dialect's grammar builds in.

use super::Checker;
use super::convert::{Value, cast};
use super::signature::Shape;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Type;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{self, AtEnd, Expr, ExprKind, FileName, Io, VarId};

pub fn io(operation: Io, ty: typed::Type, span: Span) -> Expr {
    Expr { kind: ExprKind::Io(operation), ty, span }
}

impl<'a> Checker<'a, '_> {
    /// `write(value);` and `print(value);`
    pub(super) fn print(&mut self, value: &'a ast::Expr<'a>, newline: bool, span: Span) -> Option<Expr> {
        let operation = match &value.unparenthesized().kind {
            ast::ExprKind::String(text) => {
                Io::WriteText(text.iter().copied().chain(newline.then_some(b'\n')).collect())
            }
            _ => match self.value(value)? {
                Value { expr, ty: Type::Char } => {
                    Io::WriteByte { value: Box::new(cast(expr, typed::Type::Int)), newline }
                }
                Value { expr, ty: Type::Uint | Type::Float } => {
                    Io::WriteNumber { value: Box::new(expr), newline }
                }
                Value { expr, .. } => {
                    Io::WriteNumber { value: Box::new(cast(expr, typed::Type::Int)), newline }
                }
            },
        };
        Some(io(operation, typed::Type::Void, span))
    }

    /// `read(target);`
    pub(super) fn read_into(&mut self, target: &'a ast::Expr<'a>, span: Span) -> Option<Expr> {
        let (place, ty) = match &target.kind {
            ast::ExprKind::Variable(name, subscripts) => self.target(*name, subscripts, target.span)?,
            ast::ExprKind::Error => return None,
            _ => {
                let error = Diagnostic::new(
                    Code::NotAssignable,
                    target.span,
                    "`read` needs somewhere to put its value",
                );
                return self.fail(error.help("give it a variable or an array element"));
            }
        };
        let at_end = AtEnd::Fault;
        let operation = if ty == Type::Char {
            Io::ReadByte { skip_space: false, at_end }
        } else {
            Io::ReadNumber { at_end }
        };
        let ty = self.lower(ty);
        Some(Expr { kind: ExprKind::Assign(place, Box::new(io(operation, ty, span))), ty, span })
    }

    /// `read()`, where a value of type `ty` is wanted.
    pub(super) fn read_as(&mut self, ty: Type, span: Span) -> Option<Value> {
        let at_end = AtEnd::MinusOne;
        let expr = match ty {
            Type::Char => {
                cast(io(Io::ReadByte { skip_space: true, at_end }, typed::Type::Int, span), self.lower(ty))
            }
            Type::Bool => {
                let error = Diagnostic::new(Code::TypeMismatch, span, "a `bool` cannot be read");
                return self
                    .fail(error.help("read a number and compare it").edit(Span::at(span.end), " != 0"));
            }
            _ => io(Io::ReadNumber { at_end }, self.lower(ty), span),
        };
        Some(Value { expr, ty })
    }

    /// `read();`
    pub(super) fn skip_word(&self, span: Span) -> Expr {
        io(Io::SkipWord, typed::Type::Void, span)
    }

    /// `readfile(name);`
    pub(super) fn open_input(&mut self, name: &'a ast::Expr<'a>, span: Span) -> Option<Expr> {
        Some(io(Io::OpenInput(self.file_name(name)?), typed::Type::Void, span))
    }

    /// `target = readfile(name)`
    pub(super) fn read_file(
        &mut self,
        target: Name<'a>,
        name: &'a ast::Expr<'a>,
        span: Span,
    ) -> Option<Value> {
        let (into, name) =
            (self.char_array(target, "a file can only be read into a `char` array"), self.file_name(name));
        Some(Value {
            expr: io(Io::ReadFile { name: name?, into: into? }, typed::Type::Void, span),
            ty: Type::Void,
        })
    }

    fn file_name(&mut self, name: &'a ast::Expr<'a>) -> Option<FileName> {
        let rule = "a file's name must be a string or a `char` array";
        match &name.kind {
            ast::ExprKind::String(text) => Some(FileName::Text(text.clone())),
            ast::ExprKind::Variable(array, subscripts) if subscripts.is_empty() => {
                self.char_array(*array, rule).map(FileName::Array)
            }
            ast::ExprKind::Error => None,
            _ => self
                .fail(Diagnostic::new(Code::TypeMismatch, name.span, rule).help("write it in double quotes")),
        }
    }

    fn char_array(&mut self, name: Name<'a>, rule: &str) -> Option<VarId> {
        let (id, variable, shape) = self.variable(name)?;
        if shape == Shape::new(Type::Char, 1) {
            return Some(variable);
        }
        let error = Diagnostic::new(Code::TypeMismatch, name.span, rule)
            .help(format!("declare it as in `char {}[1000];`", name.text));
        self.fail(self.with_declaration(error, id, &format!("it is declared as `{shape}`")))
    }
}
