//! Builds a program in several ways, races the executables on one input, and counts what each executes.

use std::io;
use std::time::{Duration, Instant};

use super::column::Column;
use super::focus::{self, Length};
use super::insight::Insight;
use super::outline::Outline;
use super::profile::Profile;
use super::race::{Behaviour, Finish, Stop, Track};
use crate::backend::{self, Level};
use crate::driver::{self, Assembly, Subject};
use crate::source::SourceFile;
use crate::typed::Program;

/// Unless told how many runs to make, stay within these while the time lasts.
const RUNS: (usize, usize) = (5, 25);
const TIME_FOR_RUNS: Duration = Duration::from_secs(2);
const TIMED_BUILDS: usize = 3;
const TIME_FOR_BUILDS: Duration = Duration::from_millis(500);
/// The usual order of speed. When one level has to be stopped, the columns after it are not tried.
const FASTEST_FIRST: [Level; 5] = [Level::O3, Level::O2, Level::Os, Level::O1, Level::O0];

pub struct Plan<'a> {
    pub program: &'a Program,
    pub source: &'a SourceFile,
    pub columns: &'a [Column],
    pub input: &'a [u8],
    pub runs: Option<usize>,
    pub timeout: Duration,
    pub assembly: Assembly,
}

impl Plan<'_> {
    pub(super) fn length(&self) -> Length {
        focus::length(&Subject::Program(self.program.clone(), self.source))
    }
}

/// Told what is about to be done, to which column, and what share of that activity is over.
pub type Progress<'a> = &'a mut dyn FnMut(&'static str, &Column, f64);

#[derive(Debug, thiserror::Error)]
pub enum CompareError {
    #[error(transparent)]
    Build(#[from] driver::Error),
    #[error("cannot run the program: {}", crate::os::reason(.0))]
    Run(#[from] io::Error),
}

pub struct Comparison<'a> {
    pub(super) entrants: Vec<Entrant<'a>>,
    /// The first run that ended, against which all others are held.
    pub(super) reference: Option<(&'a Column, Behaviour)>,
    pub(super) outline: Outline,
}

pub(super) struct Entrant<'a> {
    pub column: &'a Column,
    /// Or what another compiler had against the program.
    pub build: Result<Build, String>,
    pub run_times: Vec<Duration>,
    /// Of the runs in which the program timed itself.
    pub region_times: Vec<Duration>,
    pub stopped: Option<Stop>,
    /// What it did, if that was not what the reference did.
    pub deviation: Option<Behaviour>,
    /// `None` for another compiler's build.
    pub insight: Option<Insight>,
}

pub(super) struct Build {
    pub time: Duration,
    executable: Vec<u8>,
    pub code_bytes: Option<u64>,
}

pub fn compare<'a>(plan: &Plan<'a>, progress: Progress<'_>) -> Result<Comparison<'a>, CompareError> {
    let enter = |(column, build)| Entrant {
        column,
        build,
        run_times: Vec::new(),
        region_times: Vec::new(),
        stopped: None,
        deviation: None,
        insight: None,
    };
    let entrants = plan.columns.iter().zip(time_builds(plan, progress)?).map(enter).collect();
    let mut comparison =
        Comparison { entrants, reference: None, outline: Outline::of(plan.program, plan.source) };
    let track = Track::new(plan.input, plan.timeout)?;
    comparison.race(plan, &track, progress)?;
    if let Some(last) = plan.columns.last() {
        progress("counting, up to", last, 1.0);
    }
    comparison.look_inside(plan, &track)?;
    Ok(comparison)
}

/// One for each column. They take turns, except for the report of a very long program, which cannot spare the time.
fn time_builds(plan: &Plan<'_>, progress: Progress<'_>) -> Result<Vec<Result<Build, String>>, driver::Error> {
    let is_hurried = plan.assembly == Assembly::Wanted && plan.length() == Length::VeryLong;
    // Our linker would have to wait for another compiler, and that would count as compile time.
    let all_ours: Option<Vec<_>> = plan.columns.iter().map(Column::options).collect();
    if let (true, Some(options), Some(last)) = (is_hurried, all_ours, plan.columns.last())
        && driver::prepare_to_share_llvm(options)?
    {
        progress("building, up to", last, 0.0);
        let builds = driver::in_parallel(plan.columns.iter().collect(), |column| time_build(column, plan))?;
        return builds.into_iter().collect();
    }
    let in_turn = |(done, column)| {
        progress("timing the build", column, done as f64 / plan.columns.len() as f64);
        time_build(column, plan)
    };
    plan.columns.iter().enumerate().map(in_turn).collect()
}

/// From text to linked executable. The best of a few, as the first also pays for starting LLVM.
fn time_build(column: &Column, plan: &Plan<'_>) -> Result<Result<Build, String>, driver::Error> {
    let (begun, mut times) = (Instant::now(), Vec::new());
    loop {
        let start = Instant::now();
        let linked = column.build(plan.source, plan.program)?;
        times.push(start.elapsed());
        if linked.is_err() || times.len() == TIMED_BUILDS || begun.elapsed() >= TIME_FOR_BUILDS {
            return Ok(linked.map(|linked| Build {
                time: times.into_iter().min().unwrap_or_default(),
                // With `-flto`, an object holds no machine code.
                code_bytes: backend::code_bytes(&linked.object).ok().filter(|&bytes| bytes > 0),
                executable: linked.executable,
            }));
        }
    }
}

impl Comparison<'_> {
    /// What an entrant did, if it ever ran to its end.
    pub(super) fn behaviour_of<'a>(&'a self, entrant: &'a Entrant<'_>) -> Option<&'a Behaviour> {
        let reference = self.reference.as_ref().map(|(_, behaviour)| behaviour);
        entrant.deviation.as_ref().or(reference).filter(|_| !entrant.run_times.is_empty())
    }

    /// The columns take turns, so that a busy spell on the machine slows them all alike.
    fn race(&mut self, plan: &Plan<'_>, track: &Track, progress: Progress<'_>) -> io::Result<()> {
        let mut running = Vec::new();
        for entrant in &mut self.entrants {
            if let Ok(build) = &entrant.build {
                let Column { name, is_level, .. } = entrant.column;
                let file = if *is_level { name.clone() } else { format!("column{}", running.len()) };
                running.push((track.add(&file, &build.executable)?, entrant));
            }
        }
        running.sort_by_key(|(_, entrant)| starting_position(entrant.column));

        let (start, (least, most)) = (Instant::now(), plan.runs.map_or(RUNS, |runs| (runs, runs)));
        for round in (0..most).take_while(|&round| round < least || start.elapsed() < TIME_FOR_RUNS) {
            let mut still_running = running.len();
            for (position, (executable, entrant)) in running.iter_mut().enumerate() {
                let rounds_done = round as f64 + position as f64 / still_running as f64;
                let time_used = start.elapsed().div_duration_f64(TIME_FOR_RUNS);
                let share = (rounds_done / least as f64).min(time_used.max(rounds_done / most as f64));
                progress("running", entrant.column, share);
                match track.run(executable)? {
                    Ok(finish) => entrant.record(finish, &mut self.reference),
                    Err(stop) => entrant.stopped = Some(stop),
                }
                if entrant.stopped.is_some() && entrant.column.is_level {
                    still_running = position;
                    break;
                }
            }
            running.truncate(still_running);
            running.retain(|(_, entrant)| entrant.stopped.is_none());
        }
        Ok(())
    }
}

fn starting_position(column: &Column) -> usize {
    let level = column.options().filter(|_| column.is_level).map(|options| options.level);
    FASTEST_FIRST.iter().position(|&each| Some(each) == level).unwrap_or(FASTEST_FIRST.len())
}

impl<'a> Entrant<'a> {
    fn record(&mut self, finish: Finish, reference: &mut Option<(&'a Column, Behaviour)>) {
        let Finish { behaviour, time, region_time } = finish;
        self.region_times.extend(region_time);
        self.run_times.push(time);
        let Some((_, expected)) = reference else { return *reference = Some((self.column, behaviour)) };
        // Only our own builds of this file word a fault alike.
        let agrees = if self.column.is_from_source() {
            *expected == behaviour
        } else {
            behaviour.has_result_of(expected)
        };
        if !agrees {
            self.deviation = Some(behaviour);
        }
    }

    pub fn profile(&self) -> Option<&Profile> {
        self.insight.as_ref()?.profile.as_ref()
    }
}
