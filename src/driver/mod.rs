//! Options to artefacts. Nothing here prints.

pub mod front;
mod input;
mod lower;
mod options;
mod output;

use std::io;
use std::path::PathBuf;

use inkwell::context::Context;

pub use input::Input;
pub use lower::{Lowered, lower_ir, lower_program};
pub use options::{Emit, Options};
pub use output::write_output;

use crate::backend::{LinkError, PipelineError, TargetError};
use crate::typed::Program;

/// Tree walks recurse as deep as a program may nest, which is far more than a main thread's stack allows.
const COMPILER_STACK_BYTES: usize = 512 << 20;

/// Why a build failed, when it was not for a mistake in the source.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {}: {}", .0.display(), reason(.1))]
    Read(PathBuf, io::Error),
    #[error("{} is larger than the limit of 64 MiB", .0.display())]
    TooLarge(PathBuf),
    #[error("cannot write {}: {}", .0.display(), reason(.1))]
    Write(PathBuf, io::Error),
    #[error("invalid LLVM IR: {0}")]
    InvalidIr(String),
    #[error("cannot link an executable for {0} here; use --emit obj, asm or llvm-ir")]
    CrossLink(String),
    #[error(transparent)]
    Target(#[from] TargetError),
    #[error(transparent)]
    Pipeline(#[from] PipelineError),
    #[error(transparent)]
    Link(#[from] LinkError),
    /// The compiler's own fault.
    #[error("{0}")]
    Internal(String),
}

/// The system's words, without its number.
fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// Compiles a program that [`front::analyze`] accepted.
pub fn compile_program(program: Program, source: &crate::source::SourceFile, options: &Options, emit: Emit) -> Result<Vec<u8>, Error> {
    let context = Context::create();
    let lowered = lower_program(&context, program, source, options, &mut |_, _| {})?;
    lowered.run_pipeline(options)?;
    lowered.emit(emit)
}

/// Compiles a `.ll` or `.bc` file.
pub fn compile_ir(name: &str, bytes: &[u8], options: &Options, emit: Emit) -> Result<Vec<u8>, Error> {
    let context = Context::create();
    let lowered = lower_ir(&context, name, bytes, options)?;
    lowered.run_pipeline(options)?;
    lowered.emit(emit)
}

/// Every use of the compiler's phases belongs inside `work`.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(COMPILER_STACK_BYTES).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::Internal(format!("cannot start the compiler's thread: {error}")))?;
        thread.join().map_err(|_| Error::Internal("the compiler panicked".into()))
    })
}
