//! Works out where control can go.
//!
//! Either branch of an `if` counts as possible, whatever its condition. A loop counts as endless if its
//! condition is a true constant and no `break` leaves it.

use super::constant;
use crate::syntax::ast;
use crate::typed::{Block, Stmt, StmtKind};

/// The ways out of a piece of code, other than leaving the function.
#[derive(Clone, Copy, Default)]
struct Exits {
    end: bool,
    breaks: bool,
}

pub fn reaches_end(block: &Block) -> bool {
    block_exits(block, &mut |_, _| {}).end
}

/// Calls `found` with each statement that control never leaves by its end, and the statements after it.
pub fn find_unreachable(block: &Block, found: &mut dyn FnMut(&Stmt, &[Stmt])) {
    block_exits(block, found);
}

fn block_exits(block: &Block, found: &mut dyn FnMut(&Stmt, &[Stmt])) -> Exits {
    let mut breaks = false;
    for (index, statement) in block.iter().enumerate() {
        let exits = exits(statement, found);
        breaks |= exits.breaks;
        if !exits.end {
            found(statement, &block[index + 1..]);
            return Exits { end: false, breaks };
        }
    }
    Exits { end: true, breaks }
}

fn exits(statement: &Stmt, found: &mut dyn FnMut(&Stmt, &[Stmt])) -> Exits {
    match &statement.kind {
        StmtKind::Declare { .. } | StmtKind::Eval(_) => Exits { end: true, breaks: false },
        StmtKind::Return(_) | StmtKind::Exit | StmtKind::Continue => Exits::default(),
        StmtKind::Break => Exits { end: false, breaks: true },
        StmtKind::Block(block) => block_exits(block, found),
        StmtKind::If { arms, otherwise } => {
            let branches =
                arms.iter().map(|arm| &arm.body).chain([otherwise]).map(|branch| block_exits(branch, found));
            branches.fold(Exits::default(), |all, one| Exits {
                end: all.end || one.end,
                breaks: all.breaks || one.breaks,
            })
        }
        StmtKind::Loop(parts) => {
            let breaks = block_exits(&parts.body, found).breaks;
            Exits { end: breaks || constant::holds(&parts.condition) != Some(true), breaks: false }
        }
    }
}

/// Visits each `break` and `continue` that would act on a loop around the block.
pub fn for_each_jump(block: &mut Block, visit: &mut dyn FnMut(&mut Stmt)) {
    for statement in block {
        match &mut statement.kind {
            StmtKind::Break | StmtKind::Continue => visit(statement),
            StmtKind::Block(inner) => for_each_jump(inner, visit),
            StmtKind::If { arms, otherwise } => arms
                .iter_mut()
                .map(|arm| &mut arm.body)
                .chain([otherwise])
                .for_each(|branch| for_each_jump(branch, visit)),
            _ => {}
        }
    }
}

pub fn returns_anywhere(block: &Block) -> bool {
    block.iter().any(|statement| match &statement.kind {
        StmtKind::Return(_) => true,
        StmtKind::Block(block) => returns_anywhere(block),
        StmtKind::If { arms, otherwise } => {
            arms.iter().map(|arm| &arm.body).chain([otherwise]).any(returns_anywhere)
        }
        StmtKind::Loop(parts) => returns_anywhere(&parts.body),
        _ => false,
    })
}

/// The book's stricter rule: the last statement is a `return`, or an `if` and `else` that both end so.
pub fn ends_in_return(statements: &[ast::Stmt]) -> bool {
    let returns = |statement| ends_in_return(std::slice::from_ref(statement));
    let is_faulty = |condition: &ast::Expr| matches!(condition.kind, ast::ExprKind::Error);
    match statements
        .iter()
        .map(|statement| &statement.kind)
        .rfind(|kind| !matches!(kind, ast::StmtKind::Empty))
    {
        Some(ast::StmtKind::Return(_) | ast::StmtKind::Error(_) | ast::StmtKind::For(_)) => true,
        Some(ast::StmtKind::While(arm)) => is_faulty(&arm.condition),
        Some(ast::StmtKind::Block(block)) => ends_in_return(&block.statements),
        Some(ast::StmtKind::If { arms, otherwise: Some(last) }) => {
            arms.iter().all(|arm| returns(&arm.body)) && returns(last)
        }
        _ => false,
    }
}
