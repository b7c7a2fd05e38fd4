//! Adds a `break` where a round ends by making the loop's condition false.
//!
//! C- has no `break`, so a search ends with `found = 1` or `i = n`. Taking those paths out of the loop leaves
//! its counters moving evenly on all others. Legal because the condition would have been tested next, and
//! found false without a fault.

use crate::optimize::analysis::effects::Effects;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::pass::Pass;
use crate::typed::*;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_loop(|pass, repeated, span| {
        let suits = repeated.is_innermost() && repeated.step.is_empty();
        if suits
            && let Some(StmtKind::If { .. }) = repeated.body.last().map(|last| &last.kind)
            && add_breaks(&pass.effects, &repeated.condition, &mut repeated.body, Values::default())
        {
            pass.done(span, "left this loop at once where its condition has been made false");
        }
        None
    });
}

/// For a block whose end is the end of the round. True if any was added.
fn add_breaks(effects: &Effects, condition: &Expr, block: &mut Block, values: Values) -> bool {
    let run = |statements: &mut [Stmt], values| Runner::new(effects, |_, _| {}).block(statements, values);
    if let Some((Stmt { kind: StmtKind::If { arms, otherwise }, .. }, before)) = block.split_last_mut() {
        let Some(values) = run(before, values) else { return false };
        let sides = arms.iter_mut().map(|arm| &mut arm.body).chain([otherwise]);
        return sides
            .map(|side| add_breaks(effects, condition, side, values.clone()))
            .filter(|&added| added)
            .count()
            > 0;
    }
    let ends = run(block, values).is_some_and(|values| values.decide(condition) == Some(false));
    if ends {
        block.push(Stmt::made(StmtKind::Break));
    }
    ends
}
