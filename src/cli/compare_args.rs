//! The options of the commands that measure: `compare`, `passes` and `run --profile`.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::args::{RunArgs, seconds};
use super::options::{CodeArgs, SourceArgs, TuningArgs};
use crate::backend::Level;

#[derive(Args)]
pub struct CompareArgs {
    /// Source files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The program's input [default: piped standard input, or else NAME.in beside the source]
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// The levels to compare; the first is the base of the speed-ups
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "0,1,2,3,s", value_parser = level)]
    #[arg(allow_hyphen_values = true, action = clap::ArgAction::Set)]
    pub levels: Vec<Level>,
    /// Add a column: cminus's own flags, an IR file, or a C compiler with its flags
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub with: Vec<String>,
    /// How often to run each level [default: 5 to 25, as time allows]
    #[arg(long, value_name = "COUNT")]
    pub runs: Option<NonZero<usize>>,
    /// Stop a run that takes longer
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// Print JSON instead of the table
    #[arg(long, group = "format")]
    pub json: bool,
    /// Print CSV instead: a row for each file and column
    #[arg(long, group = "format")]
    pub csv: bool,
    /// Print the tables as Markdown
    #[arg(long, group = "format")]
    pub markdown: bool,
    /// Also write a report for the browser
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub tuning: TuningArgs,
    #[command(flatten)]
    pub source: SourceArgs,
}

#[derive(Args)]
pub struct PassesArgs {
    /// A source file, LLVM IR (.ll or .bc), or - for standard input
    pub file: PathBuf,
    /// Follow this function only
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// List the passes without their diffs
    #[arg(long)]
    pub brief: bool,
    /// Run the program after each pass, and list the instructions executed instead of the diffs
    #[arg(long)]
    pub count: bool,
    /// The input for --count [default: piped standard input, or else NAME.in beside the source]
    #[arg(long, value_name = "FILE", requires = "count")]
    pub input: Option<PathBuf>,
    /// Stop a counted run after five times as long
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, requires = "count")]
    pub timeout: Duration,
    #[command(flatten)]
    pub code: CodeArgs,
    #[command(flatten)]
    pub source: SourceArgs,
}

#[derive(Args)]
pub struct ProfiledRunArgs {
    /// Afterwards, print the lines and functions that executed most
    #[arg(long)]
    pub profile: bool,
    #[command(flatten)]
    pub job: RunArgs,
}

/// Takes `2`, `O2` and `-O2`.
fn level(text: &str) -> Result<Level, &'static str> {
    let wanted = text.trim().trim_start_matches('-').trim_start_matches('O');
    Level::ALL.into_iter().find(|level| level.name()[1..] == *wanted).ok_or("the levels are 0, 1, 2, 3 and s")
}
