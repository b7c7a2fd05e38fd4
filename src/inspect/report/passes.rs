//! A column's passes as the page shows them: their diffs, and what each gained.

use std::time::Duration;

use serde::Serialize;

use super::shown_name;
use crate::inspect::compare::{CompareError, Entrant, Plan};
use crate::inspect::focus::{self, Length};
use crate::inspect::gains::Gains;
use crate::inspect::history::{Step, history};
use crate::inspect::trial::{Trial, count_steps};

/// How many lines of diff the passes of one level share, and the least and most that each gets. Without a
/// limit the page of a long program runs to tens of megabytes.
const DIFF_LINES: (usize, usize, usize) = (40_000, 12, 300);
const TIME_FOR_COUNTS: Duration = Duration::from_secs(2);
/// For the large gains of a short program.
const OVERTIME: Duration = Duration::from_secs(12);
/// A long program has only one level counted. A very long one loses some of this to its builds.
const TIME_FOR_ONE_LEVEL: Duration = Duration::from_secs(5);
/// With less, hardly a gain is pinned to its pass.
const LEAST_TIME: Duration = Duration::from_millis(2500);

#[derive(Default, Serialize)]
pub struct Passes {
    is_traced: bool,
    steps: Vec<Step>,
    gains: Option<Gains>,
}

impl Passes {
    pub fn of(
        entrant: &Entrant<'_>,
        plan: &Plan<'_>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, CompareError> {
        let Some((subject, options)) = entrant.column.job(plan.source) else { return Ok(Self::default()) };
        let history = history(subject.clone(), options, None)?;
        let (budget, overtime) = match focus::length(&subject) {
            Length::Short => (TIME_FOR_COUNTS, OVERTIME),
            Length::Long => (TIME_FOR_ONE_LEVEL, Duration::ZERO),
            Length::VeryLong => {
                (TIME_FOR_ONE_LEVEL.div_f64(focus::relative_size(&subject)).max(LEAST_TIME), Duration::ZERO)
            }
        };
        let trial = Trial { subject, options, input: plan.input, timeout: plan.timeout, budget, overtime };
        let can_count = entrant.profile().is_some() && !history.steps.is_empty();
        let gains = if can_count { count_steps(&history, &trial, progress)? } else { None };
        Ok(Self { is_traced: true, steps: shortened(history.steps), gains })
    }
}

fn shortened(mut steps: Vec<Step>) -> Vec<Step> {
    let (shared, least, most) = DIFF_LINES;
    let limit = (shared / steps.len().max(1)).clamp(least, most);
    for step in &mut steps {
        step.function = shown_name(&step.function);
        if step.diff.len() > limit {
            let rest = step.diff.len() - limit;
            step.diff.truncate(limit);
            step.diff.push(format!("... and {rest} more lines, which `cminus passes` shows"));
        }
    }
    steps
}
