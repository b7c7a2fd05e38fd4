//! All that the page shows of one column.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Serialize;

use super::call_lines::CallLines;
use super::picture::{self, Picture};
use super::{fate, shown_name};
use crate::inspect::compare::{CompareError, Entrant, Plan};
use crate::inspect::gains::{Gains, Trial, count_steps};
use crate::inspect::history::{Step, history};
use crate::inspect::insight::Insight;
use crate::inspect::ir::{Line, Listing};
use crate::inspect::outline::Outline;
use crate::inspect::remarks::Remark;
use crate::inspect::{assembly, profile};

/// How many lines of diff the passes of one level share, and the least and most that each gets. Without a
/// limit the page of a long program runs to tens of megabytes.
const DIFF_LINES: (usize, usize, usize) = (40_000, 12, 300);
const TIME_FOR_COUNTS: Duration = Duration::from_secs(3);

#[derive(Default, Serialize)]
pub struct LevelData<'a> {
    name: &'a str,
    heading: String,
    /// Another compiler's build has none.
    pub code: BTreeMap<String, Code>,
    /// For each function of the source that has no code, what became of it.
    fates: BTreeMap<String, fate::Fate>,
    is_traced: bool,
    steps: Vec<Step>,
    gains: Option<Gains>,
    remarks: &'a [Remark],
    /// Instructions executed, by source line and by function.
    line_counts: Option<&'a BTreeMap<u32, u64>>,
    function_counts: Option<&'a BTreeMap<String, u64>>,
}

#[derive(Serialize)]
pub struct Code {
    pub ir: Vec<Line>,
    pub assembly: Vec<Line>,
    instructions: usize,
    graph: Option<Picture>,
}

impl<'a> LevelData<'a> {
    pub fn of(entrant: &'a Entrant<'_>, outline: &Outline) -> Self {
        let bare = Self { name: &entrant.column.name, heading: entrant.column.heading(), ..Self::default() };
        let Some(insight) = &entrant.insight else { return bare };
        let (code, function_counts) =
            (code(insight, outline), entrant.profile().map(|profile| &profile.functions));
        if !entrant.column.is_from_source() {
            return Self { code, function_counts, ..bare };
        }
        Self {
            code,
            fates: fate::of_vanished(outline, &insight.listings, &insight.remarks),
            remarks: &insight.remarks,
            line_counts: entrant.profile().map(|profile| &profile.lines),
            function_counts,
            ..bare
        }
    }

    pub fn add_passes(
        &mut self,
        entrant: &Entrant<'_>,
        plan: &Plan<'_>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<(), CompareError> {
        let Some((subject, options)) = entrant.column.job(plan.source) else { return Ok(()) };
        let history = history(subject.clone(), options, None)?;
        if entrant.profile().is_some() && !history.steps.is_empty() {
            let trial =
                Trial { subject, options, input: plan.input, timeout: plan.timeout, budget: TIME_FOR_COUNTS };
            self.gains = count_steps(&history, &trial, progress)?;
        }
        (self.steps, self.is_traced) = (history.steps, true);
        let (shared, least, most) = DIFF_LINES;
        let limit = (shared / self.steps.len().max(1)).clamp(least, most);
        for step in &mut self.steps {
            step.function = shown_name(&step.function);
            if step.diff.len() > limit {
                let rest = step.diff.len() - limit;
                step.diff.truncate(limit);
                step.diff.push(format!("... and {rest} more lines, which `cminus passes` shows"));
            }
        }
        Ok(())
    }
}

fn code(insight: &Insight, outline: &Outline) -> BTreeMap<String, Code> {
    let mut assembly: BTreeMap<_, _> = assembly::functions(&insight.assembly)
        .into_iter()
        .map(|function| (function.name, function.lines))
        .collect();
    let mut calls = CallLines::new(&insight.remarks, outline);
    let code_of = |(at, listing): (usize, &Listing)| {
        let (mut listing, counts) = (listing.clone(), insight.counts.get(at));
        let by_line = counts.map(|counts| profile::by_line(&listing, counts)).unwrap_or_default();
        listing.lines.iter_mut().zip(by_line).for_each(|(line, count)| line.count = count);
        let mut assembly = assembly.remove(&listing.name).unwrap_or_default();
        listing.lines.iter_mut().chain(&mut assembly).for_each(|line| calls.add_to(line, &listing.name));
        let code = Code {
            graph: picture::draw(&listing, counts),
            instructions: listing.lines.iter().filter_map(Line::opcode).count(),
            assembly,
            ir: listing.lines,
        };
        (shown_name(&listing.name), code)
    };
    insight.listings.iter().enumerate().map(code_of).collect()
}
