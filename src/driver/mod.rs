//! Options to artefacts. Nothing here prints.

mod count;
pub mod front;
#[cfg(fuzzing)]
pub mod fuzzing;
mod input;
mod lower;
mod native;
mod observe;
mod options;
mod output;
mod parallel;
mod stack;
mod timing;

use std::io;
use std::path::{Path, PathBuf};

use inkwell::context::Context;

pub use count::{CountingBuild, Meter, compile_counting};
pub use input::{BITCODE_MAGIC, Input, read_limited};
pub use lower::{Linked, Subject};
pub use native::cross_machine;
pub use observe::{Account, Assembly, Stages, compile_stages, compile_with_remarks, trace};
pub use options::{Emit, Options};
pub use output::write_output;
pub use parallel::{Order, compile_all_stages, in_parallel, prepare_to_share_llvm};
pub use stack::{stack_is_cramped, with_large_stack};
pub use timing::{PhaseTime, compile_timed};

use crate::backend::{LinkError, PipelineError, TargetError};
use crate::codegen::ENTRY_SYMBOL;
use crate::diagnostic::printable;
use crate::os::reason;
use crate::source::MAX_SOURCE_BYTES;

/// Why a build failed, when it was not for a mistake in the source.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {}: {}", shown(.0), reason(.1))]
    Read(PathBuf, io::Error),
    #[error("{} is larger than the limit of {} MiB", shown(.0), MAX_SOURCE_BYTES >> 20)]
    TooLarge(PathBuf),
    #[error("cannot write {}: {}", shown(.0), reason(.1))]
    Write(PathBuf, io::Error),
    #[error("invalid LLVM IR: {0}")]
    InvalidIr(String),
    #[error("the IR defines neither @{ENTRY_SYMBOL} nor @main, so there is nothing to run")]
    NoEntry,
    #[error("{name} is IR for {triple}; emit it again from the source, with --target")]
    OtherTarget { name: String, triple: String },
    #[error(
        "cannot link an executable for {0} here, only for riscv64, aarch64 and mipsel; use --emit obj, asm or llvm-ir"
    )]
    CrossLink(String),
    #[error("{name} is {what}, which can only be linked into an executable")]
    OnlyLinkable { name: String, what: &'static str },
    #[error("{0} has no global `main`, so there is nothing to run")]
    NoMain(String),
    #[error("cannot read LLVM's trace: {}", reason(.0))]
    Trace(io::Error),
    #[error("cannot reserve a stack for the compiler: {}", reason(.0))]
    Stack(io::Error),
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

/// A path as a one-line message holds it.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

pub fn compile(subject: Subject<'_>, options: &Options, emit: Emit) -> Result<Vec<u8>, Error> {
    let context = Context::create();
    let lowered = lower::lower(&context, subject, options, &mut |_, _| {})?;
    lowered.run_pipeline(options)?;
    lowered.emit(emit)
}

/// As [`compile`] to an executable, keeping the object file too.
pub fn compile_and_link(subject: Subject<'_>, options: &Options) -> Result<Linked, Error> {
    let context = Context::create();
    let lowered = lower::lower(&context, subject, options, &mut |_, _| {})?;
    lowered.run_pipeline(options)?;
    lowered.link()
}
