//! Tells the usual path through a search's round from the rare events on it. Which is which is a guess, on
//! which no transformation's legality rests.

use crate::optimize::query::always_leaves;
use crate::typed::*;

#[derive(Clone)]
pub enum Step {
    /// An assignment on the usual path.
    Usual(Stmt),
    /// True in a round that leaves the usual path here.
    Event(Expr),
}

/// Adds a block's steps. `None` if it has more than one usual path.
pub fn split(block: &[Stmt], steps: &mut Vec<Step>) -> Option<()> {
    let mut previous = None;
    for statement in block {
        if let Some((condition, yes, no)) = statement.as_branch() {
            let (event, usual) = match event_in(statement) {
                Some(event) => (event, no),
                None if finds_divisor(condition, previous) => (condition.clone(), no),
                None if leaves_loop(no) => (!condition.clone(), yes),
                None => return None,
            };
            steps.push(Step::Event(event));
            split(usual, steps)?;
        } else {
            statement.assignment()?;
            steps.push(Step::Usual(statement.clone()));
        }
        previous = Some(statement);
    }
    Some(())
}

/// The condition under which the first side of an `if` does anything, if that should be rare.
fn event_in(statement: &Stmt) -> Option<Expr> {
    let (condition, yes, no) = statement.as_branch()?;
    // A bare minimum or maximum can be vectorised as it is.
    if leaves_loop(yes) || (sets_record(condition, yes) && yes.len() > 1) || sets_position(condition, yes) {
        return Some(condition.clone());
    }
    match yes.as_slice() {
        [inner] if no.is_empty() && inner.as_branch()?.2.is_empty() => {
            Some(condition.clone() & event_in(inner)?)
        }
        _ => None,
    }
}

fn leaves_loop(side: &[Stmt]) -> bool {
    always_leaves(side) && !holds(side, &mut |kind| matches!(kind, StmtKind::Continue))
}

/// Whether this is `n % d == 0`. An inlined helper leaves the remainder in a temporary just before the test.
fn finds_divisor(condition: &Expr, previous: Option<&Stmt>) -> bool {
    let ExprKind::Compare(Comparison::Equal, tested, zero) = &condition.kind else { return false };
    let saved =
        previous.and_then(Stmt::assignment).filter(|(place, _)| tested.variable() == Some(place.variable));
    zero.constant() == Some(0) && saved.map_or(tested.as_ref(), |(_, value)| value).has_variable_divisor()
}

/// Whether an `if` keeps a best so far, by its value or by its position.
pub fn improves_best(condition: &Expr, side: &[Stmt]) -> bool {
    sets_record(condition, side) || sets_position(condition, side)
}

/// `if (x < best) best = x`, with perhaps more on that side.
fn sets_record(condition: &Expr, side: &[Stmt]) -> bool {
    ranks(condition, side, |[best, rival], id, value| best.variable() == Some(id) && value.same_as(rival))
}

/// `if (a[j] < a[best]) best = j`, with perhaps more on that side.
fn sets_position(condition: &Expr, side: &[Stmt]) -> bool {
    let is_indexed_by =
        |element: &Expr, id| element.element().is_some() && element.any(|part| part.variable() == Some(id));
    ranks(condition, side, |[best, rival], id, value| {
        is_indexed_by(best, id) && value.variable().is_some() && rival.element().is_some()
    })
}

/// Whether the sides of some `<` or `>` in the condition, either way round, and some assignment pass the test.
fn ranks(condition: &Expr, side: &[Stmt], test: impl Fn([&Expr; 2], VarId, &Expr) -> bool) -> bool {
    // A side that also stores is part of a sort, where such a test holds often.
    !side.any(|expr| expr.is_store() && expr.element().is_some())
        && condition.any(|part| match &part.kind {
            ExprKind::Compare(Comparison::Equal | Comparison::NotEqual, ..) => false,
            ExprKind::Compare(_, left, right) => {
                side.iter().filter_map(Stmt::assignment).any(|(place, value)| {
                    test([left, right], place.variable, value) || test([right, left], place.variable, value)
                })
            }
            _ => false,
        })
}
