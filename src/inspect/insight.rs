//! What can be seen inside our own builds: their code, the optimisers' remarks, and what each executes.

use std::time::Duration;

use super::compare::{CompareError, Comparison, Entrant, Plan};
use super::ir::{self, Listing};
use super::profile::Profile;
use super::race::{CountedRun, Track};
use super::remarks::{self, Remark};
use crate::backend::{Counts, Level};
use crate::driver::{self, Assembly, CountingBuild, Meter, Order, Stages};

/// Where the build takes this many times as long as the run, crude machine code gives the same counts sooner.
const BUILD_OUTLASTS_RUN: u32 = 8;

pub struct Insight {
    pub listings: Vec<Listing>,
    pub assembly: String,
    pub remarks: Vec<Remark>,
    /// One for each listing, or none if the run could not be counted.
    pub counts: Vec<Counts>,
    pub profile: Option<Profile>,
}

impl Comparison<'_> {
    pub(super) fn look_inside(&mut self, plan: &Plan<'_>, track: &Track) -> Result<(), CompareError> {
        let order = |(at, entrant): (usize, &Entrant<'_>)| {
            let (subject, options) = plan.columns[at].job(plan.source)?;
            let is_brief = |&time: &Duration| {
                entrant.build.as_ref().is_ok_and(|build| time * BUILD_OUTLASTS_RUN < build.time)
            };
            let effort = if entrant.run_times.iter().all(is_brief) { Level::O0 } else { options.level };
            Some((at, Order { subject, options, meter: Meter { descriptor: track.descriptor(), effort } }))
        };
        let (positions, orders): (Vec<_>, Vec<_>) =
            self.entrants.iter().enumerate().filter_map(order).unzip();
        let builds = driver::compile_all_stages(&orders, plan.assembly)?;
        let mut counted = Vec::new();
        for ((at, order), stages) in positions.into_iter().zip(orders).zip(builds) {
            counted.push((at, self.count(&self.entrants[at], order, &stages.counting, track)?, stages));
        }
        let read =
            |(at, run, stages): (usize, _, _)| (at, self.insight(&self.entrants[at], stages, run, plan));
        for (at, insight) in driver::in_parallel(counted, read)? {
            self.entrants[at].insight = Some(insight);
        }
        Ok(())
    }

    /// `None` unless the counted run ends as the timed ones did.
    fn count(
        &self,
        entrant: &Entrant<'_>,
        order: Order<'_>,
        build: &CountingBuild,
        track: &Track,
    ) -> Result<Option<CountedRun>, CompareError> {
        let Some(timed) = self.behaviour_of(entrant) else { return Ok(None) };
        let is_faithful = |run: &CountedRun| run.behaviour.has_result_of(timed);
        let run = track.count(build)?.filter(is_faithful);
        if run.is_some() || order.meter.effort == order.options.level {
            return Ok(run);
        }
        // The larger frames of crude code may not have fitted on the stack.
        let meter = Meter { effort: order.options.level, ..order.meter };
        let stages = driver::compile_stages(order.subject, order.options, meter, Assembly::Unwanted)?;
        Ok(track.count(&stages.counting)?.filter(is_faithful))
    }

    fn insight(
        &self,
        entrant: &Entrant<'_>,
        stages: Stages,
        run: Option<CountedRun>,
        plan: &Plan<'_>,
    ) -> Insight {
        let mut listings = ir::functions(&stages.account.ir);
        let (mut remarks, mut assembly) = (Vec::new(), stages.assembly);
        if entrant.column.is_from_source() {
            remarks = remarks::explain(&stages.account, plan.source);
        } else {
            // The lines that an IR file names may be those of any source.
            listings.iter_mut().flat_map(|listing| &mut listing.lines).for_each(|line| line.origins.clear());
            assembly = assembly.split_inclusive('\n').filter(|line| !line.starts_with("\t.loc\t")).collect();
        }
        let profile = run.as_ref().map(|run| Profile::of(&listings, &run.counts, &self.outline));
        Insight {
            listings,
            assembly,
            remarks,
            counts: run.map(|run| run.counts).unwrap_or_default(),
            profile,
        }
    }
}
