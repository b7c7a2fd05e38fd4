//! What the integration tests share: a scratch folder, and running a command within a time limit.

#![allow(dead_code, reason = "each test binary uses a part of this")]

use std::fmt;
use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;
use wait_timeout::ChildExt;

pub const LEVELS: [&str; 5] = ["-O0", "-O1", "-O2", "-O3", "-Os"];

/// Only there to turn a hang into a failure.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// More output than this is not read.
const MAX_OUTPUT_BYTES: u64 = 64 << 20;

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn compiler() -> PathBuf {
    std::env::var_os("CMINUS_UNDER_TEST").unwrap_or_else(|| env!("CARGO_BIN_EXE_cminus").into()).into()
}

/// A folder to work in, with a folder for temporary files of its own.
pub struct Sandbox {
    work: TempDir,
    temporary: TempDir,
}

impl Sandbox {
    pub fn new() -> Self {
        let [work, temporary] = [(); 2].map(|()| TempDir::new().expect("a temporary folder can be made"));
        Self { work, temporary }
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.work.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).expect("a file can be written");
    }

    /// Writes a shell script that can be run.
    pub fn write_script(&self, name: &str, body: &str) {
        // Were this process to hold the file open, a child of another test could inherit it and keep it busy.
        let mut write = self.command("sh");
        write.args(["-c", r#"cat >"$0" && chmod +x "$0""#, name]);
        Outcome::of(&mut write, &format!("#!/bin/sh\n{body}\n")).succeeds();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into_owned()
    }

    pub fn files(&self) -> Vec<String> {
        names_in(self.work.path())
    }

    pub fn temporary_files(&self) -> Vec<String> {
        names_in(self.temporary.path())
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.work.path()).env("TMPDIR", self.temporary.path());
        command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        command
    }

    pub fn cminus(&self) -> Command {
        self.command(compiler())
    }

    /// Runs the compiler with no input, on arguments that spaces separate.
    pub fn run(&self, arguments: &str) -> Outcome {
        self.run_on(arguments, "")
    }

    pub fn run_on(&self, arguments: &str, stdin: &str) -> Outcome {
        Outcome::of(self.cminus().args(arguments.split_whitespace()), stdin)
    }

    /// Runs a line of bash, in which `cminus` is the compiler. A pipeline fails if any part of it does.
    pub fn shell(&self, line: &str) -> Outcome {
        let script = format!(r#"set -o pipefail; cminus() {{ "$0" "$@"; }}; {line}"#);
        Outcome::of(self.command("bash").args(["-c", &script]).arg(compiler()), "")
    }

    /// Runs an executable in the folder.
    pub fn execute(&self, name: &str, stdin: &str) -> Outcome {
        Outcome::of(&mut self.command(self.path(name)), stdin)
    }
}

/// The names that `-fno-NAME` takes, in the order in which they run.
pub fn transformations() -> Vec<String> {
    let refusal = Sandbox::new().run("- --disable=?").stderr;
    let (_, list) = refusal.split_once("possible values:").expect("the transformations are listed");
    list.split(']').take(1).flat_map(|list| list.split(',')).map(|name| name.trim().to_owned()).collect()
}

/// Sorted.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .expect("a folder can be listed");
    let mut names: Vec<_> =
        entries.iter().map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}

#[derive(Debug)]
pub struct Outcome {
    /// `None` after a signal or a hang.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command, stdin: &str) -> Self {
        Self::of_bytes(command, stdin.as_bytes())
    }

    /// The streams are files, so that no pipe can fill up.
    pub fn of_bytes(command: &mut Command, stdin: &[u8]) -> Self {
        let [mut input, output, errors] =
            [(); 3].map(|()| tempfile::tempfile().expect("a temporary file can be made"));
        input.write_all(stdin).and_then(|()| input.rewind()).expect("the input can be written");
        let share = |file: &File| file.try_clone().expect("a file can be shared");
        command.stdin(input).stdout(share(&output)).stderr(share(&errors));
        let mut child = command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        let status = child.wait_timeout(PATIENCE).expect("a child can be awaited");
        if status.is_none() {
            child.kill().and_then(|()| child.wait()).expect("a child can be stopped");
        }
        Self {
            status: status.and_then(|status| status.code()),
            stdout: contents(output),
            stderr: contents(errors),
        }
    }

    /// Says how the outcome differs from this output and status, with these texts on standard error.
    pub fn check(&self, stdout: &str, status: i32, stderr: &[impl AsRef<str>]) -> Result<(), String> {
        if self.stdout != stdout {
            let (wanted, got) = (stdout.split_inclusive('\n'), self.stdout.split_inclusive('\n'));
            let line = wanted.clone().zip(got.clone()).take_while(|(wanted, got)| wanted == got).count();
            let [wanted, got] = [wanted, got].map(|mut lines| lines.nth(line).unwrap_or_default());
            return Err(format!("line {} of the output is {got:?}, not {wanted:?}; {self}", line + 1));
        }
        self.check_messages(status, stderr)
    }

    pub fn check_messages(&self, status: i32, stderr: &[impl AsRef<str>]) -> Result<(), String> {
        if self.status != Some(status) {
            return Err(format!("expected status {status}, but got {self}"));
        }
        match stderr.iter().find(|text| !self.stderr.contains(text.as_ref())) {
            Some(missing) => {
                Err(format!("expected {:?} on standard error, but got {self}", missing.as_ref()))
            }
            None => Ok(()),
        }
    }

    /// The name and line of all that `--remarks --error-format json` reported as done.
    pub fn optimizations(&self) -> impl Iterator<Item = (String, u64)> {
        let messages =
            self.stderr.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
        messages
            .filter(|said| said["done"] == true)
            .filter_map(|said| Some((said["pass"].as_str()?.to_owned(), said["line"].as_u64()?)))
    }

    /// Asserts success and returns the output.
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert_eq!(self.status, Some(0), "{self}");
        self.stdout
    }

    /// Asserts a status and a text on standard error.
    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        assert_eq!(self.check_messages(status, &[message]), Ok(()));
    }

    /// Asserts status 1 and a single line on standard error, which holds this text.
    #[track_caller]
    pub fn fails_in_one_line(&self, message: &str) {
        self.fails(1, message);
        assert!(self.stderr.starts_with("cminus: error: ") && self.stderr.lines().count() == 1, "{self}");
    }
}

/// Polls until `found` gives something.
#[track_caller]
pub fn eventually<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = found() {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.status {
            Some(status) => write!(out, "status {status}")?,
            None => write!(out, "a signal or a hang")?,
        }
        write!(out, ", standard error:\n{:.2000}", self.stderr)
    }
}

fn contents(mut file: File) -> String {
    let mut bytes = vec![];
    file.rewind()
        .and_then(|()| file.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes))
        .expect("output can be read");
    String::from_utf8_lossy(&bytes).into_owned()
}
