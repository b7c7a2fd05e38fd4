//! What statements, blocks and loops are made of.

use super::Scalar;
use crate::typed::*;

/// An `if` with one arm, which in the normal form is every `if`.
#[derive(Clone, Copy)]
pub struct Branch<'a> {
    pub condition: &'a Expr,
    pub yes: &'a Block,
    pub no: &'a Block,
}

impl Stmt {
    pub fn assignment(&self) -> Option<(&Place, &Expr)> {
        match &self.kind {
            StmtKind::Eval(Expr { kind: ExprKind::Assign(place, value), .. }) => Some((place, value)),
            _ => None,
        }
    }

    pub fn assignment_mut(&mut self) -> Option<(&mut Place, &mut Expr)> {
        match &mut self.kind {
            StmtKind::Eval(Expr { kind: ExprKind::Assign(place, value), .. }) => Some((place, value)),
            _ => None,
        }
    }

    pub fn scalar_assignment(&self) -> Option<(Scalar, &Expr)> {
        let (place, value) = self.assignment().filter(|(place, _)| place.subscripts.is_empty())?;
        Some((Scalar { id: place.variable, ty: value.ty }, value))
    }

    /// The call of a function that this statement is, or assigns the result of.
    pub fn call(&self) -> Option<&Expr> {
        let StmtKind::Eval(expr) = &self.kind else { return None };
        Some(self.assignment().map_or(expr, |(_, value)| value)).filter(|call| call.callee().is_some())
    }

    pub fn as_branch(&self) -> Option<Branch<'_>> {
        match &self.kind {
            StmtKind::If { arms, otherwise } if arms.len() == 1 => {
                Some(Branch { condition: &arms[0].condition, yes: &arms[0].body, no: otherwise })
            }
            _ => None,
        }
    }

    /// The condition and the two sides.
    pub fn as_branch_mut(&mut self) -> Option<(&mut Expr, [&mut Block; 2])> {
        match &mut self.kind {
            StmtKind::If { arms, otherwise } if arms.len() == 1 => {
                let Arm { condition, body } = &mut arms[0];
                Some((condition, [body, otherwise]))
            }
            _ => None,
        }
    }

    pub fn as_loop(&self) -> Option<&Loop> {
        match &self.kind {
            StmtKind::Loop(repeated) => Some(repeated),
            _ => None,
        }
    }

    /// Whether it, or any statement inside it, passes the test.
    pub fn holds(&self, mut test: impl FnMut(&StmtKind) -> bool) -> bool {
        holds(std::slice::from_ref(self), &mut test)
    }
}

impl StmtKind {
    pub fn is_jump(&self) -> bool {
        matches!(self, StmtKind::Break | StmtKind::Continue | StmtKind::Return(_) | StmtKind::Exit)
    }

    pub fn is_loop(&self) -> bool {
        matches!(self, StmtKind::Loop(_))
    }

    /// A loop other than a fallback.
    pub fn is_hot_loop(&self) -> bool {
        matches!(self, StmtKind::Loop(repeated) if !repeated.hints.as_written)
    }

    pub fn is_declaration(&self) -> bool {
        matches!(self, StmtKind::Declare { .. })
    }
}

impl Loop {
    pub fn holds(&self, mut test: impl FnMut(&StmtKind) -> bool) -> bool {
        holds(&self.body, &mut test) || holds(&self.step, &mut test)
    }

    pub fn is_innermost(&self) -> bool {
        !self.holds(StmtKind::is_loop)
    }

    /// Each element that is loaded or stored, in order of evaluation.
    pub fn elements(&self) -> Vec<&Place> {
        let mut elements = Vec::new();
        self.visit(&mut |expr| elements.extend(expr.element()));
        elements
    }

    /// One round of a loop without `continue`.
    pub fn round(&self) -> impl Iterator<Item = &Stmt> {
        self.body.iter().chain(&self.step)
    }
}

/// Shows every statement, before those inside it.
pub fn each_statement<'a>(block: &'a [Stmt], each: &mut impl FnMut(&'a Stmt)) {
    for statement in block {
        each(statement);
        statement.parts(&mut |part| {
            if let Part::Block(inner) = part {
                each_statement(inner, each);
            }
        });
    }
}

/// Whether the block itself declares something, and so must stay a scope.
pub fn declares(block: &[Stmt]) -> bool {
    block.iter().any(|statement| statement.kind.is_declaration())
}

/// Whether the block's last statement is a jump on every path.
pub fn always_leaves(block: &[Stmt]) -> bool {
    block.last().is_some_and(|last| match (&last.kind, last.as_branch()) {
        (_, Some(branch)) => always_leaves(branch.yes) && always_leaves(branch.no),
        (StmtKind::Block(inner), _) => always_leaves(inner),
        (kind, _) => kind.is_jump(),
    })
}

/// One side of an `if`, and then the code after that `if` unless the side has left.
pub fn continued(side: &[Stmt], rest: &[Stmt]) -> Block {
    [side, if always_leaves(side) { &[] } else { rest }].concat()
}
