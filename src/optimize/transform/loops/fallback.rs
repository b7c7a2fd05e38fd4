//! Lets a fast form of a loop take turns with the loop as written.

use crate::optimize::context::Context;
use crate::source::Span;
use crate::typed::*;

/// A search often ends within a few rounds, too soon to repay a fast form. So many run before it.
pub const WARM_UP: u32 = 8;

/// `attempt` runs as many rounds as it can, and breaks if the loop is over. Before each attempt a batch of rounds
/// runs as written: `warm_up` at first, `shortest` after an attempt that `went_well`, and else twice as many as
/// last time, so that failing again and again costs little.
pub fn alternate(
    context: &mut Context<'_>,
    original: &Loop,
    span: Span,
    attempt: Block,
    went_well: Expr,
    [warm_up, shortest]: [u32; 2],
) -> Block {
    let (batch, left) = (context.temporary("batch", Type::Uint), context.temporary("left", Type::Uint));
    let has_rounds = left.get().at_least(Expr::uint(1));
    let mut as_written = original.clone().left_as_written();
    as_written.condition = has_rounds.clone().and_then(as_written.condition.take());
    as_written.step.push(left.set(left.get() - Expr::uint(1)));
    as_written.hints.most_rounds = None;
    let longer = (batch.get() * Expr::uint(2) + Expr::uint(shortest)).min(Expr::uint(1 << 30));

    let mut body =
        vec![left.set(batch.get()), Stmt::looping(as_written).at(span), Stmt::break_if(has_rounds)];
    body.extend(attempt);
    body.push(batch.set(went_well.choose(Expr::uint(shortest), longer)));
    vec![batch.set(Expr::uint(warm_up)), Stmt::repeat(Expr::boolean(true), body)]
}
