//! Compiling as [`super::compile`] does, while keeping what happens on the way.

use std::io::{self, PipeReader};
use std::mem;

use inkwell::context::Context;

use super::lower::{Lowered, lower};
use super::{CountingBuild, Emit, Error, Meter, Options, Subject};
use crate::backend;
use crate::codegen::DebugInfo;
use crate::optimize::{self, Observer};
use crate::os;

/// What the optimisers said, and what they made.
pub struct Account {
    pub own_remarks: Vec<optimize::Remark>,
    /// In LLVM's words, each as `FILE:LINE:COLUMN: text`.
    pub llvm_remarks: Vec<String>,
    /// With the source line of each instruction.
    pub ir: String,
}

/// One optimised program in all its forms.
pub struct Stages {
    pub account: Account,
    /// With the source line of each instruction. Empty unless it was asked for.
    pub assembly: String,
    /// It counts the instructions of the account's IR.
    pub counting: CountingBuild,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assembly {
    Wanted,
    Unwanted,
}

pub fn compile_with_remarks(
    subject: Subject<'_>,
    options: &Options,
    emit: Emit,
) -> Result<(Vec<u8>, Account), Error> {
    let context = Context::create();
    let lines_were_added = options.debug == DebugInfo::None && matches!(subject, Subject::Program(..));
    let (lowered, account) = optimize_with_lines(&context, subject, options)?;
    if lines_were_added {
        lowered.module.strip_debug_info();
    }
    Ok((lowered.emit(emit)?, account))
}

pub fn compile_stages(
    subject: Subject<'_>,
    options: &Options,
    meter: Meter,
    assembly: Assembly,
) -> Result<Stages, Error> {
    let context = Context::create();
    let (lowered, account) = optimize_with_lines(&context, subject, options)?;
    if assembly == Assembly::Unwanted {
        return Ok(Stages {
            account,
            assembly: String::new(),
            counting: lowered.link_counting(options, meter)?,
        });
    }
    // A module yields machine code only once.
    let counting = lowered.copy(options)?.link_counting(options, meter)?;
    let assembly = String::from_utf8_lossy(&lowered.emit(Emit::Assembly)?).into_owned();
    Ok(Stages { account, assembly, counting })
}

/// Runs the optimisers only, and gives the IR that they leave. `observer` watches ours; `read_log` gets the IR
/// that LLVM starts from, and what it prints around each pass.
pub fn trace(
    subject: Subject<'_>,
    options: &Options,
    observer: Observer<'_>,
    read_log: impl FnOnce(&str, PipeReader) -> io::Result<()> + Send,
) -> Result<String, Error> {
    let context = Context::create();
    let lowered = lower(&context, subject, options, observer)?;
    let before = lowered.text();
    let traced = || backend::trace_passes(|| lowered.run_pipeline(options));
    let captured = os::capture_stderr(traced, |log| read_log(&before, log));
    captured.map_err(Error::Trace)?.0.map(|()| lowered.text())
}

/// LLVM places a remark by the debug information of its instruction.
fn optimize_with_lines<'ctx>(
    context: &'ctx Context,
    subject: Subject<'_>,
    options: &Options,
) -> Result<(Lowered<'ctx>, Account), Error> {
    let debug = if options.debug == DebugInfo::None { DebugInfo::Lines } else { options.debug };
    let mut lowered = lower(context, subject, &Options { debug, ..options.clone() }, &mut |_, _| {})?;
    let (outcome, heard) = backend::listen(&lowered.module, || lowered.run_pipeline(options));
    outcome?;
    if let Some(error) = heard.error {
        return Err(Error::InvalidIr(error));
    }
    let own_remarks = mem::take(&mut lowered.remarks);
    let account = Account { own_remarks, llvm_remarks: heard.remarks, ir: lowered.text() };
    Ok((lowered, account))
}
