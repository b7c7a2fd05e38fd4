//! Guesses which way a branch goes, and whether the processor can foresee it.

use crate::optimize::analysis::induction::Induction;
use crate::optimize::tree::{Branch, always_leaves};
use crate::typed::*;

const RARE: f64 = 0.02;

/// How often the first side is taken.
pub fn probability(branch: Branch<'_>) -> f64 {
    if branch.condition.is_likely() || always_leaves(branch.no) {
        1.0 - RARE
    } else if is_rare(branch.condition, branch.yes) {
        RARE
    } else {
        0.5
    }
}

/// Whether the side that a condition leads to is taken in few rounds of a loop.
pub fn is_rare(condition: &Expr, side: &[Stmt]) -> bool {
    always_leaves(side) || improves_best(condition, side) || seldom_holds(condition)
}

/// A number is seldom a divisor of another, or equal to one that is not a small constant.
pub fn seldom_holds(condition: &Expr) -> bool {
    match &condition.kind {
        ExprKind::Logical(Logical::And, left, right) => seldom_holds(left) || seldom_holds(right),
        ExprKind::Logical(Logical::Or, left, right) => seldom_holds(left) && seldom_holds(right),
        ExprKind::Compare(Comparison::Equal, left, right) => {
            left.has_variable_divisor() || right.constant().is_none()
        }
        _ => false,
    }
}

/// Whether the condition depends on data, and not only on the loop's counters and invariants.
pub fn is_erratic(condition: &Expr, induction: &Induction) -> bool {
    let varies = |id: VarId| induction.written.contains(&id) && !induction.is_counter(id);
    let moves =
        |element: &Place| element.subscripts.iter().any(|each| !each.index.is_fixed(&induction.written));
    !condition.is_likely()
        && !tests_bounds(condition)
        && condition.any(|part| part.element().is_some_and(moves) || part.variable().is_some_and(varies))
}

/// `x >= 0 && x < width`, which nearly always holds.
fn tests_bounds(condition: &Expr) -> bool {
    let tests = condition.clone().conjuncts();
    let orderings: Option<Vec<_>> =
        tests.iter().map(|test| test.comparison().filter(|(it, ..)| !it.is_equality())).collect();
    !condition.any(|part| part.element().is_some())
        && orderings
            .is_some_and(|all| all.len() > 1 && all.iter().any(|(.., limit)| limit.constant() == Some(0)))
}

/// Whether the condition ranks two elements, as in a merge or a heap. That goes either way as often.
pub fn is_coin_toss(condition: &Expr) -> bool {
    condition.comparison().is_some_and(|(comparison, left, right)| {
        !comparison.is_equality() && left.element().is_some() && right.element().is_some()
    })
}

/// Whether the condition asks which of a few constants a value is, as with an operation's code or a state.
pub fn tests_code(condition: &Expr) -> bool {
    condition.any(|part| {
        part.comparison().is_some_and(|(comparison, value, code)| {
            comparison.is_equality() && code.constant().is_some() && value.division().is_none()
        })
    })
}

/// `if (x < best) best = x` or `if (a[j] < a[at]) at = j`, with perhaps more on that side. New records soon
/// become rare, unless the side also stores, as a sort does.
pub fn improves_best(condition: &Expr, side: &[Stmt]) -> bool {
    let takes_over = |best: &Expr, rival: &Expr| {
        side.iter().filter_map(Stmt::scalar_assignment).any(|(target, value)| {
            let is_record = best.scalar() == Some(target) && value.same_as(rival);
            let is_position =
                best.element().is_some() && best.mentions(target.id) && rival.element().is_some();
            is_record || (is_position && value.scalar().is_some())
        })
    };
    let ranks = |part: &Expr| {
        let ordering = part.comparison().filter(|(comparison, ..)| !comparison.is_equality());
        ordering.is_some_and(|(_, left, right)| takes_over(left, right) || takes_over(right, left))
    };
    !side.any(|expr| expr.is_store() && expr.element().is_some()) && condition.any(ranks)
}

/// Whether a loop may well be left within its first few rounds. One that looks for a match seldom is; one that
/// looks for a difference, or for a divisor, often is.
pub fn may_end_soon(other_tests: &[Expr], body: &[Stmt]) -> bool {
    let is_match = |condition: &Expr| seldom_holds(condition) && !condition.any(Expr::has_variable_divisor);
    let opposite = |test: &Expr| {
        test.comparison()
            .map(|(comparison, left, right)| left.clone().compare(comparison.opposite(), right.clone()))
    };
    let leaves_soon = |statement: &Stmt| match statement.as_branch() {
        Some(branch) => {
            (!is_match(branch.condition) && may_end_soon(&[], branch.yes)) || may_end_soon(&[], branch.no)
        }
        None => statement.kind.is_jump(),
    };
    !other_tests.iter().all(|test| opposite(test).is_some_and(|exit| is_match(&exit)))
        || body.iter().any(leaves_soon)
}
