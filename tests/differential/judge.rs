//! Builds a sample in each way, runs it, and holds the result against the oracle.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::fs;

use crate::interpret::{Behaviour, Fault};
use crate::model::Dialect;
use crate::random::Random;
use crate::reference::{self, generate::Sample};
use crate::support::{LEVELS, Outcome, Sandbox};

pub const FILE: &str = "case.cm";

/// The options of one build.
#[derive(Clone, Copy, Debug)]
pub struct Build {
    pub level: &'static str,
    pub native: bool,
    pub checks: &'static str,
    /// With debug information and remarks.
    pub watched: bool,
}

impl Build {
    pub const PLAIN: Build = Build { level: "-O0", native: false, checks: "all", watched: false };
    pub const WATCHED: Build = Build { level: "-O3", native: true, watched: true, ..Build::PLAIN };

    /// Every level for both CPUs, one build for each way to check less, and one that is watched.
    pub fn all(random: &mut Random) -> Vec<Build> {
        let checked = LEVELS
            .iter()
            .flat_map(|&level| [false, true].map(|native| Build { level, native, ..Build::PLAIN }));
        let less_checked = ["negative", "none"].map(|checks| {
            let level = random.pick(&["-O0", "-O2", "-O2", "-O3", "-O3", "-Os"]);
            Build { level, native: random.percent(50), checks, ..Build::PLAIN }
        });
        checked.chain(less_checked).chain([Build::WATCHED]).collect()
    }

    /// An access that is left unchecked has no defined result.
    fn defines(self, expected: &Behaviour) -> bool {
        expected
            .bad_index
            .is_none_or(|index| self.checks == "all" || (self.checks == "negative" && index < 0))
    }

    /// All but the level.
    pub fn flags(self, sample: &Sample) -> String {
        let cpu = if self.native { " -march=native" } else { "" };
        let watch = if self.watched { " -g --remarks --error-format json" } else { "" };
        format!("-w --dialect {} --checks {}{cpu}{watch}", sample.program.dialect.name(), self.checks)
    }

    /// What the program's standard error must hold.
    pub fn fault_texts(self, expected: &Behaviour) -> Vec<String> {
        let Some((fault, line)) = expected.fault else { return vec![] };
        let mut texts = vec![format!("{FILE}:{line}:")];
        match fault {
            Fault::Subscript { index, length } => {
                texts.push(format!("runtime error: index {index} "));
                texts.extend((self.checks == "all").then(|| format!("(length {length})")));
            }
            Fault::DivisionByZero => texts.push("runtime error: division by zero".to_owned()),
            Fault::ArraySize => texts.push("size".to_owned()),
        }
        texts
    }
}

#[derive(Debug)]
pub enum Failure {
    /// The compiler refused a valid program, or crashed.
    Build(String),
    Behaviour(String),
}

/// Gives the transformations that fired, if the build is watched.
pub fn judge(sample: &Sample, build: Build) -> Result<BTreeSet<String>, Failure> {
    if !build.defines(&sample.expected) {
        return Ok(BTreeSet::new());
    }
    let sandbox = Sandbox::new();
    fs::write(sandbox.path(FILE), &sample.source).expect("the source can be written");
    let flags = build.flags(sample);
    let built =
        Outcome::of(sandbox.cminus().args([FILE, build.level, "-o", "program"]).args(flags.split(' ')), "");
    if built.status != Some(0) {
        return Err(Failure::Build(built.to_string()));
    }
    // A sample needs milliseconds. Shrinking a wrong result can make many a hang, and each must be cut short.
    let mut limited = sandbox.command("sh");
    let ran = Outcome::of(limited.args(["-c", "ulimit -t 2 && exec ./program"]), &sample.expected.stdin);
    compare(&sample.expected, build, &ran).map_err(Failure::Behaviour)?;
    Ok(built.optimizations().map(|(name, _)| name).collect())
}

pub fn compare(expected: &Behaviour, build: Build, ran: &Outcome) -> Result<(), String> {
    let fault = build.fault_texts(expected);
    if fault.is_empty() && !ran.stderr.is_empty() {
        return Err(format!("no fault was expected, but got {}", ran.stderr));
    }
    ran.check(&expected.stdout, expected.status, &fault)
}

/// Shrinks the text, which leaves the sample's model behind. The interpreter then needs the compiler's front end
/// to read each smaller program, so a fault of the front end itself may be left unshrunk.
pub fn shrink(mut sample: Sample, still_fails: impl Fn(&Sample) -> bool) -> Sample {
    let (sandbox, dialect) = (Sandbox::new(), sample.program.dialect);
    let printer = match dialect {
        Dialect::Louden | Dialect::CminusF | Dialect::Sharif => "output",
        Dialect::Michigan | Dialect::Nanjing => "write",
        Dialect::Minic => "print",
        Dialect::Sysy => "putint",
    };
    let Ok(_) = reference::shrink::shrink(&sample.source.clone(), printer, |text| {
        sandbox.write(FILE, text);
        let mut interpreter = sandbox.command(env!("CARGO_BIN_EXE_cminus"));
        interpreter.args(["interpret", FILE, "--error-format", "short", "--dialect", dialect.name()]);
        let expected =
            serde_json::from_str(&Outcome::of(&mut interpreter, &sample.expected.stdin).stdout).ok();
        let smaller = expected.map(|expected| Sample { source: text.to_owned(), expected, ..sample.clone() });
        Ok::<_, Infallible>(smaller.filter(&still_fails).map(|smaller| sample = smaller).is_some())
    });
    sample
}
