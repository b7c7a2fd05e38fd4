//! A build for `run --profile`, and the reading of its counters afterwards.

use super::CompareError;
use super::ir;
use super::outline::Outline;
use super::profile::Profile;
use crate::driver::{self, Assembly, Meter, Options, Stages, Subject};
use crate::os::Tally;

pub struct Metered {
    stages: Stages,
    outline: Outline,
    tally: Tally,
}

impl Metered {
    pub fn build(subject: Subject<'_>, options: &Options) -> Result<Self, CompareError> {
        let outline = match &subject {
            Subject::Program(program, source) => Outline::of(program, source),
            Subject::Ir { .. } => Outline::default(),
        };
        let tally = Tally::new()?;
        let meter = Meter { descriptor: tally.descriptor(), effort: options.level };
        let stages = driver::compile_stages(subject, options, meter, Assembly::Unwanted)?;
        tally.clear(stages.counting.counters.length)?;
        Ok(Self { stages, outline, tally })
    }

    /// To be run once, by this process.
    pub fn executable(&self) -> &[u8] {
        &self.stages.counting.executable
    }

    pub fn profile(&self) -> Result<Profile, CompareError> {
        let counters = &self.stages.counting.counters;
        let counts = counters.interpret(&self.tally.read(counters.length)?);
        Ok(Profile::of(&ir::functions(&self.stages.account.ir), &counts, &self.outline))
    }
}
