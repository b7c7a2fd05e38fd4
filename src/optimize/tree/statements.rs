//! Building places and statements.

use super::declares;
use crate::source::Span;
use crate::typed::*;

impl Subscript {
    /// Drops a check that has just been made elsewhere.
    pub fn take_as_checked(&mut self) {
        self.check = match self.check {
            Check::Bounds => Check::Implied,
            Check::Negative => Check::None,
            none => none,
        };
    }

    /// The index if it is in range, and otherwise the last one.
    pub fn clamped(index: Expr, array: VarId, dimension: usize) -> Subscript {
        let last = (Expr::extent(array, dimension) - Expr::int(1)).to(Type::Uint);
        Subscript { index: index.to(Type::Uint).min(last), check: Check::Proven }
    }
}

impl Place {
    pub fn has_constant_subscripts(&self) -> bool {
        self.subscripts.iter().all(|subscript| subscript.index.constant().is_some())
    }

    /// Replaces the checks. Whoever calls this answers for the subscripts.
    pub fn checked_by(mut self, check: Check) -> Place {
        self.subscripts.iter_mut().for_each(|subscript| subscript.check = check);
        self
    }

    /// An element of a one-dimensional array that the optimiser knows to exist.
    pub fn proven(array: VarId, index: Expr) -> Place {
        Place { subscripts: vec![Subscript { index, check: Check::Proven }], ..Place::whole(array) }
    }

    pub fn load(self, ty: Type) -> Expr {
        Expr::made(ExprKind::Load(self), ty)
    }

    pub fn store(self, value: Expr) -> Stmt {
        let ty = value.ty;
        Stmt::eval(Expr::made(ExprKind::Assign(self, Box::new(value)), ty))
    }
}

/// A scalar variable together with its type, which is all that is needed to read and write it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    pub fn made(kind: StmtKind) -> Stmt {
        Stmt { kind, span: Span::default() }
    }

    pub fn eval(expr: Expr) -> Stmt {
        Stmt { span: expr.span, kind: StmtKind::Eval(expr) }
    }

    pub fn branch(condition: Expr, body: Block, otherwise: Block) -> Stmt {
        Stmt { span: condition.span, kind: StmtKind::If { arms: vec![Arm { condition, body }], otherwise } }
    }

    pub fn break_if(condition: Expr) -> Stmt {
        Stmt::when(condition, vec![Stmt::made(StmtKind::Break)])
    }

    pub fn when(condition: Expr, body: Block) -> Stmt {
        Stmt::branch(condition, body, Vec::new())
    }

    pub fn repeat(condition: Expr, body: Block) -> Stmt {
        Stmt::looping(Loop { condition, body, step: Vec::new(), hints: LoopHints::default() })
    }

    pub fn looping(repeated: Loop) -> Stmt {
        Stmt::made(StmtKind::Loop(Box::new(repeated)))
    }

    /// The statements, in a scope of their own if they declare an array.
    pub fn scoped(block: Block) -> Block {
        if declares(&block) { vec![Stmt::made(StmtKind::Block(block))] } else { block }
    }

    pub fn at(self, span: Span) -> Stmt {
        Stmt { span, ..self }
    }
}
