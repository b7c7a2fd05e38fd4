//! The command line's grammar: the commands, and the options that each has to itself.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::error::{ContextKind, ContextValue};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use super::compare_args::{CompareArgs, PassesArgs, ProfiledRunArgs};
use super::course_args::{GenerateArgs, ReduceArgs, TestArgs};
use super::lsp::LspArgs;
use super::options::{CodeArgs, JobArgs, SourceArgs};
use super::report::Failure;
use super::{habits, help, settings};
use crate::backend;
use crate::driver::{Emit, Options};

/// An optimising, bounds-checking compiler for the C-Minus family of teaching languages.
#[derive(Parser)]
#[command(name = "cminus", args_override_self = true, after_help = help::GENERAL)]
#[command(override_usage = "cminus [COMMAND] [OPTIONS] <FILE>")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile to an executable, or to what --emit names (the default command)
    #[command(after_help = help::BUILD)]
    Build(BuildArgs),
    /// Compile and run, passing on input, output and exit status
    #[command(after_help = help::RUN)]
    Run(ProfiledRunArgs),
    /// Report errors and warnings only
    #[command(after_help = help::CHECK)]
    Check(CheckArgs),
    /// Build and run at each optimisation level, and compare work, time, size and code
    #[command(after_help = help::COMPARE)]
    Compare(CompareArgs),
    /// Show each pass that changed the program, as a diff
    #[command(after_help = help::PASSES)]
    Passes(PassesArgs),
    /// Write random programs, with their inputs and right outputs, to test a compiler with
    #[command(after_help = help::GENERATE)]
    Generate(GenerateArgs),
    /// Judge another compiler on a folder of programs
    #[command(after_help = help::TEST)]
    Test(TestArgs),
    /// Shrink a program that another compiler gets wrong
    #[command(after_help = help::TEST)]
    Reduce(ReduceArgs),
    #[command(hide = true)]
    Interpret(CheckArgs),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(LspArgs),
    /// Explain a diagnostic, or list them all
    Explain {
        /// The code in a message's brackets
        code: Option<String>,
    },
    /// Print a completion script for a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct BuildArgs {
    /// Where to write; - is standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// What to produce [default: exe]
    #[arg(long, value_name = "KIND", conflicts_with_all = ["assembly", "object", "emit_llvm"])]
    emit: Option<Kind>,
    /// Same as --emit asm
    #[arg(short = 'S')]
    assembly: bool,
    /// Same as --emit obj
    #[arg(short = 'c')]
    object: bool,
    /// LLVM IR, or bitcode with -c (also spelt -emit-llvm)
    #[arg(long)]
    emit_llvm: bool,
    /// Report errors and warnings only (also spelt -fsyntax-only)
    #[arg(long)]
    pub syntax_only: bool,
    #[command(flatten)]
    pub job: RunArgs,
}

#[derive(Args)]
pub struct RunArgs {
    /// A source file, LLVM IR (.ll or .bc), assembly (.s), an object (.o), or - for standard input
    pub file: PathBuf,
    /// Say what was inlined, vectorised and hoisted, and what was not
    #[arg(long)]
    pub remarks: bool,
    #[command(flatten)]
    pub extras: JobArgs,
    #[command(flatten)]
    pub code: CodeArgs,
    #[command(flatten)]
    pub source: SourceArgs,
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
    Cfg,
}

impl RunArgs {
    pub fn options(&self, emit: Emit) -> Options {
        self.extras.applied_to(self.code.options(&self.source), emit)
    }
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

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("this must be a number above zero")
}

pub fn grammar() -> clap::Command {
    let grammar = Cli::command();
    let layout = help::layout(&grammar);
    grammar.help_template(layout).version(format!(
        "{} (LLVM {})",
        env!("CARGO_PKG_VERSION"),
        backend::llvm_version()
    ))
}

/// Exits after printing help, the version, or what is wrong with the arguments.
pub fn parse(arguments: impl IntoIterator<Item = OsString>) -> Result<Command, Failure> {
    let mut grammar = grammar();
    let mut arguments: Vec<_> = arguments.into_iter().collect();
    let is_command = |first: &OsString| {
        ["help", "-h", "--help", "-V", "--version"].iter().any(|word| first == word)
            || grammar.find_subcommand(first).is_some()
    };
    if arguments.get(1).is_some_and(|first| !is_command(first)) || names_a_source(&arguments) {
        arguments.insert(1, "build".into());
    }
    let typed = arguments.clone();
    if let Some(name) = typed.get(1).and_then(|name| name.to_str()).filter(|name| *name != "help") {
        // This adds `-h` to each command.
        grammar.build();
        if let Some(command) = grammar.find_subcommand_mut(name) {
            arguments.splice(2.., habits::respell(&typed[2..], command).unwrap_or_else(|error| error.exit()));
        }
    }
    let matches =
        grammar.try_get_matches_from(arguments).unwrap_or_else(|error| as_typed(error, &typed).exit());
    let mut command = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    settings::apply(&mut command, &matches)?;
    Ok(command)
}

/// Whether `cminus test -O2` means a source file that is named like a command.
fn names_a_source(arguments: &[OsString]) -> bool {
    let is_given =
        |flag: &str| arguments.iter().any(|word| word.as_encoded_bytes().starts_with(flag.as_bytes()));
    let own_flags = ["--compiler", "--seed", "--count", "--size", "--without", "--invalid", "--help", "-h"];
    let file = arguments
        .get(1)
        .filter(|first| ["generate", "test", "reduce", "interpret"].iter().any(|name| *first == name));
    file.is_some_and(|file| Path::new(file).is_file()) && !own_flags.into_iter().any(is_given)
}

/// Has a complaint about `--disable=builtin` speak of the `-fno-builtin` that was typed.
fn as_typed(mut error: clap::Error, typed: &[OsString]) -> clap::Error {
    let Some(value) = error.get(ContextKind::InvalidValue).map(ToString::to_string) else { return error };
    let mut flags = typed.iter().filter_map(|flag| flag.to_str());
    if let Some(flag) = flags.find(|flag| habits::value_in(flag) == Some(&value)) {
        error.insert(ContextKind::InvalidArg, ContextValue::String(flag.to_owned()));
    }
    error
}
