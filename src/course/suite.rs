//! A folder of programs, and the verdicts on them.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde::Serialize;

use super::case::{Case, Exercise, companion};
use super::examine::{QUICK, examine};
use super::verdict::{Kind, Stage, Verdict};
use super::{Compiler, Error};
use crate::driver::front::{self, Language};
use crate::driver::{self, shown};

/// A file with any other name is a program only if it has an input or an output beside it.
const SOURCE_SUFFIXES: [&str; 8] = ["cm", "c-", "cminus", "cmm", "mc", "sy", "sysy", "c"];
const OTHER_SUFFIXES: [&str; 9] = ["in", "out", "err", "ll", "bc", "s", "o", "md", "json"];

#[derive(Serialize)]
pub struct Outcome {
    pub file: String,
    #[serde(flatten)]
    pub verdict: Verdict,
    /// What the program depends on that courses leave open.
    pub unfair: Option<String>,
    pub seconds: f64,
}

#[derive(Serialize)]
pub struct Report {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
    pub tests: Vec<Outcome>,
}

impl Report {
    pub fn of(tests: Vec<Outcome>) -> Self {
        let count = |kind| tests.iter().filter(|test| test.verdict.kind == kind).count();
        let (passed, skipped) = (count(Kind::Passed), count(Kind::Skipped));
        Self { passed, failed: tests.len() - passed - skipped, skipped, tests }
    }
}

/// The programs in a folder and those below it, by name. A file stands for itself.
pub fn programs_in(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if path.is_file() {
        return Ok(vec![path.into()]);
    }
    let entries = fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| driver::Error::Read(path.into(), error))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut programs = vec![];
    for entry in entries {
        // A link to a folder is not followed, as it may lead in a circle.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            programs.extend(programs_in(&entry.path())?);
        } else if is_program(&entry.path()) {
            programs.push(entry.path());
        }
    }
    Ok(programs)
}

fn is_program(path: &Path) -> bool {
    let Some(suffix) = path.extension().and_then(|suffix| suffix.to_str()).map(str::to_lowercase) else {
        return false;
    };
    let has = |suffix: &&str| path.with_extension(suffix).is_file();
    let has_streams = || ["in", "out"].iter().any(has) && !SOURCE_SUFFIXES.iter().any(has);
    path.is_file()
        && (SOURCE_SUFFIXES.contains(&&*suffix) || !OTHER_SUFFIXES.contains(&&*suffix) && has_streams())
}

pub fn test(path: &Path, compiler: &Compiler, language: Language) -> Result<Outcome, Error> {
    let start = Instant::now();
    let exercise = Exercise::read(path)?;
    let language = exercise.language(language);
    let verdict = match exercise.expectation(companion(path, "out")?, language, compiler.timeout)? {
        Ok(expectation) => compiler.judge(&Case { exercise: exercise.clone(), expectation })?,
        Err(reason) => Verdict::new(Kind::Skipped, Stage::Run, reason),
    };
    let went_wrong_running = verdict.kind.is_failure() && verdict.stage == Stage::Run;
    let unfair = went_wrong_running.then(|| unfairness(&exercise, language)).flatten();
    Ok(Outcome { file: shown(path), verdict, unfair, seconds: start.elapsed().as_secs_f64() })
}

fn unfairness(exercise: &Exercise, language: Language) -> Option<String> {
    let source = exercise.source();
    let analysis = front::analyze(&source, language);
    let behaviour = examine(&analysis.value?, analysis.dialect, &source, &exercise.input, QUICK)?;
    behaviour.unfair.first().map(|(kind, line)| format!("line {line} depends on {}", kind.describe()))
}
