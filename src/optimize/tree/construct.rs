//! Building expressions.
//!
//! New expressions have no span of their own, and so take the position of the code around them.

use std::ops::{Add, BitAnd, BitOr, Mul, Not, Sub};

use crate::source::Span;
use crate::typed::*;

impl Expr {
    pub fn made(kind: ExprKind, ty: Type) -> Expr {
        Expr { kind, ty, span: Span::default() }
    }

    pub fn integer(value: i64, ty: Type) -> Expr {
        Expr::made(ExprKind::Constant(Constant::Integer(value)), ty)
    }

    pub fn int(value: i32) -> Expr {
        Expr::integer(value.into(), Type::Int)
    }

    pub fn uint(value: u32) -> Expr {
        Expr::integer(value.into(), Type::Uint)
    }

    pub fn double(value: f64) -> Expr {
        Expr::made(ExprKind::Constant(Constant::Floating(value)), Type::Double)
    }

    pub fn long(value: i64) -> Expr {
        Expr::integer(value, Type::Long)
    }

    pub fn boolean(value: bool) -> Expr {
        Expr::integer(value.into(), Type::Bool)
    }

    pub fn zero(ty: Type) -> Expr {
        let zero = if ty.is_floating() { Constant::Floating(0.0) } else { Constant::Integer(0) };
        Expr::made(ExprKind::Constant(zero), ty)
    }

    pub fn extent(array: VarId, dimension: usize) -> Expr {
        Expr::made(ExprKind::Primitive(Primitive::Extent(array, dimension), Vec::new()), Type::Int)
    }

    /// Moves the expression out, leaving a placeholder.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::boolean(false))
    }

    pub fn to(self, ty: Type) -> Expr {
        if self.ty == ty { self } else { Expr::made(ExprKind::Convert(Box::new(self)), ty) }
    }

    pub fn arithmetic(self, operator: Arithmetic, right: Expr) -> Expr {
        let ty = self.ty;
        Expr::made(ExprKind::Arithmetic(operator, Box::new(self), Box::new(right)), ty)
    }

    pub fn primitive(self, primitive: Primitive, right: Expr) -> Expr {
        let ty = self.ty;
        Expr::made(ExprKind::Primitive(primitive, vec![self, right]), ty)
    }

    pub fn unary(self, primitive: Primitive, ty: Type) -> Expr {
        Expr::made(ExprKind::Primitive(primitive, vec![self]), ty)
    }

    pub fn exact(self, operator: Arithmetic, right: Expr) -> Expr {
        self.primitive(Primitive::Exact(operator), right)
    }

    pub fn compare(self, comparison: Comparison, right: Expr) -> Expr {
        Expr::made(ExprKind::Compare(comparison, Box::new(self), Box::new(right)), Type::Bool)
    }

    pub fn below(self, right: Expr) -> Expr {
        self.compare(Comparison::Less, right)
    }

    pub fn at_least(self, right: Expr) -> Expr {
        self.compare(Comparison::GreaterEqual, right)
    }

    pub fn equals(self, right: Expr) -> Expr {
        self.compare(Comparison::Equal, right)
    }

    /// Whether this index lies within a dimension of an array.
    pub fn within(self, array: VarId, dimension: usize) -> Expr {
        let extent = Expr::extent(array, dimension);
        match self.ty {
            Type::Long => self.clone().at_least(Expr::long(0)) & self.below(extent.to(Type::Long)),
            _ => self.to(Type::Uint).below(extent.to(Type::Uint)),
        }
    }

    pub fn and_then(self, right: Expr) -> Expr {
        Expr::made(ExprKind::Logical(Logical::And, Box::new(self), Box::new(right)), Type::Bool)
    }

    pub fn or_else(self, right: Expr) -> Expr {
        Expr::made(ExprKind::Logical(Logical::Or, Box::new(self), Box::new(right)), Type::Bool)
    }

    pub fn min(self, right: Expr) -> Expr {
        self.primitive(Primitive::Min, right)
    }

    pub fn max(self, right: Expr) -> Expr {
        self.primitive(Primitive::Max, right)
    }

    pub fn at(self, span: Span) -> Expr {
        Expr { span, ..self }
    }

    /// An operand that is all that is left of an expression keeps its own position, where its fault belongs.
    pub fn in_place_of(self, replaced: &Expr) -> Expr {
        if self.span == Span::default() { self.at(replaced.span) } else { self }
    }

    pub fn likely(self) -> Expr {
        self.unary(Primitive::Likely, Type::Bool)
    }

    pub fn select(self, yes: Expr, no: Expr) -> Expr {
        let ty = yes.ty;
        Expr::made(ExprKind::Primitive(Primitive::Select, vec![self, yes, no]), ty)
    }

    pub fn choose(self, yes: Expr, no: Expr) -> Expr {
        let ty = yes.ty;
        Expr::made(ExprKind::Conditional(Box::new(self), Box::new(yes), Box::new(no)), ty)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $build:ident, $operation:expr) => {
        impl $trait for Expr {
            type Output = Expr;
            fn $method(self, right: Expr) -> Expr {
                self.$build($operation, right)
            }
        }
    };
}

operator!(Add, add, arithmetic, Arithmetic::Add);
operator!(Sub, sub, arithmetic, Arithmetic::Subtract);
operator!(Mul, mul, arithmetic, Arithmetic::Multiply);
operator!(BitAnd, bitand, primitive, Primitive::And);
operator!(BitOr, bitor, primitive, Primitive::Or);

impl Not for Expr {
    type Output = Expr;
    fn not(self) -> Expr {
        Expr::made(ExprKind::Not(Box::new(self)), Type::Bool)
    }
}

/// The conditions joined by `&&`, or `true`.
pub fn all(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    conditions.into_iter().reduce(Expr::and_then).unwrap_or(Expr::boolean(true))
}
