//! Completes a command's flags from `cminus.toml`. `compare`, `test`, `reduce` and `lsp` look for it file by file.

use std::path::Path;

use clap::ArgMatches;
use clap::parser::ValueSource;

use super::args::{CheckArgs, Command};
use super::options::SourceArgs;
use super::report::{self, Failure};
use crate::diagnostic::Format;
use crate::driver::front::{Settings, SettingsError};
use crate::driver::shown;
use crate::reference::model;

impl From<SettingsError> for Failure {
    fn from(error: SettingsError) -> Self {
        Failure::Message(error.to_string())
    }
}

/// For the commands that have one file or folder.
pub fn apply(command: &mut Command, matches: &ArgMatches) -> Result<(), Failure> {
    match command {
        Command::Build(args) => args.job.source = for_file(&args.job.file, &args.job.source)?,
        Command::Run(args) => args.job.source = for_file(&args.job.file, &args.job.source)?,
        Command::Passes(args) => args.source = for_file(&args.file, &args.source)?,
        Command::Generate(args) => {
            let settings = Settings::of_folder(args.output.as_deref().unwrap_or(Path::new(".")))?;
            let dialect = settings.dialect.and_then(|dialect| model::Dialect::named(dialect.name()));
            let origin = matches.subcommand().and_then(|(_, own)| own.value_source("dialect"));
            args.dialect =
                dialect.filter(|_| origin == Some(ValueSource::DefaultValue)).unwrap_or(args.dialect);
        }
        _ => {}
    }
    Ok(())
}

/// Runs a command on each file under its own settings, whatever the earlier files gave.
pub fn each_file(args: &CheckArgs, command: fn(&CheckArgs) -> Result<(), Failure>) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for file in &args.files {
        let alone =
            for_file(file, &args.source).map(|source| CheckArgs { files: vec![file.clone()], source });
        if let Err(failure) = alone.and_then(|alone| command(&alone)) {
            failure.report();
            outcome = Err(Failure::Reported);
        }
    }
    outcome
}

pub fn for_file(file: &Path, flags: &SourceArgs) -> Result<SourceArgs, Failure> {
    let settings = Settings::of_file(file)?;
    let is_wanted = flags.verbose && !matches!(flags.error_format, Format::Json);
    if let Some(path) = settings.path.as_deref().filter(|_| is_wanted) {
        report::say(&format!("note: the settings are from {}\n", shown(path)));
    }
    Ok(flags.under(settings))
}
