//! The options of `generate`, `test` and `reduce`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ColorChoice};
use regex_lite::Regex;

use super::args::seconds;
use super::options::one_of;
use crate::course::{Comparison, Compiler, Template};
use crate::dialect::Dialect;
use crate::driver::front::Language;
use crate::reference::generate::Feature;
use crate::reference::model;

const FEATURES: [(&str, Feature); 10] = [
    ("arrays", Feature::Arrays),
    ("branches", Feature::Branches),
    ("calls", Feature::Calls),
    ("division", Feature::Division),
    ("floats", Feature::Floats),
    ("globals", Feature::Globals),
    ("input", Feature::Input),
    ("loops", Feature::Loops),
    ("recursion", Feature::Recursion),
    ("structs", Feature::Structs),
];

#[derive(Args)]
pub struct GenerateArgs {
    /// The language
    #[arg(long, default_value = "louden", value_parser = one_of(model::Dialect::ALL.map(|dialect| (dialect.name(), dialect))))]
    pub dialect: model::Dialect,
    /// The first program's seed; each next program has the next
    #[arg(long, value_name = "N", default_value = "1")]
    pub seed: u64,
    /// How many programs
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u64).range(1..))]
    pub count: u64,
    /// The folder for the programs, their inputs and their outputs [default: one program to standard output]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// How many functions and statements of main to make up
    #[arg(long, value_name = "N", default_value = "5", value_parser = clap::value_parser!(u16).range(1..=200))]
    pub size: u16,
    /// Features to leave out, between commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(FEATURES))]
    pub without: Vec<Feature>,
    /// Give each program exactly one error, and record its kind and line
    #[arg(long)]
    pub invalid: bool,
}

#[derive(Args)]
pub struct TestArgs {
    /// Folders of programs, each with NAME.in and NAME.out if it has them; or single programs
    #[arg(required = true, value_name = "DIR")]
    pub paths: Vec<PathBuf>,
    /// Print JSON instead of the verdicts
    #[arg(long)]
    pub json: bool,
    /// Also write the verdicts as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    #[command(flatten)]
    pub compiler: CompilerArgs,
}

#[derive(Args)]
pub struct ReduceArgs {
    /// A program that the compiler gets wrong
    pub file: PathBuf,
    /// Where to write the small program; its input and output go beside it [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// The program's input [default: NAME.in beside it]
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    #[command(flatten)]
    pub compiler: CompilerArgs,
}

#[derive(Args)]
#[command(next_help_heading = "The compiler under test")]
pub struct CompilerArgs {
    /// The command that compiles {source} to {output}. No shell reads it
    #[arg(long, value_name = "COMMAND")]
    compiler: Template,
    /// The command that runs {output} [default: start it, after linking it if it is IR, assembly or an object]
    #[arg(long, value_name = "COMMAND")]
    run: Option<Template>,
    /// How the name of {output} ends
    #[arg(long, default_value = ".bin", value_parser = suffix)]
    suffix: String,
    /// The machine that its IR or assembly is for: riscv64, aarch64 or mipsel [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// Compare only the lines that hold nothing but numbers, and so not a simulator's banner
    #[arg(long, conflicts_with = "extract")]
    numbers: bool,
    /// Compare only what this matches in the output, or what its first group does
    #[arg(long, value_name = "REGEX", value_parser = pattern)]
    extract: Option<Regex>,
    /// What the compiler prints when it refuses a program, if it exits with 0 even then
    #[arg(long, value_name = "REGEX", value_parser = pattern)]
    refusal: Option<Regex>,
    /// Do not compare the exit status with the result of an int main
    #[arg(long)]
    ignore_status: bool,
    /// Stop a compiler or a program that takes longer [default: 10, and 3 for reduce]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The language; recognised from each file by default
    #[arg(long, value_parser = one_of(Dialect::ALL.map(|dialect| (dialect.name(), dialect))))]
    dialect: Option<Dialect>,
    /// Count a program that uses an extension as invalid
    #[arg(long)]
    strict: bool,
}

impl CompilerArgs {
    pub fn compiler(&self, default_timeout: Duration) -> Compiler {
        let plain = if self.numbers { Comparison::Numbers } else { Comparison::Lines };
        Compiler {
            build: self.compiler.clone(),
            run: self.run.clone(),
            suffix: self.suffix.clone(),
            target: self.target.clone(),
            refusal: self.refusal.clone(),
            comparison: self.extract.clone().map_or(plain, Comparison::Matches),
            compares_status: !self.ignore_status,
            timeout: self.timeout.unwrap_or(default_timeout),
        }
    }

    pub fn language(&self) -> Language {
        Language { dialect: self.dialect, strict: self.strict, ..Language::default() }
    }
}

fn suffix(text: &str) -> Result<String, &'static str> {
    match text.trim_start_matches('.') {
        _ if text.contains('/') => Err("a suffix cannot hold a slash"),
        "" => Ok(String::new()),
        letters => Ok(format!(".{letters}")),
    }
}

/// `^` and `$` match at each line.
fn pattern(text: &str) -> Result<Regex, regex_lite::Error> {
    regex_lite::RegexBuilder::new(text).multi_line(true).crlf(true).build()
}
