//! Arguments, the terminal and the exit status.

mod args;
mod build;
mod explain;
mod report;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::{backend, driver};
use args::{Cli, Command};
use report::Failure;

/// Runs the `cminus` command with this process's arguments.
pub fn main() -> ExitCode {
    let version = format!("{} (LLVM {})", env!("CARGO_PKG_VERSION"), backend::llvm_version());
    let matches = Cli::command().version(version).get_matches_from(args::normalize(std::env::args_os()));
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let outcome = driver::with_large_stack(|| dispatch(&cli.command)).map_err(Failure::from).and_then(|outcome| outcome);
    outcome.unwrap_or_else(Failure::report)
}

fn dispatch(command: &Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Build(args) => build::build(args)?,
        Command::Run(args) => return build::run(args),
        Command::Check(args) => build::check(args)?,
        Command::Explain { code } => report::print(explain::explain(code.as_deref()).map_err(Failure::Usage)?.as_bytes())?,
    }
    Ok(ExitCode::SUCCESS)
}
