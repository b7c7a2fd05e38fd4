//! Takes one program through the compiler under test, and through whatever runs its output.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, io};

use regex_lite::Regex;

use super::case::{Case, Expectation};
use super::template::{Files, OUTPUT, SOURCE};
use super::verdict::{Kind, Stage, Verdict};
use super::{Comparison, Error, Template};
use crate::backend::{self, Elf};
use crate::diagnostic::printable;
use crate::driver;
use crate::os::{self, Scratch, Transcript, run_confined};

/// A first link for another machine also compiles the runtime.
const LINK_TIMEOUT: Duration = Duration::from_secs(120);

pub struct Compiler {
    pub build: Template,
    pub run: Option<Template>,
    /// How the name of its output ends.
    pub suffix: String,
    /// The machine that its IR or assembly is for.
    pub target: Option<String>,
    /// What it prints when it refuses a program, if its status does not tell.
    pub refusal: Option<Regex>,
    pub comparison: Comparison,
    pub compares_status: bool,
    /// For compiling, and again for running.
    pub timeout: Duration,
}

/// Why a trial went no further.
enum Halt {
    Judged(Verdict),
    Failed(Error),
}

impl From<Verdict> for Halt {
    fn from(verdict: Verdict) -> Self {
        Halt::Judged(verdict)
    }
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Halt::Failed(error.into())
    }
}

impl Compiler {
    /// Fails now for a missing tool, which would otherwise fail every program.
    pub fn check_tools(&self) -> Result<(), Error> {
        if let (Some(target), None) = (&self.target, &self.run)
            && let Some(machine) = driver::cross_machine(target)?
        {
            machine.tool("gcc")?;
            machine.emulator()?;
        }
        Ok(())
    }

    /// The compiler sees only a copy of the source, in a folder of its own.
    pub fn judge(&self, case: &Case) -> Result<Verdict, Error> {
        let scratch = Scratch::new()?;
        let folder = scratch.path();
        let source = folder.join(&case.exercise.file_name);
        let mut output = source.with_extension("").into_os_string();
        output.push(&self.suffix);
        if output == source {
            output.push(".bin");
        }
        fs::write(&source, &case.exercise.text)?;
        match self.trial(case, &Files { source: &source, output: Path::new(&output), folder }) {
            Ok(mut verdict) | Err(Halt::Judged(mut verdict)) => {
                verdict.detail = verdict.detail.replace(&format!("{}/", folder.display()), "");
                Ok(verdict)
            }
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    fn trial(&self, case: &Case, files: &Files) -> Result<Verdict, Halt> {
        match (self.compile(&case.exercise.text, files), &case.expectation) {
            (Err(Halt::Judged(Verdict { kind: Kind::Refused, .. })), Expectation::Refusal(_)) => {
                Ok(Verdict::new(Kind::Passed, Stage::Compile, ""))
            }
            (Err(halt), _) => Err(halt),
            (Ok(()), Expectation::Refusal(error)) => {
                let verdict = Verdict::new(Kind::WronglyAccepted, Stage::Compile, "the program has an error");
                Ok(Verdict { detail: error.clone(), ..verdict })
            }
            (Ok(()), Expectation::Run { stdout, status }) => {
                let ran = self.execute(&case.exercise.input, files)?;
                Ok(self.assess(&ran, stdout, status.filter(|_| self.compares_status))?)
            }
        }
    }

    fn compile(&self, text: &[u8], files: &Files) -> Result<(), Halt> {
        let input = if self.build.mentions(SOURCE) { &[] } else { text };
        let compiled = start(&mut self.build.command(files), input, self.timeout)?;
        let status = Verdict::unless_ended(Stage::Compile, &compiled)?;
        if let Some(crash) = Verdict::of_relayed_crash(Stage::Compile, status) {
            return Err(crash.quoting(&compiled).into());
        }
        if !self.build.mentions(OUTPUT) && product(files).is_none() {
            fs::write(files.output, &compiled.stdout)?;
        }
        let complains = |pattern: &Regex| {
            [&compiled.stdout, &compiled.stderr]
                .iter()
                .any(|said| pattern.is_match(&String::from_utf8_lossy(said)))
        };
        let needs_product = self.run.as_ref().is_none_or(|run| run.mentions(OUTPUT));
        let reason = match status {
            0 if self.refusal.as_ref().is_some_and(complains) => "the compiler reported an error".to_owned(),
            0 if needs_product && product(files).is_none() => "the compiler wrote no output".to_owned(),
            0 => return Ok(()),
            _ => format!("the compiler exited with status {status}"),
        };
        Err(Verdict::new(Kind::Refused, Stage::Compile, reason).quoting(&compiled).into())
    }

    fn execute(&self, input: &[u8], files: &Files) -> Result<Transcript, Halt> {
        let mut command = match &self.run {
            Some(run) if !run.starts_output() => {
                return Ok(start(&mut run.command(files), input, self.timeout)?);
            }
            Some(run) => run.command(files),
            None => self.launcher(&product(files).unwrap_or_else(|| files.output.into()), files.folder)?,
        };
        run_confined(&mut command, input, self.timeout).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error.into(),
            _ => Verdict::new(
                Kind::InvalidCode,
                Stage::Run,
                format!("cannot start the program: {}", os::reason(&error)),
            )
            .into(),
        })
    }

    /// Tells by its contents what the compiler wrote, and links it if it is no executable.
    fn launcher(&self, product: &Path, folder: &Path) -> Result<Command, Halt> {
        let bytes = fs::read(product)?;
        let is_ir =
            || bytes.split(|&byte| byte == b'\n').any(|line| line.trim_ascii_start().starts_with(b"define "));
        let name = match Elf::of(&bytes) {
            Some(Elf::Object) => "output.o",
            None if bytes.starts_with(driver::BITCODE_MAGIC) => "output.bc",
            None if !bytes.starts_with(b"#!") => {
                if is_ir() {
                    "output.ll"
                } else {
                    "output.s"
                }
            }
            Some(Elf::Executable) | None => {
                fs::set_permissions(product, Permissions::from_mode(0o700))?;
                return Ok(backend::launcher(product, &bytes)?);
            }
        };
        let workshop = tempfile::tempdir_in(folder)?.keep();
        fs::write(workshop.join(name), &bytes)?;
        // In a process of its own, as faulty IR can crash LLVM.
        let mut link = Command::new(env::current_exe()?);
        link.current_dir(&workshop).env("TMPDIR", &workshop).args(["build", name, "-O0", "-o", "program"]);
        link.args(self.target.iter().map(|target| format!("--target={target}")));
        let linked = start(&mut link, &[], LINK_TIMEOUT)?;
        if Verdict::unless_ended(Stage::Link, &linked)? != 0 {
            return Err(Verdict::new(Kind::InvalidCode, Stage::Link, "the compiler's output does not link")
                .quoting(&linked)
                .into());
        }
        let executable = workshop.join("program");
        Ok(backend::launcher(&executable, &fs::read(&executable)?)?)
    }

    /// A `void main` may leave any status, so then the status only helps to explain wrong output.
    fn assess(&self, ran: &Transcript, stdout: &[u8], wanted: Option<i32>) -> Result<Verdict, Verdict> {
        let status = Verdict::unless_ended(Stage::Run, ran)?;
        let verdict = match (self.comparison.difference(stdout, &ran.stdout), wanted) {
            (Some(detail), _) => Verdict { detail, ..Verdict::new(Kind::WrongOutput, Stage::Run, "") },
            (None, Some(wanted)) if wanted != status => {
                Verdict::new(Kind::WrongStatus, Stage::Run, format!("expected {wanted}, but got {status}"))
            }
            (None, _) => return Ok(Verdict::new(Kind::Passed, Stage::Run, "")),
        };
        let crash = Verdict::of_relayed_crash(Stage::Run, status).filter(|_| wanted != Some(status));
        Ok(crash.unwrap_or(verdict).quoting(ran))
    }
}

fn start(command: &mut Command, input: &[u8], timeout: Duration) -> Result<Transcript, Error> {
    run_confined(command, input, timeout)
        .map_err(|error| Error::Start(printable(&command.get_program().to_string_lossy()), error))
}

/// The output that was asked for, or else what the compiler wrote beside the source: code for preference.
fn product(files: &Files) -> Option<PathBuf> {
    let written = fs::read_dir(files.folder).ok()?.flatten().map(|entry| entry.path());
    let has_content = |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    let is_code = |path: &Path| {
        path.extension().is_none_or(|suffix| ["ll", "bc", "s", "o", "out"].iter().any(|code| suffix == *code))
    };
    written
        .filter(|path| path != files.source)
        .filter(has_content)
        .min_by_key(|path| (path != files.output, !is_code(path), path.clone()))
}
