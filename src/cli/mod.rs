//! Arguments, the terminal and the exit status.

mod args;
mod build;
mod byproducts;
mod columns;
mod compare;
mod compare_args;
mod course_args;
mod crash;
mod destination;
mod explain;
mod feed;
mod gains;
mod generate;
mod habits;
mod help;
mod lsp;
mod options;
mod passes;
mod profile;
mod progress;
mod reduce;
mod remarks;
mod report;
mod settings;
mod tables;
mod test;

use std::process::ExitCode;

use crate::{driver, os};
use args::Command;
use report::Failure;

/// Runs the `cminus` command with this process's arguments.
pub fn main() -> ExitCode {
    crash::watch();
    os::survive_file_size_limit();
    os::keep_childrens_statuses();
    os::grow_heap_in_large_steps();
    let command = match args::parse(std::env::args_os()) {
        Ok(command) => command,
        Err(failure) => return failure.report(),
    };
    match driver::with_large_stack(|| dispatch(&command)) {
        Ok(Some(outcome)) => outcome.unwrap_or_else(Failure::report),
        Ok(None) => crash::last_panic().report(),
        Err(error) => Failure::from(error).report(),
    }
}

fn dispatch(command: &Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Build(args) => build::build(args)?,
        Command::Run(args) => return build::run(args),
        Command::Check(args) => settings::each_file(args, build::check)?,
        Command::Compare(args) => compare::compare(args)?,
        Command::Passes(args) => passes::passes(args)?,
        Command::Generate(args) => generate::generate(args)?,
        Command::Test(args) => test::test(args)?,
        Command::Reduce(args) => reduce::reduce(args)?,
        Command::Interpret(args) => settings::each_file(args, generate::interpret)?,
        Command::Lsp(args) => return lsp::serve(args),
        Command::Explain { code } => {
            report::print(explain::explain(code.as_deref()).map_err(Failure::Usage)?)?
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut args::grammar(), "cminus", &mut script);
            report::print(script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
