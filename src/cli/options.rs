//! The groups of options that several commands share, and their meaning for the driver.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, ValueEnum};

use super::habits;
use crate::backend::{Level, Linker, Preferences, Syntax};
use crate::codegen::DebugInfo;
use crate::diagnostic::Format;
use crate::dialect::Dialect;
use crate::driver::front::{Language, Settings, Warnings};
use crate::driver::{Emit, Options};
use crate::optimize::Transformation;
use crate::sema::Checks;

#[derive(Args, Clone)]
#[command(next_help_heading = "Language and messages")]
pub struct SourceArgs {
    /// The language [default: from cminus.toml, or recognised from the file]
    #[arg(long, value_parser = one_of(Dialect::ALL.map(|dialect| (dialect.name(), dialect))))]
    dialect: Option<Dialect>,
    /// Refuse the extensions borrowed from C
    #[arg(long)]
    strict: bool,
    /// Accept them, whatever cminus.toml says
    #[arg(long, overrides_with = "strict")]
    no_strict: bool,
    /// Which subscripts are checked [default: all]
    #[arg(long, value_parser = one_of(Checks::ALL.map(|checks| (checks.name(), checks))))]
    checks: Option<Checks>,
    /// Hide warnings
    #[arg(short = 'w')]
    hide_warnings: bool,
    /// -Werror turns warnings into errors; -Wall and -Wextra are on already
    #[arg(short = 'W', value_name = "error", value_parser = ["error", "no-error", "all", "extra"], hide_possible_values = true)]
    warnings: Vec<String>,
    /// How to print errors, warnings and remarks
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    #[arg(value_parser = one_of([("human", Format::Human), ("short", Format::Short), ("json", Format::Json)]))]
    pub error_format: Format,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    /// Say which dialect was chosen, and which cminus.toml was read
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
    /// x86-64, aarch64, riscv32, riscv64, mips, mipsel, or a full triple
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    // What `-Ofast` would add to `-O3`, and does not get.
    #[arg(long, hide = true)]
    pub fast_math: bool,
    #[command(flatten)]
    tuning: TuningArgs,
}

// What `build` and `run` take, and `passes` does not. `habits.rs` has the usual spellings of the hidden ones.
#[derive(Args)]
pub struct JobArgs {
    /// Add debug information
    #[arg(short = 'g', overrides_with = "debug_info")]
    debug: bool,
    #[arg(long, hide = true)]
    #[arg(value_parser = one_of([("none", DebugInfo::None), ("lines", DebugInfo::Lines), ("full", DebugInfo::Full)]))]
    debug_info: Option<DebugInfo>,
    /// After a run-time fault, show the chain of calls with their arguments
    #[arg(long)]
    pub backtrace: bool,
    /// Say how long each phase took (also spelt -ftime-report)
    #[arg(long)]
    pub time_report: bool,
    /// Keep the IR, assembly and object too, here or beside the output (also spelt -save-temps)
    #[arg(long, value_name = "WHERE", num_args = 0..=1, require_equals = true, default_missing_value = "cwd")]
    pub save_temps: Option<SavePlace>,
    /// The syntax of x86-64 assembly (also spelt -masm=SYNTAX)
    #[arg(long, value_name = "SYNTAX", default_value = "att")]
    #[arg(value_parser = one_of([("att", Syntax::Att), ("intel", Syntax::Intel)]))]
    masm: Syntax,
    #[arg(long, hide = true)]
    verbose_asm: Option<bool>,
    #[arg(long, hide = true)]
    fixed_addresses: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum SavePlace {
    Cwd,
    Obj,
}

// What `compare` holds fixed while it varies the level.
#[derive(Args)]
#[command(next_help_heading = "Code generation")]
pub struct TuningArgs {
    /// The CPU to compile for, or native for this machine's (also spelt -march=CPU)
    #[arg(long, value_name = "CPU")]
    march: Option<String>,
    /// The CPU to arrange the code for, without needing it (also spelt -mtune=CPU)
    #[arg(long, value_name = "CPU")]
    mtune: Option<String>,
    #[arg(long, hide = true)]
    inline: Option<bool>,
    #[arg(long, hide = true)]
    unroll_loops: Option<bool>,
    #[arg(long, hide = true)]
    vectorize: Option<bool>,
    /// Turn off one of cminus's own optimisations (also spelt -fno-NAME)
    #[arg(long, value_name = "NAME", value_parser = one_of(Transformation::ALL.iter().map(|&each| (each.name(), each))))]
    disable: Vec<Transformation>,
    /// cc links through $CC or cc with the C library; auto uses ld alone where it can
    #[arg(long, default_value = "auto", value_parser = one_of([("auto", Linker::Auto), ("cc", Linker::Cc)]))]
    linker: Linker,
}

impl SourceArgs {
    /// These flags, with the settings where they are silent.
    pub fn under(&self, settings: Settings) -> SourceArgs {
        SourceArgs {
            dialect: self.dialect.or(settings.dialect),
            strict: self.strict || !self.no_strict && settings.strict == Some(true),
            checks: self.checks.or(settings.checks),
            ..self.clone()
        }
    }

    pub fn language(&self) -> Language {
        let warnings = if self.hide_warnings {
            Warnings::Hide
        } else if self
            .warnings
            .iter()
            .rfind(|flag| flag.ends_with("error"))
            .is_some_and(|last| last == "error")
        {
            Warnings::Deny
        } else {
            Warnings::Show
        };
        Language {
            dialect: self.dialect,
            strict: self.strict,
            checks: self.checks.unwrap_or_default(),
            warnings,
        }
    }
}

impl CodeArgs {
    pub fn options(&self, source: &SourceArgs) -> Options {
        let (target, passes) = (self.target.clone(), self.passes.clone());
        Options { level: self.level, target, passes, ..self.tuning.options(source) }
    }
}

impl JobArgs {
    /// Adds these to the options of a build that is to give `emit`.
    pub fn applied_to(&self, options: Options, emit: Emit) -> Options {
        let preferences = Preferences {
            position_independent: emit == Emit::Object && !self.fixed_addresses,
            syntax: self.masm,
            uncommented_assembly: self.verbose_asm == Some(false),
            ..options.preferences
        };
        let debug = if self.debug { DebugInfo::Full } else { self.debug_info.unwrap_or_default() };
        Options { debug, backtrace: self.backtrace, preferences, ..options }
    }
}

impl TuningArgs {
    pub fn options(&self, source: &SourceArgs) -> Options {
        let preferences = Preferences {
            inline: self.inline,
            unroll: self.unroll_loops,
            vectorize: self.vectorize,
            tune: self.mtune.clone(),
            ..Preferences::default()
        };
        let disabled = self.disable.iter().copied().chain(habits::ruled_out_by(&preferences)).collect();
        let cpu = self.march.clone();
        Options {
            language: source.language(),
            cpu,
            disabled,
            preferences,
            linker: self.linker,
            ..Options::default()
        }
    }
}

/// Parses a value of a lower layer, which knows nothing of clap.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(move |given| {
        choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("no such choice")
    })
}
