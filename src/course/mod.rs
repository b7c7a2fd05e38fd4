//! Judges another compiler: runs programs through it, and shrinks one that it gets wrong.

mod case;
mod comparison;
mod examine;
mod import;
mod junit;
mod reduce;
mod student;
mod suite;
mod template;
mod verdict;

use std::io;

pub use case::Exercise;
pub use comparison::Comparison;
pub use examine::examine;
pub use junit::junit;
pub use reduce::{Reduced, Reducer};
pub use student::Compiler;
pub use suite::{Outcome, Report, programs_in, test};
pub use template::Template;
pub use verdict::Kind;

use crate::backend::MissingTool;
use crate::driver;
use crate::os::reason;

/// Why nothing could be judged.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot start `{name}`: {why}", name = .0, why = reason(.1))]
    Start(String, io::Error),
    #[error("cannot use temporary files: {}", reason(.0))]
    Scratch(#[from] io::Error),
    #[error("{0}")]
    Unusable(String),
    #[error(transparent)]
    Tool(#[from] MissingTool),
    #[error(transparent)]
    Settings(#[from] driver::front::SettingsError),
    #[error(transparent)]
    Driver(#[from] driver::Error),
}
