//! `cminus lsp`.

use std::process::ExitCode;

use clap::Args;

use super::explain::explain;
use super::options::SourceArgs;
use super::report::Failure;
use crate::driver::front::Settings;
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
    let host = Host {
        language_of: &|file| Ok(args.source.under(Settings::of_file(file)?).language()),
        default_language: args.source.language(),
        explain: &|code| explain(Some(code)).ok(),
    };
    match lsp::serve(host) {
        Ok(Ending::AfterShutdown) => Ok(ExitCode::SUCCESS),
        Ok(Ending::Abruptly) => Ok(ExitCode::FAILURE),
        Err(error) => Err(Failure::Message(format!("cannot talk to the editor: {}", os::reason(&error)))),
    }
}
