//! Runs every case in `tests/cases/*.toml`, and every example that has its output beside it.
//! `docs/testing.md` describes the keys of a case.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use libtest_mimic::{Arguments, Trial};
use serde::Deserialize;
use support::{LEVELS, Outcome, Sandbox, names_in, repository};

/// The passes that make remarks but are not ours, and so have no `-fno-NAME`.
const LLVM_REMARKS: [&str; 3] = ["inline", "loop-vectorize", "licm"];

const OTHER_MACHINES: [&str; 3] = ["aarch64", "riscv64", "mipsel"];
/// One listed case in so many also runs on the other machines, as every example does.
const EMULATED_SHARE: usize = 25;

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    source: String,
    file: Option<String>,
    encoding: Option<String>,
    files: BTreeMap<String, String>,
    flags: String,
    errors: Option<Vec<u32>>,
    emit: Option<String>,
    says: Vec<String>,
    quiet: bool,
    remarks: Vec<String>,
    no_remarks: Vec<String>,
    native: bool,
    stdin: String,
    stdin_encoding: Option<String>,
    stdout: String,
    status: i32,
    fault: Vec<String>,
}

impl Case {
    fn file(&self) -> &str {
        self.file.as_deref().unwrap_or("case.cm")
    }

    /// Whether it is a source program that runs, and asks for no particular machine.
    fn is_portable(&self) -> bool {
        let names_machine = ["-march", "--target", "--linker"].iter().any(|flag| self.flags.contains(flag));
        // Not every machine can probe its stack.
        let overflows = self.fault.iter().any(|text| text.contains("stack"));
        self.errors.is_none()
            && self.emit.is_none()
            && !self.file().ends_with(".ll")
            && !names_machine
            && !overflows
    }

    fn check_on(&self, machine: &str) -> Result<(), String> {
        let sandbox = self.sandbox()?;
        let mut run = sandbox.cminus();
        run.args(["run", self.file(), "--target", machine]).args(self.flags.split_whitespace());
        Outcome::of_bytes(&mut run, &self.input()?).check(&self.stdout, self.status, &self.fault)
    }

    fn input(&self) -> Result<Vec<u8>, String> {
        encode(&self.stdin, self.stdin_encoding.as_deref().unwrap_or("utf-8"))
    }

    fn sandbox(&self) -> Result<Sandbox, String> {
        let sandbox =
            Sandbox::with(self.file(), encode(&self.source, self.encoding.as_deref().unwrap_or("utf-8"))?);
        for (name, text) in &self.files {
            sandbox.write(name, text);
        }
        Ok(sandbox)
    }

    fn check(&self) -> Result<(), String> {
        let sandbox = self.sandbox()?;
        let compile = |command: &str, more: &str| {
            let options = self.flags.split_whitespace().chain(more.split_whitespace());
            Outcome::of(sandbox.cminus().args([command, self.file()]).args(options), "")
        };
        if let Some(lines) = &self.errors {
            return self.check_refusal(lines, &compile("check", "--error-format short"));
        }
        if let Some(kind) = &self.emit {
            let emitted = compile("build", &format!("--emit {kind} -o -"));
            return self
                .check_messages(&emitted, 0)
                .and_then(|()| emitted.check(&self.stdout, 0, &self.says));
        }
        let stdin = self.input()?;
        let build_and_run = |options: &str| {
            let built = compile("build", &format!("{options} -o program"));
            built
                .check_messages(0, &[""; 0])
                .and_then(|()| {
                    Outcome::of_bytes(&mut sandbox.command(sandbox.path("program")), &stdin).check(
                        &self.stdout,
                        self.status,
                        &self.fault,
                    )
                })
                .map_err(|problem| format!("{options}: {problem}"))
                .map(|()| built)
        };
        for level in LEVELS {
            self.check_messages(&build_and_run(level)?, 0)
                .map_err(|problem| format!("{level}: {problem}"))?;
        }
        if self.remarks.is_empty() && self.no_remarks.is_empty() && !self.native {
            return Ok(());
        }
        build_and_run("-O3 -march=native")?;
        self.check_remarks(|options| build_and_run(&format!("-O3 --remarks --error-format json {options}")))
    }

    fn check_messages(&self, compiled: &Outcome, status: i32) -> Result<(), String> {
        if self.quiet && !compiled.stderr.is_empty() {
            return Err(format!("expected no message, but got {compiled}"));
        }
        compiled.check_messages(status, &self.says)
    }

    fn check_refusal(&self, expected: &[u32], checked: &Outcome) -> Result<(), String> {
        let line_of =
            |message: &str| message.split_once(": error")?.0.rsplit(':').nth(1)?.parse::<u32>().ok();
        let lines: BTreeSet<_> = checked.stderr.lines().filter_map(line_of).collect();
        if !expected.is_empty() && !lines.iter().eq(expected) {
            return Err(format!("expected errors on lines {expected:?}, but got {checked}"));
        }
        self.check_messages(checked, 1)
    }

    fn check_remarks(&self, build_and_run: impl Fn(&str) -> Result<Outcome, String>) -> Result<(), String> {
        let expect = |built: &Outcome, subject: &str, wanted: bool| match (fired(built, subject), wanted) {
            (true, false) => Err(format!("{subject} should not fire, but got {built}")),
            (false, true) => Err(format!("{subject} should fire, but got {built}")),
            _ => Ok(()),
        };
        let built = build_and_run("")?;
        self.remarks.iter().try_for_each(|subject| expect(&built, subject, true))?;
        self.no_remarks.iter().try_for_each(|subject| expect(&built, subject, false))?;
        // This also refuses a misspelt name, which would otherwise never fire and so always pass.
        let names: BTreeSet<_> =
            self.remarks.iter().chain(&self.no_remarks).map(|subject| name_and_line(subject).0).collect();
        let mut own = names.into_iter().filter(|name| !LLVM_REMARKS.contains(name));
        own.try_for_each(|name| expect(&build_and_run(&format!("-fno-{name}"))?, name, false))
    }
}

/// Splits `NAME` or `NAME:LINE`.
fn name_and_line(subject: &str) -> (&str, Option<u64>) {
    let Some((name, line)) = subject.split_once(':') else { return (subject, None) };
    (name, Some(line.parse().unwrap_or_else(|_| panic!("{subject} should end in a line number"))))
}

fn fired(built: &Outcome, subject: &str) -> bool {
    let (name, line) = name_and_line(subject);
    built.optimizations().any(|(found, at)| found == name && line.is_none_or(|line| line == at))
}

fn encode(text: &str, encoding: &str) -> Result<Vec<u8>, String> {
    let marked = format!("\u{FEFF}{text}");
    Ok(match encoding {
        "utf-8-sig" => marked.into_bytes(),
        "utf-16" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "utf-16-le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "utf-16-be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        label => {
            let found = encoding_rs::Encoding::for_label(label.as_bytes());
            found.ok_or_else(|| format!("unknown encoding {label}"))?.encode(text).0.into_owned()
        }
    })
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}

fn listed_cases() -> Vec<(String, Case)> {
    let folder = repository("tests/cases");
    let mut cases = vec![];
    for file in names_in(&folder) {
        let Some(group) = file.strip_suffix(".toml") else { continue };
        let table: BTreeMap<String, Case> =
            toml::from_str(&read(&folder.join(&file))).unwrap_or_else(|error| panic!("{file}: {error}"));
        cases.extend(table.into_iter().map(|(name, case)| (format!("{group}::{name}"), case)));
    }
    cases
}

fn examples() -> Vec<(String, Case)> {
    let folder = repository("examples");
    let sources =
        names_in(&folder).into_iter().filter(|name| !name.ends_with(".in") && !name.ends_with(".out"));
    let case_for = |file: String| {
        let path = folder.join(&file);
        let stdout = fs::read_to_string(path.with_extension("out")).ok()?;
        let stdin = fs::read_to_string(path.with_extension("in")).unwrap_or_default();
        let name = format!("examples::{file}");
        Some((name, Case { source: read(&path), file: Some(file), stdin, stdout, ..Case::default() }))
    };
    sources.filter_map(case_for).collect()
}

/// The sample goes by each case's name, so that adding a case does not change it.
fn emulated_trials() -> Vec<Trial> {
    let is_sampled = |name: &str| name.bytes().map(usize::from).sum::<usize>() % EMULATED_SHARE == 0;
    let sample = listed_cases().into_iter().filter(|(name, case)| case.is_portable() && is_sampled(name));
    let on_each_machine = |(name, case): (String, Case)| {
        OTHER_MACHINES.map(|machine| {
            let case = case.clone();
            Trial::test(format!("on-{machine}::{name}"), move || Ok(case.check_on(machine)?))
        })
    };
    sample.chain(examples()).flat_map(on_each_machine).collect()
}

fn main() {
    let cases = listed_cases().into_iter().chain(examples());
    let trials = cases.map(|(name, case)| Trial::test(name, move || Ok(case.check()?)));
    libtest_mimic::run(&Arguments::from_args(), trials.chain(emulated_trials()).collect()).exit();
}
