//! Builds and counts the program as it stood after each pass.

use std::time::Duration;

use super::bisection::Bisection;
use super::compare::CompareError;
use super::gains::{Gains, Point};
use super::history::{History, State, Step};
use super::race::{CountedRun, Track};
use crate::backend::{Level, Linker};
use crate::driver::{self, CountingBuild, Error, Meter, Options, Subject};

/// The cost of a count is reckoned from these and not measured, so that every run counts the same steps.
const LINK_COST: Duration = Duration::from_millis(8);
const COST_OF_A_LINE: Duration = Duration::from_micros(15);
const EXECUTED_PER_NANOSECOND: u64 = 3;
/// Executed instructions for each line of IR, from which better machine code pays for itself.
const HEAVY_RUN: u64 = 100_000;
/// Builds that are made side by side. It is not the number of cores, so that every machine counts the same steps.
const BUILDS_AT_ONCE: usize = 2;
/// A pass that changes this many functions is a broad one.
const MANY_FUNCTIONS: usize = 10;
/// A gain is large if this many would leave no work.
const LARGE_GAINS: u64 = 10;

pub struct Trial<'a> {
    pub subject: Subject<'a>,
    pub options: &'a Options,
    pub input: &'a [u8],
    pub timeout: Duration,
    /// About how long to go on counting.
    pub budget: Duration,
    /// How much longer, for the sake of a large gain whose pass is not yet known.
    pub overtime: Duration,
}

/// `None` if the optimised program had to be stopped. `progress` is told what share of the work is over.
pub fn count_steps(
    history: &History,
    trial: &Trial<'_>,
    progress: &mut dyn FnMut(f64),
) -> Result<Option<Gains>, CompareError> {
    let points = points(history);
    let lines = history.versions.module_at(0).map_or(0, |module| module.lines().count() as u32);
    let track = Track::new(trial.input, trial.timeout)?;
    let mut builder =
        Builder { history, trial, meter: Meter { descriptor: track.descriptor(), effort: Level::O0 } };
    let run = |build: Option<CountingBuild>| build.map_or(Ok(None), |build| track.count(&build));
    let last = points.len() - 1;
    let Some(reference) = run(builder.build(points[last].state)?)? else { return Ok(None) };
    if reference.instructions() > HEAVY_RUN * u64::from(lines) {
        builder.meter.effort = Level::O1;
    }

    let build_cost = LINK_COST + COST_OF_A_LINE * lines;
    // Runs take turns, so where they are the cost, each is better chosen knowing the last.
    let at_once = if run_cost(reference.instructions()) < build_cost { BUILDS_AT_ONCE } else { 1 };

    let mut search = Bisection::new(&points);
    search.record(last, Some(reference.instructions()));
    let mut spent = Duration::ZERO;
    while spent < trial.budget + trial.overtime {
        let large_gain = search.counts.values().next().map_or(0, |start| start / LARGE_GAINS + 1);
        let chosen = search.next(at_once, if spent < trial.budget { 0 } else { large_gain });
        if chosen.is_empty() {
            break;
        }
        spent += build_cost;
        for (at, build) in driver::in_parallel(chosen, |at| (at, builder.build(points[at].state)))? {
            // A count is worth nothing unless the program did what it does in the end.
            let is_faithful = |run: &CountedRun| run.behaviour.has_result_of(&reference.behaviour);
            let count = run(build?)?.filter(is_faithful).map(|run| run.instructions());
            search.record(at, count);
            let executed = count.unwrap_or_else(|| search.counts.values().copied().max().unwrap_or(0));
            spent += run_cost(executed);
        }
        progress(spent.div_duration_f64(trial.budget).max(search.share_tried()));
    }
    Ok(Some(Gains::of(&search.counts, &points, &history.steps)))
}

fn run_cost(executed: u64) -> Duration {
    Duration::from_nanos(executed / EXECUTED_PER_NANOSECOND)
}

fn points(history: &History) -> Vec<Point> {
    let mut points = Vec::from_iter((!history.trees.is_empty()).then_some(Point {
        state: State::Tree(0),
        steps: 0,
        is_broad: false,
    }));
    let (ours, llvms) = history.steps.split_at(history.steps.partition_point(|step| step.own));
    let add = |points: &mut Vec<Point>, steps: &[Step]| {
        for pass in steps.chunk_by(|first, second| first.state == second.state) {
            points.push(Point {
                state: pass[0].state,
                steps: points.last().map_or(0, |last| last.steps) + pass.len(),
                is_broad: pass.len() >= MANY_FUNCTIONS,
            });
        }
    };
    add(&mut points, ours);
    points.push(Point { state: State::Ir(0), steps: ours.len(), is_broad: false });
    add(&mut points, llvms);
    if let Some(last) = points.last_mut() {
        last.state = State::Ir(history.versions.now());
    }
    points
}

struct Builder<'a> {
    history: &'a History,
    trial: &'a Trial<'a>,
    meter: Meter,
}

impl Builder<'_> {
    /// `None` if the program cannot be put together as it stood then.
    fn build(&self, state: State) -> Result<Option<CountingBuild>, Error> {
        let meter = self.meter;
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
            build => build.map(Some),
        }
    }
}
