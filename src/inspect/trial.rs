//! Builds and counts the program as it stood after each pass.
//!
//! Each count costs a build and a run. Where there is no time for all, the stretch of passes across which the count
//! moves most is halved first, so the large gains are pinned to their passes and only small ones stay together.

use std::collections::{BTreeMap, BinaryHeap};
use std::time::Duration;

use super::compare::CompareError;
use super::gains::{Gains, Point};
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
    while let Some((distance, from, to)) = open.pop() {
        let is_large = counts.values().next().is_some_and(|&start| distance > start / LARGE_GAINS);
        if from == to || spent >= trial.budget + if is_large { trial.overtime } else { Duration::ZERO } {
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
