//! Plans for a loop whose rounds cannot run side by side as a whole, though the part with their inner loops can.
//!
//! Each round is cut in three. The *head* runs one lane after the other, the trial runs in lanes and has no effects,
//! and the *tail* runs one lane after the other again, with all the effects.

use super::plan::{self, CARRIED, Output, Plan};
use super::{Obstacle, events, scalars};
use crate::optimize::analysis::induction::{Induction, assigned_scalars};
use crate::optimize::analysis::usage::{ReadCounts, Usage};
use crate::optimize::context::Context;
use crate::optimize::transform::loops::guard::Guard;
use crate::optimize::tree::Scalar;
use crate::typed::*;

pub fn plan(context: &mut Context<'_>, repeated: &Loop, reads: &ReadCounts) -> Result<Plan, Obstacle> {
    let induction = Induction::of(repeated, &context.effects);
    let mut front = plan::round(context, repeated)?;
    let mut tail = cut_off_tail(context, &induction, &mut front)?;
    scalars::collect_in_tail(context, &induction, &mut front, &mut tail);
    events::restore_branches(&mut front);

    let is_carried = |id: &VarId| induction.written.contains(id) && !induction.is_counter(*id);
    let carried: Vec<_> = Usage::of(&front).exposed.into_iter().filter(is_carried).collect();
    let (needed, in_tail) = (plan::needed_later(context, repeated, reads), ReadCounts::of(tail.as_slice()));
    let is_result = |it: &Scalar| needed.contains(&it.id) || in_tail.is_read(it.id);
    let results = assigned_scalars(front.as_slice()).into_iter().filter(is_result);
    let (always_known, results): (Vec<_>, _) =
        results.partition(|it| carried.contains(&it.id) || induction.is_counter(it.id));

    let mut trial = front.split_off(head_length(context, &carried, &front, &tail)?);
    let mut outputs = outputs(context, &front, &mut trial, results)?;
    outputs.extend(always_known.into_iter().map(|variable| Output { variable, was_set: None }));
    let races = induction.limits(&repeated.condition).races;
    Ok(Plan {
        head: front,
        tail: Some(tail),
        outputs,
        ..Plan::new(Guard::new(context), trial, induction, races)
    })
}

/// Leaves the round's inner loops in front, and what follows them as long as lanes can run it.
fn cut_off_tail(
    context: &mut Context<'_>,
    induction: &Induction,
    front: &mut Block,
) -> Result<Block, Obstacle> {
    events::cut_after_last_loop(context, front);
    let after_loops =
        1 + front.iter().rposition(|statement| statement.holds(StmtKind::is_hot_loop)).ok_or("")?;
    let is_written = |element: &Place| context.aliases.any_may_overlap(&induction.written, element.variable);
    let is_pure =
        |statement: &Stmt| !statement.any(|part| part.is_call() || part.element().is_some_and(is_written));
    let is_serial = |statement: &Stmt| induction.carried().any(|it| statement.any(|part| part.names(it.id)));
    let follows = |statement: &&Stmt| {
        is_pure(statement) && !is_serial(statement) && !statement.holds(StmtKind::is_jump)
    };
    let tail = front.split_off(after_loops + front[after_loops..].iter().take_while(follows).count());
    events::mark_obstacles(front)?;
    front.iter().all(is_pure).then_some(tail).ok_or("")
}

/// The head reaches to the last assignment of a variable that the front reads from the last round.
fn head_length(
    context: &Context<'_>,
    carried: &[VarId],
    front: &[Stmt],
    tail: &[Stmt],
) -> Result<usize, Obstacle> {
    let writes_carried =
        |code: &[Stmt]| carried.iter().any(|id| context.effects.footprint(code).writes.contains(id));
    let length =
        front.iter().rposition(|it| writes_carried(std::slice::from_ref(it))).map_or(0, |last| last + 1);
    let is_straight = !holds(&front[..length], &mut |kind| kind.is_loop() || kind.is_jump());
    (is_straight && !writes_carried(tail)).then_some(length).ok_or(CARRIED)
}

/// A head has no way to say that it left a variable as it was, so it must set each of its results in every round.
fn outputs(
    context: &mut Context<'_>,
    head: &[Stmt],
    trial: &mut Block,
    results: Vec<Scalar>,
) -> Result<Vec<Output>, Obstacle> {
    let (in_head, usage) = (assigned_scalars(head), Usage::of(head));
    let (from_head, from_trial): (Vec<_>, _) = results.into_iter().partition(|it| in_head.contains(it));
    if !from_head.iter().all(|it| usage.always_sets(it.id)) {
        return Err(CARRIED);
    }
    let mut outputs = plan::outputs(context, trial, from_trial);
    outputs.extend(from_head.into_iter().map(|variable| Output { variable, was_set: None }));
    Ok(outputs)
}
