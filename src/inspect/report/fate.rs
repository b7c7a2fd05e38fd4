//! What became of a function that has no code of its own at some level.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::inspect::ir::{Listing, source_name};
use crate::inspect::outline::Outline;
use crate::inspect::remarks::{INLINE, Remark};

#[derive(Default, Serialize)]
pub struct Fate {
    /// Each call that was inlined: the function that it is written in, and its line.
    inlined_at: BTreeSet<(String, u32)>,
    /// The functions that hold its instructions now.
    now_in: BTreeSet<String>,
}

pub fn of_vanished(outline: &Outline, listings: &[Listing], remarks: &[Remark]) -> BTreeMap<String, Fate> {
    let written_in = |line: u32| outline.function_at(line);
    let mut fates: BTreeMap<_, _> =
        outline.functions.iter().map(|function| (function.name.clone(), Fate::default())).collect();
    for listing in listings {
        fates.remove(&super::shown_name(&listing.name));
    }
    for remark in remarks.iter().filter(|remark| remark.done && remark.pass.contains(INLINE)) {
        // A remark on inlining names the callee first.
        let fate = remark.message.split('`').nth(1).and_then(|callee| fates.get_mut(source_name(callee)));
        if let (Some(fate), Some(caller)) = (fate, written_in(remark.line)) {
            fate.inlined_at.insert((caller.to_owned(), remark.line));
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
                .entry(origin.to_owned())
                .and_modify(|fate| _ = fate.now_in.insert(super::shown_name(&listing.name)));
        }
    }
    fates
}
