//! Runs an executable once, against the clock or to count it, and stops it if it does not end.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::timers;
use crate::backend::Counts;
use crate::driver::CountingBuild;
use crate::os::{Scratch, Supervised, Tally, shell_status};

/// The most that a compared program may read or print.
pub const MAX_STREAM_BYTES: u64 = 256 << 20;

/// A run with counters in it may take this many times as long.
const COUNTING_ALLOWANCE: u32 = 5;

/// All that can be seen of a run from outside.
#[derive(PartialEq, Eq)]
pub struct Behaviour {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: u8,
}

impl Behaviour {
    pub fn has_result_of(&self, other: &Behaviour) -> bool {
        self.status == other.status && self.stdout == other.stdout
    }
}

/// A run that came to its end with counters in it.
pub struct CountedRun {
    pub behaviour: Behaviour,
    pub counts: Vec<Counts>,
}

impl CountedRun {
    pub fn instructions(&self) -> u64 {
        self.counts.iter().flat_map(|function| &function.instructions).sum()
    }
}

/// A run that came to its end.
pub struct Finish {
    pub behaviour: Behaviour,
    pub time: Duration,
    /// The total of the regions that the program itself timed.
    pub region_time: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    Timeout,
    TooMuchOutput,
}

/// Holds the files of a series of runs on one input.
pub struct Track {
    scratch: Scratch,
    tally: Tally,
    timeout: Duration,
}

impl Track {
    pub fn new(input: &[u8], timeout: Duration) -> io::Result<Self> {
        let scratch = Scratch::new()?;
        fs::write(scratch.path().join("input"), input)?;
        Ok(Self { scratch, tally: Tally::new()?, timeout })
    }

    /// For builds that are to be counted here.
    pub fn descriptor(&self) -> i32 {
        self.tally.descriptor()
    }

    pub fn add(&self, name: &str, executable: &[u8]) -> io::Result<PathBuf> {
        self.scratch.write_executable(name, executable)
    }

    /// `None` if it had to be stopped, or its counters did not reach us.
    pub fn count(&self, build: &CountingBuild) -> io::Result<Option<CountedRun>> {
        self.tally.clear(build.counters.length)?;
        let executable = self.add("counted", &build.executable)?;
        let finish = self.run_within(&executable, self.timeout.saturating_mul(COUNTING_ALLOWANCE))?;
        fs::remove_file(executable)?;
        let counts = build.counters.interpret(&self.tally.read(build.counters.length)?);
        let run = finish.ok().map(|finish| CountedRun { behaviour: finish.behaviour, counts });
        Ok(run.filter(|run| run.instructions() > 0))
    }

    pub fn run(&self, executable: &Path) -> io::Result<Result<Finish, Stop>> {
        self.run_within(executable, self.timeout)
    }

    fn run_within(&self, executable: &Path, timeout: Duration) -> io::Result<Result<Finish, Stop>> {
        let folder = self.scratch.path();
        let (output, output_end) = io::pipe()?;
        let mut command = Command::new(executable);
        command.stdin(File::open(folder.join("input"))?).stderr(File::create(folder.join("errors"))?);
        command.stdout(output_end);
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut bytes = Vec::new();
            let _ = sender.send(output.take(MAX_STREAM_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes));
        })?;

        let start = Instant::now();
        // `Supervised::program` would copy this whole process first, and that would count as run time.
        let child = Supervised::tool(&mut command)?;
        child.limit_cpu_time(timeout);
        // With our copy of the pipe closed, the output ends exactly when the program does.
        drop(command);
        let Ok(stdout) = receiver.recv_timeout(timeout) else { return Ok(Err(Stop::Timeout)) };
        let stdout = stdout?;
        if stdout.len() as u64 > MAX_STREAM_BYTES {
            return Ok(Err(Stop::TooMuchOutput));
        }
        let status = shell_status(child.wait()?);
        let time = start.elapsed();

        let stderr = String::from_utf8_lossy(&fs::read(folder.join("errors"))?).into_owned();
        let region_time = timers::total(&stderr);
        let behaviour = Behaviour { stdout, stderr: timers::without_report(&stderr), status };
        Ok(Ok(Finish { behaviour, time, region_time }))
    }
}
