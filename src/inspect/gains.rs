//! What each pass gained: the program is built and counted as it stood after it.
//!
//! Each count costs a build and a run. Where there is no time for all, the stretch of passes across which the count
//! moves most is halved first, so the large gains are pinned to their passes and only small ones stay together.

use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;
use std::time::Duration;

use serde::Serialize;

use super::compare::CompareError;
use super::history::{History, State, Step};
use super::race::{CountedRun, Track};
use crate::backend::{Level, Linker};
use crate::driver::{self, Error, Meter, Options, Subject};

/// The cost of a count is reckoned from these and not measured, so that every run counts the same steps.
const LINK_COST: Duration = Duration::from_millis(8);
const COST_OF_A_LINE: Duration = Duration::from_micros(15);
const EXECUTED_PER_NANOSECOND: u64 = 3;
/// Executed instructions for each line of IR, from which better machine code pays for itself.
const HEAVY_RUN: u64 = 100_000;
/// Our optimiser also leaves facts, which become instructions only in the IR.
const IR_GENERATION: &str = "(IR generation)";

pub struct Trial<'a> {
    pub subject: Subject<'a>,
    pub options: &'a Options,
    pub input: &'a [u8],
    pub timeout: Duration,
    /// About how long to go on counting.
    pub budget: Duration,
}

#[derive(Serialize)]
pub struct Gains {
    /// Executed instructions before any pass, or at the first step that could be counted.
    pub start: u64,
    pub steps_before: usize,
    pub stretches: Vec<Stretch>,
    /// The passes that saved any, the best first.
    pub best: Vec<Saving>,
}

/// From one count to the next.
#[derive(Serialize)]
pub struct Stretch {
    /// `None` if several passes were counted together.
    pub pass: Option<String>,
    /// Positions in the history.
    pub steps: Range<usize>,
    pub before: u64,
    pub after: u64,
}

#[derive(Serialize)]
pub struct Saving {
    pub pass: String,
    pub own: bool,
    /// Over all its runs, less what any of them added.
    pub saved: i128,
    /// The position of the stretch in which it saved most.
    pub stretch: usize,
}

impl Stretch {
    pub fn saved(&self) -> i128 {
        i128::from(self.before) - i128::from(self.after)
    }
}

/// A state of the program, and how many steps lead to it.
struct Point {
    state: State,
    steps: usize,
}

/// `None` if the optimised program had to be stopped. `progress` is told what share of the work is over.
pub fn count_steps(
    history: &History,
    trial: &Trial<'_>,
    progress: &mut dyn FnMut(f64),
) -> Result<Option<Gains>, CompareError> {
    let points = points(history);
    let lines = history.versions.module_at(0).map_or(0, |module| module.lines().count() as u32);
    let mut counter =
        Counter { history, trial, track: Track::new(trial.input, trial.timeout)?, effort: Level::O0 };
    let last = points.len() - 1;
    let Some(reference) = counter.run(points[last].state)? else { return Ok(None) };
    if reference.instructions() > HEAVY_RUN * u64::from(lines) {
        counter.effort = Level::O1;
    }

    let mut counts = BTreeMap::from([(last, reference.instructions())]);
    let mut spent = Duration::ZERO;
    // Each is a distance between two counts, and the points between them that are yet to be tried.
    let mut open = BinaryHeap::from([(u64::MAX, 0, last)]);
    let mut tried = 0;
    while let Some((_, from, to)) = open.pop().filter(|_| spent < trial.budget) {
        if from == to {
            continue;
        }
        let at = if counts.len() == 1 { from } else { from.midpoint(to - 1) };
        // A count is worth nothing unless the program did what it does in the end.
        let run =
            counter.run(points[at].state)?.filter(|run| run.behaviour.has_result_of(&reference.behaviour));
        let count = run.map(|run| run.instructions());
        counts.extend(count.map(|count| (at, count)));
        let executed = count.unwrap_or_else(|| counts.values().copied().max().unwrap_or(0));
        spent +=
            LINK_COST + COST_OF_A_LINE * lines + Duration::from_nanos(executed / EXECUTED_PER_NANOSECOND);
        tried += 1;
        progress(spent.div_duration_f64(trial.budget).max(f64::from(tried) / last as f64));
        for (from, to) in [(from, at), (at + 1, to)] {
            let (before, after) = (counts.range(..from).next_back(), counts.range(to..).next());
            open.push((before.zip(after).map_or(0, |(before, after)| before.1.abs_diff(*after.1)), from, to));
        }
    }
    Ok(Some(Gains::of(&counts, &points, &history.steps)))
}

fn points(history: &History) -> Vec<Point> {
    let mut points =
        Vec::from_iter((!history.trees.is_empty()).then_some(Point { state: State::Tree(0), steps: 0 }));
    let (ours, llvms) = history.steps.split_at(history.steps.partition_point(|step| step.own));
    let add = |points: &mut Vec<Point>, steps: &[Step]| {
        for pass in steps.chunk_by(|first, second| first.state == second.state) {
            points.push(Point {
                state: pass[0].state,
                steps: points.last().map_or(0, |last| last.steps) + pass.len(),
            });
        }
    };
    add(&mut points, ours);
    points.push(Point { state: State::Ir(0), steps: ours.len() });
    add(&mut points, llvms);
    if let Some(last) = points.last_mut() {
        last.state = State::Ir(history.versions.now());
    }
    points
}

struct Counter<'a> {
    history: &'a History,
    trial: &'a Trial<'a>,
    track: Track,
    effort: Level,
}

impl Counter<'_> {
    fn run(&self, state: State) -> Result<Option<CountedRun>, CompareError> {
        let meter = Meter { descriptor: self.track.descriptor(), effort: self.effort };
        let build = match (state, &self.trial.subject) {
            (State::Tree(at), Subject::Program(_, source)) => {
                let tree = Subject::Program(self.history.trees[at].clone(), source);
                driver::compile_counting(tree, self.trial.options, meter)
            }
            (State::Tree(_), Subject::Ir { .. }) => return Ok(None),
            (State::Ir(time), subject) => {
                let Some(module) = self.history.versions.module_at(time) else { return Ok(None) };
                let linker = if matches!(subject, Subject::Ir { .. }) {
                    Linker::Cc
                } else {
                    self.trial.options.linker
                };
                let options = Options { linker, ..self.trial.options.clone() };
                driver::compile_counting(
                    Subject::Ir { name: "step", bytes: module.as_bytes() },
                    &options,
                    meter,
                )
            }
        };
        match build {
            // It uses something that came and went between two printings of the module.
            Err(Error::InvalidIr(_)) if state != State::Ir(self.history.versions.now()) => Ok(None),
            build => Ok(self.track.count(&build?)?),
        }
    }
}

impl Gains {
    fn of(counts: &BTreeMap<usize, u64>, points: &[Point], steps: &[Step]) -> Self {
        let stretch = |((&from, &before), (&to, &after)): ((&usize, &u64), (&usize, &u64))| {
            let range = points[from].steps..points[to].steps;
            let pass = match &steps[range.clone()] {
                [] => Some(IR_GENERATION.to_owned()),
                [first, rest @ ..] => {
                    rest.iter().all(|step| step.pass == first.pass).then(|| first.pass.clone())
                }
            };
            Stretch { pass, steps: range, before, after }
        };
        let mut stretches: Vec<_> = counts.iter().zip(counts.iter().skip(1)).map(stretch).collect();
        stretches.retain(|stretch| !stretch.steps.is_empty() || stretch.saved() != 0);
        let (&first, &start) = counts.first_key_value().unwrap_or((&0, &0));
        let mut gains = Self { start, steps_before: points[first].steps, stretches, best: Vec::new() };
        gains.rank(steps);
        gains
    }

    /// Keeps only the stretches in which a step is `wanted`.
    pub fn narrow(&mut self, steps: &[Step], wanted: impl Fn(&Step) -> bool) {
        self.stretches.retain(|stretch| steps[stretch.steps.clone()].iter().any(&wanted));
        self.rank(steps);
    }

    fn rank(&mut self, steps: &[Step]) {
        let mut by_pass: BTreeMap<&str, Saving> = BTreeMap::new();
        for (at, stretch) in self.stretches.iter().enumerate() {
            let Some(pass) = &stretch.pass else { continue };
            let own = steps[stretch.steps.clone()].iter().all(|step| step.own);
            let saving = by_pass.entry(pass).or_insert_with(|| Saving {
                pass: pass.clone(),
                own,
                saved: 0,
                stretch: at,
            });
            saving.saved += stretch.saved();
            if stretch.saved() > self.stretches[saving.stretch].saved() {
                saving.stretch = at;
            }
        }
        self.best = by_pass.into_values().filter(|saving| saving.saved > 0).collect();
        self.best.sort_by_key(|saving| -saving.saved);
    }
}
