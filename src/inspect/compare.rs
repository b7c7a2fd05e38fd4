//! Builds a program at several levels, and races the executables on one input.

use std::io;
use std::time::{Duration, Instant};

use super::race::{Behaviour, Finish, Stop, Track};
use super::remarks::{self, Remark};
use crate::backend::Level;
use crate::driver::{self, Emit, Options, Stages, Subject, front};
use crate::source::SourceFile;
use crate::typed::Program;

/// Unless told how many runs to make, stay within these while the time lasts.
const RUNS: (usize, usize) = (5, 25);
const TIME_FOR_RUNS: Duration = Duration::from_secs(2);
const TIMED_BUILDS: usize = 3;
const TIME_FOR_BUILDS: Duration = Duration::from_millis(500);
/// The usual order of speed. When one level has to be stopped, those after it are not tried.
const FASTEST_FIRST: [Level; 5] = [Level::O3, Level::O2, Level::Os, Level::O1, Level::O0];

pub struct Plan<'a> {
    pub program: &'a Program,
    pub source: &'a SourceFile,
    /// For every level; its own level is ignored.
    pub options: &'a Options,
    pub levels: &'a [Level],
    pub input: &'a [u8],
    pub runs: Option<usize>,
    pub timeout: Duration,
}

impl<'a> Plan<'a> {
    pub(super) fn subject(&self) -> Subject<'a> {
        Subject::Program(self.program.clone(), self.source)
    }

    pub(super) fn options_at(&self, level: Level) -> Options {
        Options { level, ..self.options.clone() }
    }
}

/// Told what is about to be done, at which level, and what share of that activity is over.
pub type Progress<'a> = &'a mut dyn FnMut(&'static str, Level, f64);

#[derive(Debug, thiserror::Error)]
pub enum CompareError {
    #[error(transparent)]
    Build(#[from] driver::Error),
    #[error("cannot run the program: {}", crate::os::reason(.0))]
    Run(#[from] io::Error),
}

pub struct Comparison {
    pub(super) entrants: Vec<Entrant>,
    /// The first run that ended, against which all others are held.
    pub(super) reference: Option<(Level, Behaviour)>,
}

pub(super) struct Entrant {
    pub level: Level,
    pub compile_time: Duration,
    /// The executable that ran, with its IR and assembly.
    pub stages: Stages,
    pub remarks: Vec<Remark>,
    pub run_times: Vec<Duration>,
    /// Of the runs in which the program timed itself.
    pub region_times: Vec<Duration>,
    pub stopped: Option<Stop>,
    /// What it did, if that was not what the reference did.
    pub deviation: Option<Behaviour>,
}

pub fn compare(plan: &Plan<'_>, progress: Progress<'_>) -> Result<Comparison, CompareError> {
    let share = |done: usize| done as f64 / plan.levels.len() as f64;
    // All timing of builds comes first, since remarks cost time and cannot be turned off again.
    let mut compile_times = Vec::new();
    for (done, &level) in plan.levels.iter().enumerate() {
        progress("timing the build", level, share(done));
        compile_times.push(time_build(plan, level)?);
    }
    let mut entrants = Vec::new();
    for (&level, compile_time) in plan.levels.iter().zip(compile_times) {
        progress("building", level, share(entrants.len()));
        let stages = driver::compile_stages(plan.subject(), &plan.options_at(level))?;
        let remarks = remarks::explain(&stages.account, plan.source);
        entrants.push(Entrant {
            level,
            compile_time,
            stages,
            remarks,
            run_times: Vec::new(),
            region_times: Vec::new(),
            stopped: None,
            deviation: None,
        });
    }
    let mut comparison = Comparison { entrants, reference: None };
    comparison.race(plan, progress)?;
    Ok(comparison)
}

/// From source text to linked executable. The best of a few, as the first also pays for starting LLVM.
fn time_build(plan: &Plan<'_>, level: Level) -> Result<Duration, driver::Error> {
    let (options, begun, mut best) = (plan.options_at(level), Instant::now(), Duration::MAX);
    for _ in (0..TIMED_BUILDS).take_while(|&done| done == 0 || begun.elapsed() < TIME_FOR_BUILDS) {
        let start = Instant::now();
        let program =
            front::analyze(plan.source, options.language).value.unwrap_or_else(|| plan.program.clone());
        driver::compile(Subject::Program(program, plan.source), &options, Emit::Executable)?;
        best = best.min(start.elapsed());
    }
    Ok(best)
}

impl Comparison {
    /// The levels take turns, so that a busy spell on the machine slows them all alike.
    fn race(&mut self, plan: &Plan<'_>, progress: Progress<'_>) -> io::Result<()> {
        let track = Track::new(plan.input, plan.timeout)?;
        let mut running: Vec<_> = self.entrants.iter_mut().collect();
        running.sort_by_key(|entrant| FASTEST_FIRST.iter().position(|&level| level == entrant.level));
        running.iter().try_for_each(|entrant| track.add(entrant.level.name(), &entrant.stages.executable))?;

        let (start, (least, most)) = (Instant::now(), plan.runs.map_or(RUNS, |runs| (runs, runs)));
        for round in (0..most).take_while(|&round| round < least || start.elapsed() < TIME_FOR_RUNS) {
            let mut still_running = running.len();
            for (position, entrant) in running.iter_mut().enumerate() {
                let rounds_done = round as f64 + position as f64 / still_running as f64;
                let time_used = start.elapsed().div_duration_f64(TIME_FOR_RUNS);
                progress(
                    "running",
                    entrant.level,
                    (rounds_done / least as f64).min(time_used.max(rounds_done / most as f64)),
                );
                match track.run(entrant.level.name())? {
                    Ok(Finish { behaviour, time, region_time }) => {
                        entrant.region_times.extend(region_time);
                        entrant.run_times.push(time);
                        match &self.reference {
                            None => self.reference = Some((entrant.level, behaviour)),
                            Some((_, reference)) if *reference != behaviour => {
                                entrant.deviation = Some(behaviour)
                            }
                            Some(_) => {}
                        }
                    }
                    Err(stop) => {
                        entrant.stopped = Some(stop);
                        still_running = position;
                        break;
                    }
                }
            }
            running.truncate(still_running);
        }
        Ok(())
    }
}
