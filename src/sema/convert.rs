//! The rules by which a value of one type serves as another.

use super::{Checker, constant};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Truth, Type};
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{self, Arithmetic, Comparison, Constant, Expr, ExprKind, Place, Stmt, StmtKind};

/// A checked expression. `expr` may still be narrower than `ty`: a comparison is a `Bool` until it is
/// needed as an `int`, so that a condition can use it as it is.
pub struct Value {
    pub expr: Expr,
    pub ty: Type,
}

pub fn constant(value: Constant, ty: typed::Type, span: Span) -> Expr {
    Expr { kind: ExprKind::Constant(value), ty, span }
}

pub fn zero(ty: typed::Type, span: Span) -> Expr {
    constant(if ty.is_floating() { Constant::Floating(0.0) } else { Constant::Integer(0) }, ty, span)
}

pub fn cast(expr: Expr, ty: typed::Type) -> Expr {
    let span = expr.span;
    match expr.kind {
        _ if expr.ty == ty => expr,
        ExprKind::Constant(value) => constant(constant::convert(value, ty), ty, span),
        _ => Expr { kind: ExprKind::Convert(Box::new(expr)), ty, span },
    }
}

pub fn load(place: Place, ty: typed::Type) -> Expr {
    Expr { span: place.span, kind: ExprKind::Load(place), ty }
}

pub fn assignment(place: Place, value: Expr) -> Expr {
    Expr { span: place.span, ty: value.ty, kind: ExprKind::Assign(place, Box::new(value)) }
}

pub fn number(value: u64, span: Span) -> Expr {
    constant(Constant::Integer(value as i64), typed::Type::Int, span)
}

/// Stands where its right side does.
pub fn compare(operator: Comparison, left: Expr, right: Expr) -> Expr {
    Expr {
        span: right.span,
        kind: ExprKind::Compare(operator, Box::new(left), Box::new(right)),
        ty: typed::Type::Bool,
    }
}

/// `counter = counter + 1`
pub fn increment(counter: Place) -> Expr {
    let (ty, span) = (typed::Type::Int, counter.span);
    let kind =
        ExprKind::Arithmetic(Arithmetic::Add, Box::new(load(counter.clone(), ty)), Box::new(number(1, span)));
    assignment(counter, Expr { kind, ty, span })
}

pub fn statement(effect: Expr) -> Stmt {
    Stmt { span: effect.span, kind: StmtKind::Eval(effect) }
}

/// "an `int`", "a `char`".
pub fn with_article(ty: Type) -> String {
    format!("{} `{ty}`", if ty == Type::Int { "an" } else { "a" })
}

impl<'a> Checker<'a, '_> {
    pub(super) fn lower(&self, ty: Type) -> typed::Type {
        match ty {
            Type::Void | Type::Struct => typed::Type::Void,
            Type::Bool => typed::Type::Bool,
            Type::Char if !self.rules.wide_char => typed::Type::Char,
            Type::Char | Type::Int => typed::Type::Int,
            Type::Uint => typed::Type::Uint,
            Type::Float => typed::Type::Float,
        }
    }

    /// The type in which two operands meet, if they may.
    pub(super) fn common_type(&self, left: Type, right: Type) -> Option<Type> {
        use Type::*;
        match (left, right) {
            (Bool, Bool) => Some(Bool),
            (Bool | Void, _) | (_, Bool | Void) | (Char, Float) | (Float, Char) => None,
            (Float, Int) | (Int, Float) if !self.rules.numbers_mix => None,
            (Float, _) | (_, Float) => Some(Float),
            (Uint, _) | (_, Uint) => Some(Uint),
            (Char, Char) if self.rules.wide_char => Some(Char),
            _ => Some(Int),
        }
    }

    /// Checks an expression that is assigned, passed or returned. `reason` is where `ty` is declared.
    pub(super) fn value_for(
        &mut self,
        expression: &'a ast::Expr<'a>,
        ty: Type,
        reason: Option<Span>,
    ) -> Option<Expr> {
        let value = match expression.unparenthesized().kind {
            ast::ExprKind::Read => self.read_as(ty, expression.span)?,
            _ => self.value(expression)?,
        };
        if self.common_type(value.ty, ty).is_some() {
            return Some(cast(value.expr, self.lower(ty)));
        }
        let message = format!("expected {}, found {}", with_article(ty), with_article(value.ty));
        let error =
            Diagnostic::new(Code::TypeMismatch, expression.span, message).help(self.bridge(value.ty, ty));
        self.fail(match reason {
            Some(reason) => error.also(reason, format!("this is declared as `{ty}`")),
            None => error,
        })
    }

    /// An `Int` or a `Uint`, for a subscript or a size.
    pub(super) fn whole_number(&mut self, value: Value, span: Span, what: &str) -> Option<Expr> {
        match value.ty {
            Type::Uint => Some(value.expr),
            Type::Int | Type::Char => Some(cast(value.expr, typed::Type::Int)),
            other => {
                let message = format!("{what} must be a whole number, not {}", with_article(other));
                self.fail(
                    Diagnostic::new(Code::TypeMismatch, span, message).help(self.bridge(other, Type::Int)),
                )
            }
        }
    }

    pub(super) fn condition(&mut self, expression: &'a ast::Expr<'a>) -> Option<Expr> {
        let value = self.value(expression)?;
        self.truth(value, expression.span)
    }

    /// Whether a value is true, as a `Bool`.
    pub(super) fn truth(&mut self, value: Value, span: Span) -> Option<Expr> {
        let number = match self.rules.truth {
            _ if value.expr.ty == typed::Type::Bool => return Some(value.expr),
            Truth::Int if value.ty == Type::Float => {
                let error =
                    Diagnostic::new(Code::TypeMismatch, span, "a condition must be an `int`, not a `float`");
                return self.fail(error.help("compare it with zero, as in `x != 0.0`"));
            }
            Truth::NonZero | Truth::Int => value.expr,
            Truth::Truncated => cast(value.expr, typed::Type::Int),
            Truth::Bool => {
                let message = format!("a condition must be a `bool`, not {}", with_article(value.ty));
                let error = Diagnostic::new(Code::TypeMismatch, span, message);
                return self.fail(match value.expr.kind {
                    ExprKind::Assign(..) => error.label("this assigns").help("to compare, write `==`"),
                    ExprKind::Constant(Constant::Integer(number)) => {
                        error.help(format!("write `{}`", number != 0)).edit(span, (number != 0).to_string())
                    }
                    _ => error.help("compare it with zero").edit(Span::at(span.end), " != 0"),
                });
            }
        };
        if let ExprKind::Constant(Constant::Integer(value)) = number.kind {
            return Some(constant(Constant::Integer((value != 0).into()), typed::Type::Bool, span));
        }
        let zero = zero(number.ty, span);
        Some(Expr {
            kind: ExprKind::Compare(Comparison::NotEqual, Box::new(number), Box::new(zero)),
            ty: typed::Type::Bool,
            span,
        })
    }

    /// As [`bridge`], in a dialect that may have no way at all.
    pub(super) fn bridge(&self, from: Type, to: Type) -> &'static str {
        if self.rules.numbers_mix {
            bridge(from, to)
        } else {
            "`int` and `float` never mix: use one type throughout, and write `1.0` for a `float`"
        }
    }

    /// The value of a comparison or a logical operator.
    pub(super) fn verdict(&self, kind: ExprKind, span: Span) -> Value {
        let ty = if self.rules.truth == Truth::Bool { Type::Bool } else { Type::Int };
        Value { expr: Expr { kind, ty: typed::Type::Bool, span }, ty }
    }
}

/// How to get from one type to another that it does not convert to.
pub fn bridge(from: Type, to: Type) -> &'static str {
    match (from, to) {
        (Type::Bool, _) => "a `bool` is not a number: write `cond(b) 1 : 0` to make one of it",
        (_, Type::Bool) => "a number is not a `bool`: write `true`, `false` or a comparison such as `x != 0`",
        _ => "assign the value to an `int` variable first",
    }
}
