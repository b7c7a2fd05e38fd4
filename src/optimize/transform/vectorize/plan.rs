//! Decides whether a loop's rounds can run side by side.

use std::collections::BTreeSet;

use super::neighbour::{self, Neighbour};
use super::records::{self, Record};
use super::scalars::{self, HeldElement, ModularTotal};
use super::{Obstacle, events, scans};
use crate::optimize::analysis::accumulation::reduction;
use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::{Induction, Race, assigned_scalars};
use crate::optimize::analysis::scan::Scan;
use crate::optimize::analysis::usage::{ReadCounts, Usage};
use crate::optimize::context::Context;
use crate::optimize::cost::branches;
use crate::optimize::normal;
use crate::optimize::transform::loops::guard::Guard;
use crate::optimize::transform::loops::invariants;
use crate::optimize::tree::{Jump, Scalar, replace_statements};
use crate::typed::*;

const STORED: Obstacle = "each round reads what the last one stored";
pub const CARRIED: Obstacle =
    "a value is carried from round to round, and is no simple sum, minimum or maximum";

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
    pub records: Vec<Record>,
    pub scans: Vec<(Scalar, Scan)>,
    pub neighbours: Vec<Neighbour>,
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
    pub fn whole(
        context: &mut Context<'_>,
        repeated: &Loop,
        reads: &ReadCounts,
        can_scan: bool,
    ) -> Result<Plan, Obstacle> {
        let mut needed = needed_later(context, repeated, reads);
        let mut trial = Loop { body: round(context, repeated)?, step: Vec::new(), ..repeated.clone() };
        let has_obstacles = events::mark_obstacles(&mut trial.body)?;
        let mut guard = Guard::new(context);
        invariants::extract(context, &mut trial, &mut guard);
        let neighbours =
            if can_scan { neighbour::carry_in_scalars(context, &mut trial, &mut guard) } else { Vec::new() };
        let held = scalars::hold_elements(context, &mut trial);
        // The rest of the guard may read these, as it may any variable.
        held.iter().for_each(|held| held.load(&mut guard));
        let totals = scalars::sum_without_modulus(context, &mut trial);
        needed.extend(held.iter().map(|it| it.register.id));
        let registers = totals.iter().map(|it| it.total.id).chain(neighbours.iter().map(|it| it.register.id));
        normal::simplify(
            context,
            &mut trial.body,
            &needed.iter().copied().chain(registers).collect::<Vec<_>>(),
        );
        events::restore_branches(&mut trial.body);

        // Without masks, the choices that a record needs cost more than its events do.
        let records = if context.target.has_masks() {
            records::keep_in_lanes(context, &mut trial, &mut guard)
        } else {
            Vec::new()
        };
        let in_records: Vec<_> = records.iter().flat_map(Record::each_variable).collect();
        let carried = Carried::sort(context, &mut trial, &totals, &in_records, can_scan);
        let Carried { reductions, scans, has_rare_writes } =
            carried.ok_or(if neighbours.is_empty() { CARRIED } else { STORED })?;
        let induction = Induction::of(&trial, &context.effects);
        let references = Reference::all(&trial, &induction, &context.effects);
        if feeds_next_rounds(&references, context.target.lanes()) {
            return Err(STORED);
        }

        let limits = induction.limits(&trial.condition);
        let is_search = limits.races.is_empty() && (has_obstacles || !limits.other_tests.is_empty());
        let starts_eventful =
            has_rare_writes || is_search || branches::may_end_soon(&limits.other_tests, &repeated.body);
        let looks_ahead =
            has_obstacles || has_rare_writes || !records.is_empty() || !limits.other_tests.is_empty();
        let tests = limits.other_tests.into_iter().map(events::unless);
        let mut trial: Block = tests.chain(trial.body).collect();
        let is_result =
            |it: &Scalar| !induction.carries(it.id) && needed.contains(&it.id) && !in_records.contains(it);
        let mut outputs =
            outputs(context, &mut trial, induction.others.iter().copied().filter(is_result).collect());
        outputs.extend(scans.iter().map(|&(variable, _)| Output { variable, was_set: None }));
        Ok(Plan {
            descends: references.iter().filter_map(Reference::direction).sum::<i64>() < 0,
            reductions,
            records,
            scans,
            neighbours,
            totals,
            held,
            outputs,
            starts_eventful,
            looks_ahead,
            ..Plan::new(guard, trial, induction, limits.races)
        })
    }

    pub fn new(guard: Guard, trial: Block, induction: Induction, races: Vec<Race>) -> Plan {
        Plan {
            guard,
            descends: false,
            head: Vec::new(),
            trial,
            tail: None,
            induction,
            races,
            reductions: Vec::new(),
            records: Vec::new(),
            scans: Vec::new(),
            neighbours: Vec::new(),
            totals: Vec::new(),
            held: Vec::new(),
            outputs: Vec::new(),
            starts_eventful: false,
            looks_ahead: false,
        }
    }
}

/// How lanes deal with the scalars that one round leaves for the next.
struct Carried {
    reductions: Vec<(Scalar, Reduction)>,
    scans: Vec<(Scalar, Scan)>,
    /// Some were assigned so seldom that those rounds have become events.
    has_rare_writes: bool,
}

impl Carried {
    /// `None` if there is no way for one of them.
    fn sort(
        context: &Context<'_>,
        trial: &mut Loop,
        totals: &[ModularTotal],
        in_records: &[Scalar],
        can_scan: bool,
    ) -> Option<Carried> {
        let mut has_rare_writes = false;
        loop {
            let (mut reductions, mut others) = (Vec::new(), Vec::new());
            for variable in
                Induction::of(trial, &context.effects).carried().filter(|it| !in_records.contains(it))
            {
                match collected(trial, totals, variable) {
                    Some(kind) => reductions.push((variable, kind)),
                    None => others.push(variable),
                }
            }
            let scans = if others.is_empty() {
                Some(Vec::new())
            } else {
                can_scan.then(|| scans::find(&trial.body, &others)).flatten()
            };
            if let Some(scans) = scans {
                return Some(Carried { reductions, scans, has_rare_writes });
            }
            if has_rare_writes || !events::mark_rare_writes(&mut trial.body, &others) {
                return None;
            }
            has_rare_writes = true;
        }
    }
}

pub fn round(context: &Context<'_>, repeated: &Loop) -> Result<Block, Obstacle> {
    if Jump::Continue.leaves(&repeated.body) || repeated.holds(|kind| context.declares_array(kind)) {
        return Err("");
    }
    Ok(repeated.round().cloned().collect())
}

/// The scalars whose values as a round ends can matter: to the next round, or to other code.
pub fn needed_later(context: &Context<'_>, repeated: &Loop, reads: &ReadCounts) -> BTreeSet<VarId> {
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
    let feeds = |(position, store): (usize, &Reference)| {
        // Stores are committed in their order, so a later one may well overwrite this one.
        let mut others =
            references.iter().enumerate().filter(|(other, it)| !it.is_store || *other < position);
        store.is_store && others.any(|(_, other)| store.lead(other).is_some_and(|lead| near.contains(&lead)))
    };
    references.iter().enumerate().any(feeds)
}

/// Gives each variable that only some rounds set a flag that says so.
pub fn outputs(context: &mut Context<'_>, trial: &mut Block, variables: Vec<Scalar>) -> Vec<Output> {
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
