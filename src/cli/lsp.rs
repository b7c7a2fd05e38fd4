//! `cminus lsp`.

use std::path::Path;
use std::process::ExitCode;

use clap::Args;

use super::explain::explain;
use super::options::SourceArgs;
use super::report::Failure;
use crate::driver::front::Language;
use crate::lsp::{self, Ending, Host};
use crate::os;

#[derive(Args)]
pub struct LspArgs {
    // Some editors pass this; there is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn serve(args: &LspArgs) -> Result<ExitCode, Failure> {
    let host =
        Host { language_of: &|file| language_of(file, args), explain: &|code| explain(Some(code)).ok() };
    match lsp::serve(host) {
        Ok(Ending::AfterShutdown) => Ok(ExitCode::SUCCESS),
        Ok(Ending::Abruptly) => Ok(ExitCode::FAILURE),
        Err(error) => Err(Failure::Message(format!("cannot talk to the editor: {}", os::reason(&error)))),
    }
}

/// The one place that settles an open file's dialect, strictness and checks. The flags hold for every file.
fn language_of(_file: Option<&Path>, args: &LspArgs) -> Language {
    args.source.language()
}
