//! Takes out of a trial the sides of `if`s that lanes cannot run, and leaves an event in the place of each.
//!
//! Any side may be made an event. Only rare ones are, since each event costs a block of rounds.

use super::Obstacle;
use crate::optimize::analysis::accumulation::reduction;
use crate::optimize::analysis::usage::Usage;
use crate::optimize::context::Context;
use crate::optimize::cost::branches::is_rare;
use crate::optimize::tree::{Scalar, always_leaves, replace_statements};
use crate::typed::*;

fn event() -> Block {
    vec![Stmt::made(StmtKind::Exit)]
}

pub fn unless(condition: Expr) -> Stmt {
    Stmt::when(!condition, event())
}

/// Makes events of the sides that leave the loop, call, read or print. True if the source had any.
pub fn mark_obstacles(trial: &mut Block) -> Result<bool, Obstacle> {
    let mut found = false;
    clear(trial, false, &mut found)?;
    Ok(found)
}

fn clear(block: &mut Block, in_inner_loop: bool, found: &mut bool) -> Result<(), Obstacle> {
    for statement in block {
        if let Some((condition, [yes, no])) = statement.as_branch_mut() {
            if condition.is_likely() {
                *no = event();
                clear(yes, in_inner_loop, found)?;
                continue;
            }
            for (side, leads_here) in [(yes, condition.clone()), (no, !condition.clone())] {
                let is_light =
                    !holds(side, &mut StmtKind::is_hot_loop) && !side.any(|expr| expr.callee().is_some());
                let is_seldom = always_leaves(side) || (is_light && is_rare(&leads_here, side));
                if clear(side, in_inner_loop, found)
                    .map(|()| false)
                    .or_else(|obstacle| is_seldom.then_some(true).ok_or(obstacle))?
                {
                    (*side, *found) = (event(), true);
                }
            }
            continue;
        }
        match &mut statement.kind {
            StmtKind::Loop(inner) if inner.step.is_empty() => clear(&mut inner.body, true, found)?,
            StmtKind::Break if in_inner_loop => {}
            StmtKind::Eval(expr) if expr.any(Expr::is_call) => {
                return Err("it calls a function, or reads or prints");
            }
            StmtKind::Eval(_) => {}
            _ => return Err(""),
        }
    }
    Ok(())
}

/// Makes events of the rare sides that assign one of these variables. True if there were any.
pub fn mark_rare_writes(block: &mut Block, variables: &[Scalar]) -> bool {
    let mut found = false;
    for (condition, [yes, no]) in block.iter_mut().filter_map(Stmt::as_branch_mut) {
        found |= mark_rare_writes(yes, variables) | mark_rare_writes(no, variables);
        let writes =
            yes.any(|expr| expr.is_store() && variables.iter().any(|variable| expr.names(variable.id)));
        if writes && is_rare(condition, yes) && !holds(yes, &mut StmtKind::is_loop) {
            (*yes, found) = (event(), true);
        }
    }
    found
}

/// Turns `x = c ? y : x` back into `if (c) x = y`, which does not read `x`. A reduction may stay as it is,
/// and so may a variable that the round has set before, such as a subscript that is being clamped.
pub fn restore_branches(trial: &mut Block) {
    let (whole, from_last_round) = (trial.clone(), Usage::of(trial).exposed);
    replace_statements(trial, &mut |statement| {
        let (target, value) = statement.scalar_assignment()?;
        let keeps_old = matches!(value.kind, ExprKind::Conditional(..)) && can_keep(target, value);
        (keeps_old && from_last_round.contains(&target.id) && reduction(&whole, target).is_none())
            .then(|| assignments(target, value))
    });
}

fn can_keep(target: Scalar, value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Conditional(_, yes, no) => can_keep(target, yes) || can_keep(target, no),
        _ => value.scalar() == Some(target),
    }
}

fn assignments(target: Scalar, value: &Expr) -> Block {
    match &value.kind {
        _ if value.scalar() == Some(target) => Vec::new(),
        ExprKind::Conditional(condition, yes, no) if can_keep(target, value) => {
            vec![Stmt::branch(condition.as_ref().clone(), assignments(target, yes), assignments(target, no))]
        }
        _ => vec![target.set(value.clone())],
    }
}

/// Cuts the `if` that holds the round's last loop in two just after that loop, so that what follows the loop can
/// go into the tail.
pub fn cut_after_last_loop(context: &mut Context<'_>, block: &mut Block) {
    let has_loop = |statement: &Stmt| statement.holds(StmtKind::is_hot_loop);
    let Some(position) = block.iter().rposition(has_loop) else { return };
    let Some((condition, sides)) = block[position].as_branch_mut() else { return };
    let [rest_of_yes, rest_of_no] = sides.map(|side| {
        cut_after_last_loop(context, side);
        side.split_off(side.iter().rposition(has_loop).map_or(0, |last| last + 1))
    });
    let taken = context.temporary("taken", Type::Bool);
    let test = taken.set(std::mem::replace(condition, taken.get()));
    block.insert(position + 1, Stmt::branch(taken.get(), rest_of_yes, rest_of_no));
    block.insert(position, test);
}
