//! Adds a `break` where a round ends by making the loop's condition false.
//!
//! C- has no `break`, so a search ends with `found = 1` or `i = n`. Taking those paths out of the loop leaves
//! its counters moving evenly on all others. Legal because the condition has no effects, and would have been
//! tested next and found false.

use crate::optimize::analysis::effects::Effects;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::pass::Pass;
use crate::typed::*;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_loop(|pass, repeated, span| {
        let suits = repeated.is_innermost() && repeated.step.is_empty() && repeated.condition.is_total();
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
    let ends = run(block, values).is_some_and(|values| is_false(condition, &values));
    if ends {
        block.push(Stmt::made(StmtKind::Break));
    }
    ends
}

fn is_false(condition: &Expr, values: &Values) -> bool {
    let (comparison, left, right) = match &condition.kind {
        ExprKind::Logical(Logical::And, left, right) => {
            return is_false(left, values) || is_false(right, values);
        }
        ExprKind::Compare(comparison, left, right) => (comparison, values.of(left), values.of(right)),
        _ => return false,
    };
    let (Some(left), Some(right)) = (left, right) else { return false };
    let order = match (left.as_constant(), right.as_constant()) {
        (Some(left), Some(right)) => left.cmp(&right),
        _ if left == right => std::cmp::Ordering::Equal,
        _ => return false,
    };
    match comparison {
        Comparison::Less => order.is_ge(),
        Comparison::LessEqual => order.is_gt(),
        Comparison::Greater => order.is_le(),
        Comparison::GreaterEqual => order.is_lt(),
        Comparison::Equal => order.is_ne(),
        Comparison::NotEqual => order.is_eq(),
    }
}
