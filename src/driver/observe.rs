//! Compiling as [`super::compile`] does, while keeping what happens on the way.

use std::fs::File;
use std::mem;

use inkwell::context::Context;

use super::lower::{Lowered, lower};
use super::{Emit, Error, Options, Subject};
use crate::codegen::DebugInfo;
use crate::optimize::{self, Observer};
use crate::{backend, os};

#[derive(Default)]
pub struct Remarks {
    pub own: Vec<optimize::Remark>,
    /// In LLVM's words, each as `FILE:LINE:COLUMN: text`.
    pub llvm: Vec<String>,
}

/// One build in all its forms. The IR and the assembly say which source line each instruction is from.
pub struct Stages {
    pub ir: String,
    pub assembly: String,
    pub executable: Vec<u8>,
    /// Of machine code, without the runtime.
    pub code_bytes: u64,
    pub remarks: Remarks,
}

pub struct Trace {
    /// The IR as LLVM's first pass got it, and as its last one left it.
    pub before: String,
    pub after: String,
    /// What LLVM printed around each pass.
    pub log: File,
}

pub fn compile_with_remarks(
    subject: Subject<'_>,
    options: &Options,
    emit: Emit,
) -> Result<(Vec<u8>, Remarks), Error> {
    let context = Context::create();
    let lines_were_added = options.debug == DebugInfo::None && matches!(subject, Subject::Program(..));
    let (lowered, remarks) = optimize_with_lines(&context, subject, options)?;
    if lines_were_added {
        lowered.module.strip_debug_info();
    }
    Ok((lowered.emit(emit)?, remarks))
}

pub fn compile_stages(subject: Subject<'_>, options: &Options) -> Result<Stages, Error> {
    // A module yields machine code only once, and a copy of it may yield other code, since copying reorders
    // each value's uses. Compiling twice gives the same code twice.
    let contexts = [Context::create(), Context::create()];
    let assembly = optimize_with_lines(&contexts[0], subject.clone(), options)?.0.emit(Emit::Assembly)?;
    let (lowered, remarks) = optimize_with_lines(&contexts[1], subject, options)?;
    let ir = lowered.text();
    let linked = lowered.link()?;
    Ok(Stages {
        ir,
        assembly: String::from_utf8_lossy(&assembly).into_owned(),
        code_bytes: backend::code_bytes(&linked.object).map_err(Error::Internal)?,
        executable: linked.executable,
        remarks,
    })
}

/// Runs the optimisers only. Afterwards LLVM goes on tracing, so nothing but another trace may follow.
pub fn trace(subject: Subject<'_>, options: &Options, observer: Observer<'_>) -> Result<Trace, Error> {
    let context = Context::create();
    let lowered = lower(&context, subject, options, observer)?;
    let before = lowered.text();
    backend::trace_passes();
    let (outcome, log) = os::capture_stderr(|| lowered.run_pipeline(options)).map_err(Error::Trace)?;
    outcome.map(|()| Trace { before, after: lowered.text(), log })
}

/// LLVM places a remark by the debug information of its instruction.
fn optimize_with_lines<'ctx>(
    context: &'ctx Context,
    subject: Subject<'_>,
    options: &Options,
) -> Result<(Lowered<'ctx>, Remarks), Error> {
    let debug = if options.debug == DebugInfo::None { DebugInfo::Lines } else { options.debug };
    let mut lowered = lower(context, subject, &Options { debug, ..options.clone() }, &mut |_, _| {})?;
    let (outcome, heard) = backend::listen(&lowered.module, || lowered.run_pipeline(options));
    outcome?;
    if let Some(error) = heard.error {
        return Err(Error::InvalidIr(error));
    }
    let remarks = Remarks { own: mem::take(&mut lowered.remarks), llvm: heard.remarks };
    Ok((lowered, remarks))
}
