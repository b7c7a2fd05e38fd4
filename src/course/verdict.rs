//! What became of one program.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use serde::Serialize;

use super::comparison::clipped;
use crate::os::{End, MAX_OUTPUT_BYTES, Transcript};

const QUOTED_LINES: usize = 6;
/// A shell reports these as 128 and the signal.
const CRASH_SIGNALS: [i32; 6] =
    [libc::SIGILL, libc::SIGTRAP, libc::SIGABRT, libc::SIGBUS, libc::SIGFPE, libc::SIGSEGV];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Passed,
    /// Nothing says what the program should do.
    Skipped,
    WrongOutput,
    WrongStatus,
    Crash,
    Timeout,
    TooMuchOutput,
    Refused,
    WronglyAccepted,
    /// What the compiler wrote cannot be assembled, linked or started.
    InvalidCode,
}

impl Kind {
    pub fn is_failure(self) -> bool {
        !matches!(self, Kind::Passed | Kind::Skipped)
    }

    pub fn words(self) -> &'static str {
        match self {
            Kind::Passed => "passed",
            Kind::Skipped => "skipped",
            Kind::WrongOutput => "wrong output",
            Kind::WrongStatus => "wrong exit status",
            Kind::Crash => "crash",
            Kind::Timeout => "time-out",
            Kind::TooMuchOutput => "too much output",
            Kind::Refused => "refused",
            Kind::WronglyAccepted => "wrongly accepted",
            Kind::InvalidCode => "invalid code",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Compile,
    Link,
    Run,
}

#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    #[serde(rename = "verdict")]
    pub kind: Kind,
    pub stage: Stage,
    /// One line.
    pub message: String,
    /// A diff, or what the command said. Each line is ended.
    pub detail: String,
}

impl Verdict {
    pub fn new(kind: Kind, stage: Stage, message: impl Into<String>) -> Self {
        Self { kind, stage, message: message.into(), detail: String::new() }
    }

    pub fn headline(&self) -> String {
        let separator = if self.message.is_empty() { "" } else { ": " };
        format!("{}{separator}{}", self.kind.words(), self.message)
    }

    /// Adds the start of a command's standard error or, at a stage whose output is no result, of that.
    pub fn quoting(mut self, transcript: &Transcript) -> Self {
        let use_stdout = transcript.stderr.trim_ascii().is_empty() && self.stage != Stage::Run;
        let said = String::from_utf8_lossy(if use_stdout { &transcript.stdout } else { &transcript.stderr });
        let lines = said.lines().filter(|line| !line.trim().is_empty()).take(QUOTED_LINES);
        self.detail.extend(lines.map(|line| clipped(line) + "\n"));
        self
    }

    /// Gives the status of a command that came to its own end, or else the verdict on it.
    pub fn unless_ended(stage: Stage, transcript: &Transcript) -> Result<i32, Verdict> {
        let who = stage.subject();
        let verdict = match transcript.end {
            End::TimedOut => Verdict::new(Kind::Timeout, stage, format!("{who} did not end in time")),
            End::TooMuchOutput => Verdict::new(
                Kind::TooMuchOutput,
                stage,
                format!("{who} printed over {} MiB", MAX_OUTPUT_BYTES >> 20),
            ),
            End::Exited(status) => match status.code() {
                Some(code) => return Ok(code),
                None => Verdict::new(Kind::Crash, stage, format!("{who} was ended by {status}")),
            },
        };
        Err(verdict.quoting(transcript))
    }

    /// The verdict, if this status is how a script reports a crash of what it ran.
    pub fn of_relayed_crash(stage: Stage, status: i32) -> Option<Verdict> {
        let signal = CRASH_SIGNALS.into_iter().find(|signal| status == 128 + signal)?;
        Some(Verdict::new(
            Kind::Crash,
            stage,
            format!("{} was ended by {}", stage.subject(), ExitStatus::from_raw(signal)),
        ))
    }

    /// Whether two failures look like one fault. Complaints may differ in their numbers and in what they quote.
    pub fn is_like(&self, other: &Verdict) -> bool {
        let same_cause = match self.kind {
            Kind::Crash => self.message == other.message,
            Kind::Refused | Kind::InvalidCode => gist(&self.detail) == gist(&other.detail),
            _ => true,
        };
        (self.kind, self.stage) == (other.kind, other.stage) && same_cause
    }
}

impl Stage {
    fn subject(self) -> &'static str {
        match self {
            Stage::Compile => "the compiler",
            Stage::Link => "the linker",
            Stage::Run => "the program",
        }
    }
}

/// The first few plain words of a complaint.
fn gist(detail: &str) -> Vec<&str> {
    let words = detail
        .lines()
        .next()
        .unwrap_or_default()
        .split_whitespace()
        .map(|word| word.trim_end_matches([':', ',', ';']));
    words.filter(|word| word.len() > 1 && word.chars().all(char::is_alphabetic)).take(QUOTED_LINES).collect()
}
