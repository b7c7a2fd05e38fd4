//! The optimiser's remarks on the saved text, as hints at the ends of their lines.
//!
//! They come from `cminus build --remarks` in another process, which can neither delay typing nor, should LLVM
//! crash, end the server.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Sender;

use serde::Deserialize;
use serde_json::{Value, json};

use super::Event;
use super::snapshot::Snapshot;
use crate::dialect::Dialect;
use crate::sema::Checks;
use crate::source::{Change, SourceFile, Span};

/// A hint shows so many of its line's remarks; its tooltip has them all.
const SHOWN: usize = 2;

#[derive(Default)]
pub struct Hints {
    /// The text that the remarks are about.
    saved: Option<SourceFile>,
    remarks: Vec<Remark>,
    job: Option<Job>,
}

#[derive(Deserialize)]
struct Remark {
    line: u32,
    pass: String,
    done: bool,
    message: String,
}

/// Dropping it ends the process.
struct Job(Child);

impl Drop for Job {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Finished {
    pub uri: String,
    process: u32,
    saved: SourceFile,
    remarks: Vec<Remark>,
}

impl Hints {
    /// Gives up on any earlier save.
    pub fn start(
        &mut self,
        uri: &str,
        text: &str,
        dialect: Dialect,
        checks: Checks,
        events: &Sender<Event>,
    ) -> io::Result<()> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args([
            "build",
            "-",
            "--emit",
            "llvm-ir",
            "-o",
            "-",
            "-w",
            "--remarks",
            "--error-format",
            "json",
        ]);
        command.args(["--dialect", dialect.name(), "--checks", checks.name(), "--no-strict"]);
        // The settings of the editor's own folder have nothing to do with this file.
        command.current_dir("/");
        let Job(child) = self.job.insert(Job(command
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()?));
        let (Some(mut input), Some(mut report)) = (child.stdin.take(), child.stderr.take()) else {
            return Ok(());
        };
        let (uri, process, saved, events) =
            (uri.to_owned(), child.id(), SourceFile::from_text("", text), events.clone());
        let collect = move || {
            // A compiler that has failed or been ended has no remarks.
            let _ = input.write_all(saved.text().as_bytes());
            drop(input);
            let mut lines = String::new();
            let _ = report.read_to_string(&mut lines);
            let remarks = lines.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
            let _ = events.send(Event::Remarks(Finished { uri, process, saved, remarks }));
        };
        std::thread::Builder::new().spawn(collect).map(drop)
    }

    /// Says whether these are the remarks of the latest save.
    pub fn accept(&mut self, finished: Finished) -> bool {
        let is_latest = self.job.take_if(|Job(child)| child.id() == finished.process).is_some();
        if is_latest {
            (self.saved, self.remarks) = (Some(finished.saved), finished.remarks);
        }
        is_latest
    }

    /// A hint moves with its line, and goes if the line lies among the edits since the save.
    pub fn within(&self, snapshot: &Snapshot, wanted: Span) -> Value {
        let Some(saved) = &self.saved else { return json!([]) };
        let change = Change::between(saved.text(), snapshot.source.text());
        let hint = |remarks: &[Remark]| {
            let line = match saved.line_span(remarks[0].line) {
                line if line.end <= change.start => line,
                line if change.is_before(line.start) => change.moved(line),
                _ => return None,
            };
            let sentences: Vec<_> =
                remarks.iter().map(|remark| remark.message.as_str()).take(SHOWN).collect();
            let more = if remarks.len() > SHOWN { "; ..." } else { "" };
            let in_full = |remark: &Remark| {
                format!(
                    "{}: {} [{}]",
                    if remark.done { "done" } else { "missed" },
                    remark.message,
                    remark.pass
                )
            };
            (line.start <= wanted.end && wanted.start <= line.end).then(|| {
                json!({
                    "position": snapshot.range(line).end,
                    "label": sentences.join("; ") + more,
                    "tooltip": remarks.iter().map(in_full).collect::<Vec<_>>().join("\n"),
                    "paddingLeft": true,
                })
            })
        };
        self.remarks.chunk_by(|first, second| first.line == second.line).filter_map(hint).collect()
    }
}
