//! Rewrites a block so that it runs off its end where it used to jump.
//!
//! ```text
//! if (a) { x; return; } y;      becomes      if (a) { x; } else { y; }
//! ```
//!
//! Where nesting will not do, because both sides of an `if` may go on or the jump is in a loop, a flag says
//! that the jump was taken.

use super::{Scalar, always_leaves, continued};
use crate::typed::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    /// One without a value.
    Return,
    Break,
    Continue,
}

impl Jump {
    fn is(self, kind: &StmtKind) -> bool {
        matches!(
            (self, kind),
            (Jump::Return, StmtKind::Return(_))
                | (Jump::Break, StmtKind::Break)
                | (Jump::Continue, StmtKind::Continue)
        )
    }

    /// Whether the block may be left this way. An inner loop's own `break` and `continue` do not leave it.
    pub fn leaves(self, block: &[Stmt]) -> bool {
        block.iter().any(|statement| self.leaves_statement(statement))
    }

    fn leaves_statement(self, statement: &Stmt) -> bool {
        let mut found = self.is(&statement.kind);
        if self == Jump::Return || !statement.kind.is_loop() {
            statement
                .parts(&mut |part| found = found || matches!(part, Part::Block(inner) if self.leaves(inner)));
        }
        found
    }
}

/// `taken` is a `Bool` for the result's own use.
pub fn without_jumps(block: Block, jump: Jump, taken: Scalar) -> Block {
    [vec![taken.set(Expr::boolean(false))], restructure(block, jump, taken)].concat()
}

fn restructure(mut block: Block, jump: Jump, taken: Scalar) -> Block {
    let Some(position) = block.iter().position(|statement| jump.leaves_statement(statement)) else {
        return block;
    };
    let rest = block.split_off(position + 1);
    let statement = &mut block[position];
    if jump.is(&statement.kind) {
        *statement = taken.set(Expr::boolean(true));
        return block;
    }
    if let Some((_, sides)) = statement.as_branch_mut()
        && sides.iter().any(|side| always_leaves(side))
    {
        sides.into_iter().for_each(|side| *side = restructure(continued(side, &rest), jump, taken));
        return block;
    }
    if statement.kind.is_loop() {
        statement.blocks_mut(&mut |inner| break_out(inner, taken));
    } else {
        statement.blocks_mut(&mut |inner| *inner = restructure(std::mem::take(inner), jump, taken));
    }
    if !rest.is_empty() {
        block.push(Stmt::when(!taken.get(), restructure(rest, jump, taken)));
    }
    block
}

/// Turns each `return` in a loop's body into a `break` out of every loop around it.
fn break_out(block: &mut Block, taken: Scalar) {
    for mut statement in std::mem::take(block) {
        if Jump::Return.is(&statement.kind) {
            block.extend([taken.set(Expr::boolean(true)), Stmt::made(StmtKind::Break)]);
            continue;
        }
        let loop_returns = statement.kind.is_loop() && Jump::Return.leaves_statement(&statement);
        statement.blocks_mut(&mut |inner| break_out(inner, taken));
        block.push(statement);
        block.extend(loop_returns.then(|| Stmt::break_if(taken.get())));
    }
}
