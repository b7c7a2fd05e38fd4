//! Statements of the typed tree.

use super::{Expr, VarId};
use crate::source::Span;

/// A scope: the arrays that it declares are released on every way out of it.
pub type Block = Vec<Stmt>;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    /// Brings a local to life, all zero. `sizes` holds an `Int` or `Uint` for each `Runtime` extent; a size
    /// below 1 or too large is a fault. An initialiser is an assignment that follows.
    Declare {
        variable: VarId,
        sizes: Vec<Expr>,
    },
    /// Evaluates an expression for its effects and faults.
    Eval(Expr),
    Block(Block),
    /// Runs the first arm whose condition holds. There is at least one arm.
    If {
        arms: Vec<Arm>,
        otherwise: Block,
    },
    Loop(Box<Loop>),
    Break,
    Continue,
    /// Has a value exactly when the function has a result.
    Return(Option<Expr>),
    /// Ends the program with status 0.
    Exit,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub condition: Expr,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Loop {
    /// A `Bool`, tested before each round.
    pub condition: Expr,
    pub body: Block,
    /// Runs after the body and after `Continue`. Empty for `while`.
    pub step: Block,
    pub hints: LoopHints,
}

/// What the optimiser tells the back end about a loop. The default says nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LoopHints {
    /// A fallback or a remainder, not worth unrolling or vectorising.
    pub as_written: bool,
    /// Several rounds may run at once, but each with scalar instructions.
    pub interleave_only: bool,
    /// It has too few rounds to be worth vectorising.
    pub stays_scalar: bool,
    /// It does too little of the program's work to be worth unrolling.
    pub is_minor: bool,
    /// The most rounds that one run can have, if value ranges show it.
    pub most_rounds: Option<u32>,
}
