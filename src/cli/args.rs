//! The command line's grammar.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::backend::{Level, Linker};
use crate::codegen::DebugInfo;
use crate::diagnostic::Format;
use crate::dialect::Dialect;
use crate::driver::Options;
use crate::driver::front::{Language, Warnings};
use crate::optimize::Transformation;
use crate::sema::Checks;

/// An optimising, bounds-checking compiler for the C-Minus family of teaching languages.
#[derive(Parser)]
#[command(name = "cminus", args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile to a native executable, or to what --emit names (the default command)
    Build(BuildArgs),
    /// Build in a temporary folder and run
    Run(RunArgs),
    /// Report errors and warnings only
    Check(CheckArgs),
    /// Explain a diagnostic, or list them all
    Explain {
        /// The code in a message's brackets
        code: Option<String>,
    },
}

#[derive(Args)]
pub struct BuildArgs {
    /// A source file, LLVM IR (.ll or .bc), or - for standard input
    pub file: PathBuf,
    /// Where to write; - is standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// What to produce [default: exe]
    #[arg(long, value_name = "KIND", conflicts_with_all = ["assembly", "object", "emit_llvm"])]
    pub emit: Option<Kind>,
    /// Same as --emit asm
    #[arg(short = 'S')]
    pub assembly: bool,
    /// Same as --emit obj
    #[arg(short = 'c')]
    pub object: bool,
    /// LLVM IR, or bitcode with -c (also spelt -emit-llvm)
    #[arg(long)]
    pub emit_llvm: bool,
    #[command(flatten)]
    pub source: SourceArgs,
    #[command(flatten)]
    pub code: CodeArgs,
}

#[derive(Args)]
pub struct RunArgs {
    /// A source file, LLVM IR (.ll or .bc), or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub source: SourceArgs,
    #[command(flatten)]
    pub code: CodeArgs,
}

#[derive(Args)]
pub struct CheckArgs {
    /// Source files, or - for standard input
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub source: SourceArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    Exe,
    Obj,
    Asm,
    LlvmIr,
    LlvmBc,
    Tokens,
    ParseTree,
    Ast,
    Symbols,
}

#[derive(Args)]
#[command(next_help_heading = "Language and messages")]
pub struct SourceArgs {
    /// The language; recognised from the file by default
    #[arg(long, value_parser = one_of(Dialect::ALL.map(|dialect| (dialect.name(), dialect))))]
    pub dialect: Option<Dialect>,
    /// Refuse the extensions borrowed from C
    #[arg(long)]
    pub strict: bool,
    /// Which subscripts are checked
    #[arg(long, default_value = "all")]
    #[arg(value_parser = one_of([("all", Checks::All), ("negative", Checks::Negative), ("none", Checks::None)]))]
    pub checks: Checks,
    /// Hide warnings
    #[arg(short = 'w')]
    pub hide_warnings: bool,
    /// -Werror turns warnings into errors; -Wall and -Wextra are on already
    #[arg(short = 'W', value_name = "error", value_parser = ["error", "all", "extra"], hide_possible_values = true)]
    pub warnings: Vec<String>,
    /// How to print errors and warnings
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
    pub level: Level,
    /// Add debug information
    #[arg(short = 'g')]
    pub debug: bool,
    /// The CPU to compile for, or native for this machine's (also spelt -march=CPU)
    #[arg(long, value_name = "CPU")]
    pub march: Option<String>,
    /// x86-64, aarch64, riscv32, riscv64, mips, or a full triple
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Run this LLVM pipeline instead of the level's optimisations
    #[arg(long, value_name = "PIPELINE")]
    pub passes: Option<String>,
    /// Turn off one of cminus's own optimisations (also spelt -fno-NAME)
    #[arg(long, value_name = "NAME", value_parser = one_of(Transformation::ALL.iter().map(|&each| (each.name(), each))))]
    pub disable: Vec<Transformation>,
    /// cc links through $CC or cc with the C library; auto uses ld alone where it can
    #[arg(long, default_value = "auto", value_parser = one_of([("auto", Linker::Auto), ("cc", Linker::Cc)]))]
    pub linker: Linker,
}

impl BuildArgs {
    pub fn kind(&self) -> Kind {
        self.emit.unwrap_or(match (self.emit_llvm, self.assembly, self.object) {
            (true, false, true) => Kind::LlvmBc,
            (true, _, _) => Kind::LlvmIr,
            (false, true, _) => Kind::Asm,
            (false, false, true) => Kind::Obj,
            (false, false, false) => Kind::Exe,
        })
    }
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
        Options {
            language: source.language(),
            level: self.level,
            debug: if self.debug { DebugInfo::Full } else { DebugInfo::None },
            target: self.target.clone(),
            cpu: self.march.clone(),
            passes: self.passes.clone(),
            disabled: self.disable.clone(),
            linker: self.linker,
        }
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

/// Supplies the default command, and respells clang's one-dash options as clap wants them.
pub fn normalize(arguments: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<_> = arguments.into_iter().collect();
    for argument in arguments.iter_mut().skip(1).take_while(|argument| *argument != "--") {
        let Some(text) = argument.to_str() else { continue };
        if let Some(name) = text.strip_prefix("-fno-") {
            *argument = format!("--disable={name}").into();
        } else if text == "-emit-llvm" || text.starts_with("-march=") {
            *argument = format!("-{text}").into();
        }
    }
    let is_command = |first: &OsString| {
        ["help", "-h", "--help", "-V", "--version"].iter().any(|word| first == word)
            || Cli::command().find_subcommand(first).is_some()
    };
    if arguments.get(1).is_some_and(|first| !is_command(first)) {
        arguments.insert(1, "build".into());
    }
    arguments
}
