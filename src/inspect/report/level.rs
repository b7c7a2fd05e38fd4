//! All that the page shows of one column.

use std::collections::BTreeMap;

use serde::Serialize;

use super::call_lines::CallLines;
use super::passes::Passes;
use super::picture::{self, Picture};
use super::{fate, shown_name};
use crate::inspect::compare::Entrant;
use crate::inspect::insight::Insight;
use crate::inspect::ir::{Line, Listing};
use crate::inspect::outline::Outline;
use crate::inspect::remarks::Remark;
use crate::inspect::{assembly, profile};

#[derive(Default, Serialize)]
pub struct LevelData<'a> {
    name: &'a str,
    heading: String,
    /// Another compiler's build has none.
    pub code: BTreeMap<String, Code>,
    /// For each function of the source that has no code, what became of it.
    fates: BTreeMap<String, fate::Fate>,
    #[serde(flatten)]
    pub passes: Passes,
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
