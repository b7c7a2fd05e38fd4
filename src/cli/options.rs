//! The groups of options that several commands share, and their meaning for the driver.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice};

use crate::backend::{Level, Linker};
use crate::diagnostic::Format;
use crate::dialect::Dialect;
use crate::driver::Options;
use crate::driver::front::{Language, Warnings};
use crate::optimize::Transformation;
use crate::sema::Checks;

#[derive(Args)]
#[command(next_help_heading = "Language and messages")]
pub struct SourceArgs {
    /// The language; recognised from the file by default
    #[arg(long, value_parser = one_of(Dialect::ALL.map(|dialect| (dialect.name(), dialect))))]
    dialect: Option<Dialect>,
    /// Refuse the extensions borrowed from C
    #[arg(long)]
    strict: bool,
    /// Which subscripts are checked
    #[arg(long, default_value = "all")]
    #[arg(value_parser = one_of([("all", Checks::All), ("negative", Checks::Negative), ("none", Checks::None)]))]
    checks: Checks,
    /// Hide warnings
    #[arg(short = 'w')]
    hide_warnings: bool,
    /// -Werror turns warnings into errors; -Wall and -Wextra are on already
    #[arg(short = 'W', value_name = "error", value_parser = ["error", "all", "extra"], hide_possible_values = true)]
    warnings: Vec<String>,
    /// How to print errors, warnings and remarks
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    #[arg(value_parser = one_of([("human", Format::Human), ("short", Format::Short), ("json", Format::Json)]))]
    pub error_format: Format,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    /// Say which dialect was chosen
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Code generation")]
pub struct CodeArgs {
    /// Optimisation level
    #[arg(short = 'O', default_value = "2", value_parser = one_of(Level::ALL.map(|level| (&level.name()[1..], level))))]
    level: Level,
    /// Run this LLVM pipeline instead of the level's optimisations
    #[arg(long, value_name = "PIPELINE")]
    passes: Option<String>,
    /// x86-64, aarch64, riscv32, riscv64, mips, or a full triple
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    #[command(flatten)]
    tuning: TuningArgs,
}

// What `compare` holds fixed while it varies the level.
#[derive(Args)]
#[command(next_help_heading = "Code generation")]
pub struct TuningArgs {
    /// The CPU to compile for, or native for this machine's (also spelt -march=CPU)
    #[arg(long, value_name = "CPU")]
    march: Option<String>,
    /// Turn off one of cminus's own optimisations (also spelt -fno-NAME)
    #[arg(long, value_name = "NAME", value_parser = one_of(Transformation::ALL.iter().map(|&each| (each.name(), each))))]
    disable: Vec<Transformation>,
    /// cc links through $CC or cc with the C library; auto uses ld alone where it can
    #[arg(long, default_value = "auto", value_parser = one_of([("auto", Linker::Auto), ("cc", Linker::Cc)]))]
    linker: Linker,
}

impl SourceArgs {
    pub fn language(&self) -> Language {
        let warnings = if self.hide_warnings {
            Warnings::Hide
        } else if self.warnings.iter().any(|flag| flag == "error") {
            Warnings::Deny
        } else {
            Warnings::Show
        };
        Language { dialect: self.dialect, strict: self.strict, checks: self.checks, warnings }
    }
}

impl CodeArgs {
    pub fn options(&self, source: &SourceArgs) -> Options {
        let (target, passes) = (self.target.clone(), self.passes.clone());
        Options { level: self.level, target, passes, ..self.tuning.options(source) }
    }
}

impl TuningArgs {
    pub fn options(&self, source: &SourceArgs) -> Options {
        let (cpu, disabled) = (self.march.clone(), self.disable.clone());
        Options { language: source.language(), cpu, disabled, linker: self.linker, ..Options::default() }
    }
}

/// Parses a value of a lower layer, which knows nothing of clap.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(move |given| {
        choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("no such choice")
    })
}
