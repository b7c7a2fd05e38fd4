//! What the user is told, and the exit status that goes with it.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::ColorChoice;

use super::crash::{APOLOGY, INTERNAL_ERROR_STATUS};
use super::options::SourceArgs;
use crate::course;
use crate::diagnostic::{self, Format};
use crate::driver::Error;
use crate::driver::front::Analysis;
use crate::inspect::CompareError;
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

impl From<CompareError> for Failure {
    fn from(error: CompareError) -> Self {
        match error {
            CompareError::Build(error) => error.into(),
            CompareError::Run(_) => Failure::Message(error.to_string()),
        }
    }
}

impl From<course::Error> for Failure {
    fn from(error: course::Error) -> Self {
        match error {
            course::Error::Driver(error) => error.into(),
            // Graders must be able to tell a mistyped command from a compiler that failed its tests.
            course::Error::Start(..) => Failure::Usage(error.to_string()),
            error => Failure::Message(error.to_string()),
        }
    }
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Failure::Reported => return ExitCode::FAILURE,
            Failure::Message(message) => (format!("error: {message}\n"), 1),
            Failure::Usage(message) => (format!("error: {message}\n"), 2),
            Failure::Internal(message) => {
                (format!("internal error: {message}\n{APOLOGY}"), INTERNAL_ERROR_STATUS)
            }
        };
        say(&format!("cminus: {message}"));
        ExitCode::from(status)
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes to standard output. A reader that has seen enough is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Write("standard output".into(), error).into())
        }
        _ => Ok(()),
    }
}

/// Colours text for one stream, or leaves it plain.
#[derive(Clone, Copy)]
pub struct Palette {
    is_on: bool,
}

impl Palette {
    pub fn new(choice: ColorChoice, stream: &impl IsTerminal) -> Self {
        let is_on = match choice {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                stream.is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
            }
        };
        Self { is_on }
    }

    pub fn bold(self, text: &str) -> String {
        self.paint(1, text)
    }

    pub fn good(self, text: &str) -> String {
        self.paint(32, text)
    }

    pub fn bad(self, text: &str) -> String {
        self.paint(31, text)
    }

    fn paint(self, code: u8, text: &str) -> String {
        if self.is_on { format!("\x1B[{code}m{text}\x1B[0m") } else { text.to_owned() }
    }
}

/// Prints an analysis's errors and warnings, and gives its value if it has one.
pub fn accept<T>(analysis: Analysis<T>, source: &SourceFile, args: &SourceArgs) -> Result<T, Failure> {
    let color = Palette::new(args.color, &io::stderr()).is_on;
    say(&diagnostic::render(&analysis.diagnostics, source, args.error_format, color));
    let may_surprise = analysis.guessed && analysis.value.is_none();
    if (args.verbose || may_surprise) && !matches!(args.error_format, Format::Json) {
        let advice = if analysis.guessed { " (recognised from the file; --dialect overrides)" } else { "" };
        say(&format!("note: the dialect is {}{advice}\n", analysis.dialect));
    }
    analysis.value.ok_or(Failure::Reported)
}
