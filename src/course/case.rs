//! A program with its input, and what a right compiler makes of it.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use super::examine::{QUICK, examine};
use super::{Comparison, Error};
use crate::diagnostic::{self, Format};
use crate::driver::front::{self, Analysis, Language, Settings, Warnings};
use crate::driver::{self, Emit, Options, Subject};
use crate::os::{End, Scratch, run_confined};
use crate::reference::interpret::Behaviour;
use crate::source::SourceFile;
use crate::typed::{Program, Type};

const INPUT_COMMENT: &str = "/* input:";
const FAULT_STATUS: i32 = 70;

#[derive(Clone)]
pub struct Exercise {
    pub file_name: OsString,
    pub text: Vec<u8>,
    pub input: Vec<u8>,
    pub settings: Settings,
}

#[derive(Clone)]
pub enum Expectation {
    /// With our own messages.
    Refusal(String),
    /// There is no status if `main` has no result.
    Run { stdout: Vec<u8>, status: Option<i32> },
}

#[derive(Clone)]
pub struct Case {
    pub exercise: Exercise,
    pub expectation: Expectation,
}

/// The contents of the file that has a program's name and another suffix, if there is one.
pub fn companion(program: &Path, suffix: &str) -> Result<Option<Vec<u8>>, Error> {
    let path = program.with_extension(suffix);
    match fs::read(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        read => Ok(Some(read.map_err(|error| driver::Error::Read(path, error))?)),
    }
}

impl Exercise {
    /// The input is `NAME.in`, or else what a comment from [`Self::input_comment`] holds.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = driver::read_limited(path)?;
        let commented = || {
            let text = String::from_utf8_lossy(&text);
            Some(text.rsplit_once(INPUT_COMMENT)?.1.split_once("*/")?.0.trim().as_bytes().to_vec())
        };
        let input = companion(path, "in")?.or_else(commented).unwrap_or_default();
        Ok(Self {
            file_name: path.file_name().unwrap_or_default().into(),
            text,
            input,
            settings: Settings::of_file(path)?,
        })
    }

    /// The flags, with the settings where they are silent. Every check stays, to find the programs that fault.
    pub fn language(&self, flags: Language) -> Language {
        let strict = flags.strict || self.settings.strict == Some(true);
        Language { dialect: flags.dialect.or(self.settings.dialect), strict, ..flags }
    }

    /// Keeps the input with a program that goes to standard output.
    pub fn input_comment(input: &str) -> String {
        format!("{INPUT_COMMENT} {} */\n", Vec::from_iter(input.split_whitespace()).join(" "))
    }

    pub fn source(&self) -> SourceFile {
        SourceFile::decode(&self.file_name.to_string_lossy(), &self.text)
    }

    /// `recorded` is the `.out` file. The inner error says why nothing can be expected.
    pub fn expectation(
        &self,
        recorded: Option<Vec<u8>>,
        language: Language,
        timeout: Duration,
    ) -> Result<Result<Expectation, String>, Error> {
        let source = self.source();
        let analysis = front::analyze(&source, Language { warnings: Warnings::Hide, ..language });
        let Some(program) = &analysis.value else {
            // A course that has recorded an output knows its own language better.
            return Ok(Ok(match recorded.filter(|stdout| !stdout.is_empty()) {
                Some(stdout) => Expectation::Run { stdout, status: None },
                None => Expectation::refusal(&analysis, &source),
            }));
        };
        let Some(stdout) = recorded else { return self.run_own_build(program, &source, timeout) };
        if !has_status(program) {
            return Ok(Ok(Expectation::Run { stdout, status: None }));
        }
        let own = match examine(program, analysis.dialect, &source, &self.input, QUICK)
            .filter(|run| run.fault.is_none())
        {
            Some(behaviour) => Ok(Expectation::of(&behaviour, program)),
            None => self.run_own_build(program, &source, timeout)?,
        };
        Ok(Ok(match own {
            Ok(Expectation::Run { stdout: own, status: Some(status) })
                if ends_in_status(&stdout, &own, status) =>
            {
                Expectation::Run { stdout: own, status: Some(status) }
            }
            Ok(Expectation::Run { status, .. }) => Expectation::Run { stdout, status },
            _ => Expectation::Run { stdout, status: None },
        }))
    }

    pub(super) fn run_own_build(
        &self,
        program: &Program,
        source: &SourceFile,
        timeout: Duration,
    ) -> Result<Result<Expectation, String>, Error> {
        let executable = driver::compile(
            Subject::Program(program.clone(), source),
            &Options::default(),
            Emit::Executable,
        )?;
        let folder = Scratch::new()?;
        let ran = run_confined(
            &mut std::process::Command::new(folder.write_executable("program", &executable)?),
            &self.input,
            timeout,
        )?;
        let said = String::from_utf8_lossy(&ran.stderr);
        Ok(match ran.end {
            End::Exited(status) if status.code() == Some(FAULT_STATUS) && said.contains("runtime error") => {
                Err(format!("it faults: {}", diagnostic::printable(said.trim_end())))
            }
            End::Exited(status) => Ok(Expectation::Run {
                stdout: ran.stdout,
                status: status.code().filter(|_| has_status(program)),
            }),
            End::TimedOut => Err("it does not end in time, even when cminus compiles it".into()),
            End::TooMuchOutput => Err("it prints too much, even when cminus compiles it".into()),
        })
    }
}

impl Expectation {
    pub(super) fn of(behaviour: &Behaviour, program: &Program) -> Self {
        Expectation::Run {
            stdout: stream_bytes(&behaviour.stdout),
            status: has_status(program).then_some(behaviour.status),
        }
    }

    pub(super) fn refusal(analysis: &Analysis<Program>, source: &SourceFile) -> Self {
        let errors: Vec<_> =
            analysis.diagnostics.iter().filter(|found| found.code().is_error()).take(1).cloned().collect();
        let shown = if errors.is_empty() { &analysis.diagnostics } else { &errors };
        Expectation::Refusal(diagnostic::render(shown, source, Format::Short, false))
    }
}

/// The bytes that one of the interpreter's streams stands for.
pub fn stream_bytes(stream: &str) -> Vec<u8> {
    stream.chars().map(|character| character as u8).collect()
}

fn has_status(program: &Program) -> bool {
    program.functions[program.main.0].result != Type::Void
}

/// The SysY contest's `.out` files have the exit status as their last line.
fn ends_in_status(recorded: &[u8], stdout: &[u8], status: i32) -> bool {
    let newline = if stdout.is_empty() || stdout.ends_with(b"\n") { "" } else { "\n" };
    Comparison::Lines
        .difference(recorded, &[stdout, format!("{newline}{status}").as_bytes()].concat())
        .is_none()
}
