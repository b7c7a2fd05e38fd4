//! What became of a function that has no code of its own at some level.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::inspect::compare::Plan;
use crate::inspect::ir::{Listing, source_name};
use crate::inspect::remarks::{INLINE, Remark};
use crate::source::SourceFile;
use crate::typed::Function;

#[derive(Serialize)]
pub struct Fate {
    /// Each call that was inlined: the function that it is written in, and its line.
    inlined_at: BTreeSet<(String, u32)>,
    /// The functions that hold its instructions now.
    now_in: BTreeSet<String>,
}

pub fn lines_of(function: &Function, source: &SourceFile) -> [u32; 2] {
    [function.span, function.end].map(|span| source.position(span.start).line)
}

pub fn of_vanished(plan: &Plan<'_>, listings: &[Listing], remarks: &[Remark]) -> BTreeMap<String, Fate> {
    let by_first_line: BTreeMap<_, _> = plan
        .program
        .functions
        .iter()
        .map(|function| (lines_of(function, plan.source)[0], &function.name))
        .collect();
    let written_in = |line: u32| by_first_line.range(..=line).next_back().map(|(_, &name)| name);

    let empty = |function: &Function| {
        (function.name.clone(), Fate { inlined_at: BTreeSet::new(), now_in: BTreeSet::new() })
    };
    let mut fates: BTreeMap<_, _> = plan.program.functions.iter().map(empty).collect();
    for listing in listings {
        fates.remove(&super::shown_name(&listing.name));
    }
    for remark in remarks.iter().filter(|remark| remark.done && remark.pass.contains(INLINE)) {
        // A remark on inlining names the callee first.
        let fate = remark.message.split('`').nth(1).and_then(|callee| fates.get_mut(source_name(callee)));
        if let (Some(fate), Some(caller)) = (fate, written_in(remark.line)) {
            fate.inlined_at.insert((caller.clone(), remark.line));
        }
    }
    for listing in listings {
        let origins: BTreeSet<_> = listing
            .lines
            .iter()
            .flat_map(|line| &line.origins)
            .filter_map(|&line| written_in(line))
            .collect();
        for origin in origins {
            fates
                .entry(origin.clone())
                .and_modify(|fate| _ = fate.now_in.insert(super::shown_name(&listing.name)));
        }
    }
    fates
}
