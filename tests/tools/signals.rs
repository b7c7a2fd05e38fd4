//! However the compiler is ended, it leaves no file and no process behind.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};

use crate::support::{Sandbox, eventually};
use crate::{ENDLESS, with_gcd};

const SIGNALS: [(&str, i32); 2] = [("INT", 2), ("TERM", 15)];

/// Killed when dropped, so that a failing test leaves nothing running.
pub struct Running(pub Child);

impl Running {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        // A shell has its background jobs ignore Ctrl-C, and the tests may be one.
        let mut command = sandbox.command("env");
        command.arg("--default-signal").arg(crate::support::compiler()).args(arguments.split(' '));
        Self(command.env("CC", "./linker").stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// Waits for a child of this name, and gives its id.
    fn child_named(&self, name: &str) -> String {
        eventually(name, || {
            let threads = fs::read_dir(format!("/proc/{}/task", self.0.id())).ok()?;
            let children: String = threads
                .filter_map(|thread| fs::read_to_string(thread.ok()?.path().join("children")).ok())
                .collect();
            let is_wanted = |id: &&str| {
                fs::read_to_string(format!("/proc/{id}/comm")).is_ok_and(|found| found.trim() == name)
            };
            children.split_whitespace().find(is_wanted).map(str::to_owned)
        })
    }

    pub fn end_with(&mut self, signal: &str) -> ExitStatus {
        assert!(
            Command::new("sh")
                .arg("-c")
                .arg(format!("kill -{signal} {}", self.0.id()))
                .status()
                .unwrap()
                .success()
        );
        eventually("the compiler to end", || self.0.try_wait().unwrap())
    }

    fn said(&mut self) -> String {
        let mut text = String::new();
        self.0.stderr.take().unwrap().read_to_string(&mut text).unwrap();
        text
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// An orphan that nobody has collected yet counts as ended.
fn assert_ends(process: &str) {
    let is_running =
        || fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|state| !state.contains(") Z "));
    eventually("a child to end", || (!is_running()).then_some(()));
}

#[test]
fn interrupting_run_or_compare_ends_the_program() {
    let commands = [
        ("run endless.cm", "program"),
        ("compare endless.cm --levels 1 --input /dev/null --timeout 600", "O1"),
    ];
    for ((arguments, program), (signal, number)) in
        commands.into_iter().flat_map(|command| SIGNALS.map(|signal| (command, signal)))
    {
        let sandbox = Sandbox::with("endless.cm", ENDLESS);
        sandbox.write_script("linker", "exec cc \"$@\"");
        let mut compiler = Running::start(&sandbox, arguments);
        let program = compiler.child_named(program);
        assert_eq!(compiler.end_with(signal).signal(), Some(number), "{arguments}");
        assert_ends(&program);
        assert_eq!(compiler.said(), "", "{arguments}");
        assert!(sandbox.temporary_files().is_empty(), "{arguments}");
    }
}

#[test]
fn even_killing_run_ends_the_program() {
    let sandbox = Sandbox::with("endless.cm", ENDLESS);
    sandbox.write_script("linker", "exec cc \"$@\"");
    let mut compiler = Running::start(&sandbox, "run endless.cm");
    let program = compiler.child_named("program");
    eventually("the folder to go", || sandbox.temporary_files().is_empty().then_some(()));
    compiler.end_with("KILL");
    assert_ends(&program);
}

#[test]
fn interrupting_a_link_ends_the_linker_and_its_children() {
    for (signal, number) in SIGNALS {
        let sandbox = with_gcd();
        let note = sandbox.path("sleeper");
        sandbox.write_script(
            "linker",
            &format!(": >\"$TMPDIR/litter\"; sleep 600 & echo $! >'{}'; wait", note.display()),
        );
        let mut compiler = Running::start(&sandbox, "gcd.cm --linker cc");
        let sleeper =
            eventually("the linker", || fs::read_to_string(&note).ok().filter(|id| id.ends_with('\n')));
        assert_eq!(compiler.end_with(signal).signal(), Some(number));
        assert_ends(sleeper.trim());
        assert!(sandbox.temporary_files().is_empty());
        assert_eq!(sandbox.files(), ["gcd.cm", "linker", "sleeper"]);
    }
}

#[test]
fn a_crash_is_reported_as_the_compilers_fault() {
    for signal in ["SEGV", "ABRT"] {
        let sandbox = Sandbox::new();
        let mut compiler = Running::start(&sandbox, "check -");
        // The second thread starts after the handlers are in place, and then waits for the source.
        let threads = format!("/proc/{}/task", compiler.0.id());
        eventually("the compiler to start", || (fs::read_dir(&threads).ok()?.count() > 1).then_some(()));
        assert_eq!(compiler.end_with(signal).code(), Some(101));
        let said = compiler.said();
        assert!(
            said.starts_with("cminus: internal error: ")
                && said.contains("a fault in cminus, not in your program"),
            "{said}"
        );
    }
}
