//! Building pieces of the typed tree.
//!
//! New expressions have no span of their own, and so take the position of the code around them.

use std::ops::{Add, BitAnd, BitOr, Mul, Not, Sub};

use crate::source::Span;
use crate::typed::*;

impl Expr {
    pub(super) fn made(kind: ExprKind, ty: Type) -> Expr {
        Expr { kind, ty, span: Span::default() }
    }

    pub(super) fn integer(value: i64, ty: Type) -> Expr {
        Expr::made(ExprKind::Constant(Constant::Integer(value)), ty)
    }

    pub(super) fn int(value: i32) -> Expr {
        Expr::integer(value.into(), Type::Int)
    }

    pub(super) fn long(value: i64) -> Expr {
        Expr::integer(value, Type::Long)
    }

    pub(super) fn boolean(value: bool) -> Expr {
        Expr::integer(value.into(), Type::Bool)
    }

    pub(super) fn zero(ty: Type) -> Expr {
        let zero = if ty.is_floating() { Constant::Floating(0.0) } else { Constant::Integer(0) };
        Expr::made(ExprKind::Constant(zero), ty)
    }

    pub(super) fn extent(array: VarId, dimension: usize) -> Expr {
        Expr::made(ExprKind::Primitive(Primitive::Extent(array, dimension), Vec::new()), Type::Int)
    }

    /// Moves the expression out, leaving a placeholder.
    pub(super) fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::boolean(false))
    }

    /// Replaces the variables that this operation, apart from its operands, names.
    pub(super) fn rename(&mut self, new_name: &mut impl FnMut(VarId) -> VarId) {
        let mut rename = |id: &mut VarId| *id = new_name(*id);
        match &mut self.kind {
            ExprKind::Load(place) | ExprKind::Assign(place, _) => rename(&mut place.variable),
            ExprKind::Call(_, arguments) => {
                for argument in arguments {
                    if let Argument::Array(array) = argument {
                        rename(&mut array.variable);
                    }
                }
            }
            ExprKind::Io(Io::ReadFile { name: FileName::Array(name), into }) => {
                [name, into].into_iter().for_each(rename)
            }
            ExprKind::Io(Io::ReadFile { into: array, .. } | Io::OpenInput(FileName::Array(array)))
            | ExprKind::Primitive(Primitive::Extent(array, _), _) => rename(array),
            _ => {}
        }
    }

    pub(super) fn to(self, ty: Type) -> Expr {
        if self.ty == ty { self } else { Expr::made(ExprKind::Convert(Box::new(self)), ty) }
    }

    pub(super) fn arithmetic(self, operator: Arithmetic, right: Expr) -> Expr {
        let ty = self.ty;
        Expr::made(ExprKind::Arithmetic(operator, Box::new(self), Box::new(right)), ty)
    }

    pub(super) fn primitive(self, primitive: Primitive, right: Expr) -> Expr {
        let ty = self.ty;
        Expr::made(ExprKind::Primitive(primitive, vec![self, right]), ty)
    }

    pub(super) fn unary(self, primitive: Primitive, ty: Type) -> Expr {
        Expr::made(ExprKind::Primitive(primitive, vec![self]), ty)
    }

    pub(super) fn exact(self, operator: Arithmetic, right: Expr) -> Expr {
        self.primitive(Primitive::Exact(operator), right)
    }

    pub(super) fn compare(self, comparison: Comparison, right: Expr) -> Expr {
        Expr::made(ExprKind::Compare(comparison, Box::new(self), Box::new(right)), Type::Bool)
    }

    pub(super) fn below(self, right: Expr) -> Expr {
        self.compare(Comparison::Less, right)
    }

    pub(super) fn at_least(self, right: Expr) -> Expr {
        self.compare(Comparison::GreaterEqual, right)
    }

    pub(super) fn equals(self, right: Expr) -> Expr {
        self.compare(Comparison::Equal, right)
    }

    /// Whether this index lies within a dimension of an array.
    pub(super) fn within(self, array: VarId, dimension: usize) -> Expr {
        let extent = Expr::extent(array, dimension);
        match self.ty {
            Type::Long => self.clone().at_least(Expr::long(0)) & self.below(extent.to(Type::Long)),
            _ => self.to(Type::Uint).below(extent.to(Type::Uint)),
        }
    }

    pub(super) fn and_then(self, right: Expr) -> Expr {
        Expr::made(ExprKind::Logical(Logical::And, Box::new(self), Box::new(right)), Type::Bool)
    }

    pub(super) fn min(self, right: Expr) -> Expr {
        self.primitive(Primitive::Min, right)
    }

    pub(super) fn max(self, right: Expr) -> Expr {
        self.primitive(Primitive::Max, right)
    }

    /// Drops the branches of `&&` and `||`. The whole expression must be harmless to evaluate.
    pub(super) fn flattened(mut self) -> Expr {
        self.rewrite(&mut |part| match &mut part.kind {
            ExprKind::Logical(Logical::And, left, right) => *part = left.take() & right.take(),
            ExprKind::Logical(Logical::Or, left, right) => *part = left.take() | right.take(),
            ExprKind::Conditional(condition, yes, no) => {
                *part = condition.take().select(yes.take(), no.take())
            }
            _ => {}
        });
        self
    }

    pub(super) fn likely(self) -> Expr {
        self.unary(Primitive::Likely, Type::Bool)
    }

    pub(super) fn select(self, yes: Expr, no: Expr) -> Expr {
        let ty = yes.ty;
        Expr::made(ExprKind::Primitive(Primitive::Select, vec![self, yes, no]), ty)
    }

    pub(super) fn choose(self, yes: Expr, no: Expr) -> Expr {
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

impl Subscript {
    /// The index if it is in range, and otherwise the last one.
    pub(super) fn clamped(index: Expr, array: VarId, dimension: usize) -> Subscript {
        let last = (Expr::extent(array, dimension) - Expr::int(1)).to(Type::Uint);
        Subscript { index: index.to(Type::Uint).min(last), check: Check::Proven }
    }
}

impl Place {
    /// Replaces the checks. Whoever calls this answers for the subscripts.
    pub(super) fn checked_by(mut self, check: Check) -> Place {
        self.subscripts.iter_mut().for_each(|subscript| subscript.check = check);
        self
    }

    /// An element of a one-dimensional array that the optimiser knows to exist.
    pub(super) fn proven(array: VarId, index: Expr) -> Place {
        Place { subscripts: vec![Subscript { index, check: Check::Proven }], ..Place::whole(array) }
    }

    pub(super) fn load(self, ty: Type) -> Expr {
        Expr::made(ExprKind::Load(self), ty)
    }

    pub(super) fn store(self, value: Expr) -> Stmt {
        let ty = value.ty;
        Stmt::eval(Expr::made(ExprKind::Assign(self, Box::new(value)), ty))
    }
}

/// A scalar variable together with its type, which is all that is needed to read and write it.
#[derive(Clone, Copy, Debug)]
pub struct Scalar {
    pub id: VarId,
    pub ty: Type,
}

impl Scalar {
    pub fn get(self) -> Expr {
        Place::whole(self.id).load(self.ty)
    }

    pub fn set(self, value: Expr) -> Stmt {
        Place::whole(self.id).store(value)
    }

    /// For a counter that is known not to wrap.
    pub fn advance(self, by: i64) -> Stmt {
        self.set(self.get().exact(Arithmetic::Add, Expr::integer(by, self.ty)))
    }

    /// Adds a condition to a flag.
    pub fn require(self, condition: Expr) -> Stmt {
        self.set(self.get() & condition)
    }
}

impl Stmt {
    pub(super) fn made(kind: StmtKind) -> Stmt {
        Stmt { kind, span: Span::default() }
    }

    pub(super) fn eval(expr: Expr) -> Stmt {
        Stmt { span: expr.span, kind: StmtKind::Eval(expr) }
    }

    pub(super) fn branch(condition: Expr, body: Block, otherwise: Block) -> Stmt {
        Stmt { span: condition.span, kind: StmtKind::If { arms: vec![Arm { condition, body }], otherwise } }
    }

    pub(super) fn break_if(condition: Expr) -> Stmt {
        Stmt::branch(condition, vec![Stmt::made(StmtKind::Break)], Vec::new())
    }

    pub(super) fn repeat(condition: Expr, body: Block) -> Stmt {
        Stmt::looping(Loop { condition, body, step: Vec::new(), hints: LoopHints::default() })
    }

    pub(super) fn looping(repeated: Loop) -> Stmt {
        Stmt::made(StmtKind::Loop(Box::new(repeated)))
    }

    pub(super) fn at(self, span: Span) -> Stmt {
        Stmt { span, ..self }
    }
}

impl Loop {
    /// Marks this loop, and those inside it, as a fallback.
    pub(super) fn left_as_written(mut self) -> Loop {
        replace_loops(&mut self.body, &mut |inner, span| {
            Some(vec![Stmt::looping(inner.clone().left_as_written()).at(span)])
        });
        self.hints.as_written = true;
        self
    }
}

/// The conditions joined by `&&`, or `true`.
pub fn all(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    conditions.into_iter().reduce(Expr::and_then).unwrap_or(Expr::boolean(true))
}

/// Offers each loop, outer ones first, for replacement. What replaces a loop is not searched again.
pub fn replace_loops(block: &mut Block, replace: &mut impl FnMut(&mut Loop, Span) -> Option<Block>) {
    for mut statement in std::mem::take(block) {
        if let StmtKind::Loop(repeated) = &mut statement.kind
            && !repeated.hints.as_written
            && let Some(replacement) = replace(repeated, statement.span)
        {
            block.extend(replacement);
        } else {
            statement.blocks_mut(&mut |inner| replace_loops(inner, replace));
            block.push(statement);
        }
    }
}
