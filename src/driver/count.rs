//! Builds that count their own run. The counters go in after optimisation, so they change nothing that is counted.

use inkwell::context::Context;

use super::lower::{Lowered, lower};
use super::{Error, Options, Subject};
use crate::backend::{self, Counters, Level};

#[derive(Clone, Copy)]
pub struct Meter {
    /// Of the file in which the program is to keep its counters.
    pub descriptor: i32,
    /// How hard to work at the machine code. The counts are the same at any level.
    pub effort: Level,
}

pub struct CountingBuild {
    pub executable: Vec<u8>,
    pub counters: Counters,
}

/// Counts `subject` as it stands: no pass runs, of ours or of LLVM's.
pub fn compile_counting(
    subject: Subject<'_>,
    options: &Options,
    meter: Meter,
) -> Result<CountingBuild, Error> {
    let context = Context::create();
    let untouched = Options { level: Level::O0, passes: None, ..options.clone() };
    let mut lowered = lower(&context, subject, &untouched, &mut |_, _| {})?;
    lowered.linker = options.linker;
    lowered.link_counting(options, meter)
}

impl Lowered<'_> {
    pub(super) fn link_counting(mut self, options: &Options, meter: Meter) -> Result<CountingBuild, Error> {
        self.machine = self.machine_at(meter.effort, options)?;
        let counters = backend::add_counters(&self.module, self.entry()?, meter.descriptor)
            .map_err(|error| Error::Internal(error.to_string()))?;
        Ok(CountingBuild { executable: self.link()?.executable, counters })
    }
}
