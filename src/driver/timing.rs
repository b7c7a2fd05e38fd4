//! Compiling as [`super::compile`] does, with a clock on each phase.

use std::time::{Duration, Instant};

use inkwell::context::Context;

use super::lower::lower;
use super::{Emit, Error, Options, Subject};

pub struct PhaseTime {
    pub name: &'static str,
    pub time: Duration,
}

/// Adds the phases after the front end to `phases`.
pub fn compile_timed(
    subject: Subject<'_>,
    options: &Options,
    emit: Emit,
    phases: &mut Vec<PhaseTime>,
) -> Result<Vec<u8>, Error> {
    let mut note = |name, time| phases.push(PhaseTime { name, time });
    let context = Context::create();

    let start = Instant::now();
    let lowered = lower(&context, subject, options, &mut |_, _| {})?;
    note("Tree optimiser", lowered.optimizer_time);
    note("IR generation", start.elapsed().saturating_sub(lowered.optimizer_time));

    let start = Instant::now();
    lowered.run_pipeline(options)?;
    note("LLVM's passes", start.elapsed());

    let start = Instant::now();
    let bytes = lowered.emit(emit)?;
    let last_phase = match emit {
        Emit::Executable => "Machine code and linking",
        Emit::Object | Emit::Assembly => "Machine code",
        Emit::Ir | Emit::Bitcode => "Writing the IR",
    };
    note(last_phase, start.elapsed());
    Ok(bytes)
}
