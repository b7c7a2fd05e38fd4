//! Decides whether a loop's rounds can run side by side, and which part of each round can.

use std::collections::BTreeSet;

use super::scalars::{self, HeldElement, ModularTotal};
use super::{Obstacle, events};
use crate::optimize::analysis::accumulation::reduction;
use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::{Induction, Race, assigned_scalars};
use crate::optimize::analysis::usage::{ReadCounts, Usage};
use crate::optimize::context::Context;
use crate::optimize::cost::branches;
use crate::optimize::normal;
use crate::optimize::transform::loops::guard::Guard;
use crate::optimize::transform::loops::invariants;
use crate::optimize::tree::{Jump, Scalar, replace_statements};
use crate::typed::*;

const CARRIED: Obstacle = "a value is carried from round to round, and is no simple sum, minimum or maximum";

pub struct Plan {
    /// Computes what is the same in every round, into variables that the trial reads.
    pub guard: Guard,
    /// Most accesses along a row go down it.
    pub descends: bool,
    /// Comes first in each round, and must run one lane after the other, as a random number generator must.
    pub head: Block,
    /// What each lane runs. In it, [`StmtKind::Exit`] marks an event.
    pub trial: Block,
    /// The rest of each round, to run one lane after the other. `None` if the trial is the whole round.
    pub tail: Option<Block>,
    pub induction: Induction,
    pub races: Vec<Race>,
    pub reductions: Vec<(Scalar, Reduction)>,
    pub totals: Vec<ModularTotal>,
    pub held: Vec<HeldElement>,
    pub outputs: Vec<Output>,
    /// Events are likely in the first few rounds: the loop may end there, or set many records.
    pub starts_eventful: bool,
    /// The source has a rare side, or a way out, that the trial looks for.
    pub looks_ahead: bool,
}

/// A scalar that the trial sets and later code reads.
pub struct Output {
    pub variable: Scalar,
    /// Says whether a round has set it, unless every round does.
    pub was_set: Option<Scalar>,
}

impl Plan {
    /// For running whole rounds in lanes.
    pub fn whole(context: &mut Context<'_>, repeated: &Loop, reads: &ReadCounts) -> Result<Plan, Obstacle> {
        let needed = needed_later(context, repeated, reads);
        let mut trial = Loop { body: round(context, repeated)?, step: Vec::new(), ..repeated.clone() };
        let mut looks_ahead = events::mark_obstacles(&mut trial.body)?;
        let mut guard = Guard::new(context);
        invariants::extract(context, &mut trial, &mut guard);
        let held = scalars::hold_elements(context, &mut trial);
        let totals = scalars::sum_without_modulus(context, &mut trial);
        let kept = needed
            .iter()
            .copied()
            .chain(held.iter().map(|it| it.register.id))
            .chain(totals.iter().map(|it| it.total.id));
        normal::simplify(context, &mut trial.body, &kept.collect::<Vec<_>>());
        events::restore_branches(&mut trial.body);

        let before = Induction::of(&trial, &context.effects);
        let stubborn: Vec<_> =
            before.carried().filter(|&it| collected(&trial, &totals, it).is_none()).collect();
        let sets_records = events::mark_rare_writes(&mut trial.body, &stubborn);
        let induction = Induction::of(&trial, &context.effects);
        let reductions = induction
            .carried()
            .map(|it| Some((it, collected(&trial, &totals, it)?)))
            .collect::<Option<Vec<_>>>()
            .ok_or(CARRIED)?;
        let references = Reference::all(&trial, &induction, &context.effects);
        if feeds_next_rounds(&references, context.target.lanes()) {
            return Err("each round reads what the last one stored");
        }

        let limits = induction.limits(&trial.condition);
        let starts_eventful = sets_records || branches::may_end_soon(&limits.other_tests, &repeated.body);
        looks_ahead |= sets_records || !limits.other_tests.is_empty();
        let tests = limits.other_tests.into_iter().map(events::unless);
        let mut trial: Block = tests.chain(trial.body).collect();
        let is_needed = |it: &Scalar| needed.contains(&it.id) || held.iter().any(|held| held.register == *it);
        let results =
            induction.others.iter().copied().filter(|it| !induction.carries(it.id) && is_needed(it));
        let outputs = outputs(context, &mut trial, results.collect());
        let descends = references.iter().filter_map(Reference::direction).sum::<i64>() < 0;
        Ok(Plan {
            guard,
            descends,
            head: Vec::new(),
            trial,
            tail: None,
            induction,
            races: limits.races,
            reductions,
            totals,
            held,
            outputs,
            starts_eventful,
            looks_ahead,
        })
    }

    /// For computing ahead, in lanes, the part of each round that holds its inner loops and has no effects.
    pub fn ahead(context: &mut Context<'_>, repeated: &Loop, reads: &ReadCounts) -> Result<Plan, Obstacle> {
        let induction = Induction::of(repeated, &context.effects);
        let mut front = round(context, repeated)?;
        events::cut_after_last_loop(context, &mut front);
        let last_loop =
            front.iter().rposition(|statement| statement.holds(StmtKind::is_hot_loop)).ok_or("")?;
        let is_pure = |statement: &Stmt| {
            let reads_written = |part: &Expr| {
                part.element()
                    .is_some_and(|it| context.aliases.any_may_overlap(&induction.written, it.variable))
            };
            !statement.any(|part| part.is_call() || reads_written(part))
        };
        let is_serial =
            |statement: &Stmt| induction.carried().any(|it| statement.any(|part| part.names(it.id)));
        let follows = |statement: &&Stmt| {
            is_pure(statement) && !is_serial(statement) && !statement.holds(StmtKind::is_jump)
        };
        let mut tail =
            front.split_off(last_loop + 1 + front[last_loop + 1..].iter().take_while(follows).count());
        events::mark_obstacles(&mut front)?;
        if !front.iter().all(is_pure) {
            return Err("");
        }
        scalars::collect_in_tail(context, &induction, &mut front, &mut tail);
        events::restore_branches(&mut front);

        let exposed = Usage::of(&front).exposed;
        let carried: Vec<_> = exposed
            .into_iter()
            .filter(|&id| induction.written.contains(&id) && !induction.is_counter(id))
            .collect();
        let writes_carried =
            |code: &[Stmt]| carried.iter().any(|id| context.effects.footprint(code).writes.contains(id));
        let head_length =
            front.iter().rposition(|it| writes_carried(std::slice::from_ref(it))).map_or(0, |last| last + 1);
        if writes_carried(&tail) || holds(&front[..head_length], &mut |kind| kind.is_loop() || kind.is_jump())
        {
            return Err(CARRIED);
        }

        let (needed, in_tail) = (needed_later(context, repeated, reads), ReadCounts::of(tail.as_slice()));
        let results = assigned_scalars(front.as_slice())
            .into_iter()
            .filter(|it| needed.contains(&it.id) || in_tail.is_read(it.id));
        let (exact, results): (Vec<_>, _) =
            results.partition(|it| carried.contains(&it.id) || induction.is_counter(it.id));
        let mut trial = front.split_off(head_length);
        let set_in_head = Usage::of(&front);
        if assigned_scalars(front.as_slice())
            .iter()
            .any(|it| results.contains(it) && !set_in_head.always_sets(it.id))
        {
            return Err(CARRIED);
        }
        let (from_head, results): (Vec<_>, _) =
            results.into_iter().partition(|it| !front.is_empty() && set_in_head.always_sets(it.id));
        let mut outputs = outputs(context, &mut trial, results);
        outputs.extend(exact.into_iter().chain(from_head).map(|variable| Output { variable, was_set: None }));
        let races = induction.limits(&repeated.condition).races;
        let (reductions, totals, held) = Default::default();
        Ok(Plan {
            guard: Guard::new(context),
            descends: false,
            head: front,
            trial,
            tail: Some(tail),
            induction,
            races,
            reductions,
            totals,
            held,
            outputs,
            starts_eventful: false,
            looks_ahead: false,
        })
    }
}

fn round(context: &Context<'_>, repeated: &Loop) -> Result<Block, Obstacle> {
    if Jump::Continue.leaves(&repeated.body) || repeated.holds(|kind| context.declares_array(kind)) {
        return Err("");
    }
    Ok(repeated.round().cloned().collect())
}

/// The scalars whose values as a round ends can matter: to the next round, or to other code.
fn needed_later(context: &Context<'_>, repeated: &Loop, reads: &ReadCounts) -> BTreeSet<VarId> {
    let (inside, mut needed) = (ReadCounts::of(repeated), Usage::of_round(repeated).exposed);
    let assigned = assigned_scalars(repeated).into_iter().map(|scalar| scalar.id);
    needed.extend(assigned.filter(|&id| context.is_global(id) || reads.is_read_outside(&inside, id)));
    needed
}

fn collected(trial: &Loop, totals: &[ModularTotal], variable: Scalar) -> Option<Reduction> {
    if totals.iter().any(|it| it.total == variable) {
        return Some(Reduction::Sum);
    }
    reduction(&trial.body, variable).filter(|_| !trial.condition.mentions(variable.id))
}

/// Whether a store is known to be loaded again within fewer rounds than there are lanes.
fn feeds_next_rounds(references: &[Reference], lanes: u32) -> bool {
    let near = 1..lanes.into();
    let feeds = |store: &Reference| {
        references.iter().any(|other| store.lead(other).is_some_and(|lead| near.contains(&lead)))
    };
    references.iter().filter(|reference| reference.is_store).any(feeds)
}

/// Gives each variable that only some rounds set a flag that says so.
fn outputs(context: &mut Context<'_>, trial: &mut Block, variables: Vec<Scalar>) -> Vec<Output> {
    let usage = Usage::of(trial);
    let mut output = |variable: Scalar| {
        let was_set = (!usage.always_sets(variable.id)).then(|| context.temporary("was.set", Type::Bool));
        if let Some(flag) = was_set {
            replace_statements(trial, &mut |statement| {
                let sets = statement.scalar_assignment().is_some_and(|(target, _)| target == variable);
                sets.then(|| vec![statement.clone(), flag.set(Expr::boolean(true))])
            });
            trial.insert(0, flag.set(Expr::boolean(false)));
        }
        Output { variable, was_set }
    };
    variables.into_iter().map(&mut output).collect()
}
