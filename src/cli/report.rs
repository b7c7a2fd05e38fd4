//! What the user is told, and the exit status that goes with it.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::ColorChoice;

use super::args::SourceArgs;
use crate::diagnostic::{self, Format};
use crate::driver::front::Analysis;
use crate::driver::Error;
use crate::source::SourceFile;

pub enum Failure {
    /// The reasons have been printed already.
    Reported,
    Message(String),
    Usage(String),
    Internal(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Internal(message) => Failure::Internal(message),
            error => Failure::Message(error.to_string()),
        }
    }
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Failure::Reported => return ExitCode::FAILURE,
            Failure::Message(message) => (format!("error: {message}"), 1),
            Failure::Usage(message) => (format!("error: {message}"), 2),
            Failure::Internal(message) => {
                (format!("internal error: {message}\nThis is a fault in cminus, not in your program."), 101)
            }
        };
        say(&format!("cminus: {message}\n"));
        ExitCode::from(status)
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes to standard output. A reader that has seen enough is no failure.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Write("standard output".into(), error).into()),
        _ => Ok(()),
    }
}

pub fn wants_color(choice: ColorChoice, stream: &impl IsTerminal) -> bool {
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => {
            stream.is_terminal()
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
        }
    }
}

/// Prints an analysis's errors and warnings, and gives its value if it has one.
pub fn accept<T>(analysis: Analysis<T>, source: &SourceFile, args: &SourceArgs) -> Result<T, Failure> {
    let color = wants_color(args.color, &io::stderr());
    say(&diagnostic::render(&analysis.diagnostics, source, args.error_format, color));
    let may_surprise = analysis.guessed && analysis.value.is_none();
    if (args.verbose || may_surprise) && !matches!(args.error_format, Format::Json) {
        let advice = if analysis.guessed { " (recognised from the file; --dialect overrides)" } else { "" };
        say(&format!("note: the dialect is {}{advice}\n", analysis.dialect));
    }
    analysis.value.ok_or(Failure::Reported)
}
