//! What a run executed: in all, on each source line, and in each function.

use std::collections::BTreeMap;

use serde::Serialize;

use super::graph::{self, Block};
use super::ir::{Line, Listing, source_name};
use super::outline::Outline;
use crate::backend::Counts;
use crate::codegen::ENTRY_SYMBOL;

/// Stands for the code that fills global arrays and calls `main`.
const START_UP: &str = "(start-up)";
const RARE_DIVISOR: &str = "div.rare";
const VECTOR_LOADS: [&str; 3] = ["@llvm.masked.load", "@llvm.masked.gather", "@llvm.masked.expandload"];
const VECTOR_STORES: [&str; 3] = ["@llvm.masked.store", "@llvm.masked.scatter", "@llvm.masked.compressstore"];

/// IR instructions that ran. The others are all among `instructions`.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Executed {
    pub instructions: u64,
    pub loads: u64,
    pub stores: u64,
    pub branches: u64,
    pub calls: u64,
    pub checks: u64,
}

#[derive(Default)]
pub struct Profile {
    pub executed: Executed,
    /// Instructions, by the line that they were written on, wherever they were inlined.
    pub lines: BTreeMap<u32, u64>,
    /// Likewise by function.
    pub functions: BTreeMap<String, u64>,
}

impl Profile {
    /// `counts` has one for each listing.
    pub(super) fn of(listings: &[Listing], counts: &[Counts], outline: &Outline) -> Self {
        let mut profile = Self::default();
        for (listing, counts) in listings.iter().zip(counts) {
            profile.add_function(listing, &by_line(listing, counts), outline);
        }
        profile
    }

    fn add_function(&mut self, listing: &Listing, counts: &[Option<u64>], outline: &Outline) {
        let blocks = graph::blocks(listing);
        let own_name = if listing.name == ENTRY_SYMBOL { START_UP } else { source_name(&listing.name) };
        let origin = |line: &Line| line.origins.first().copied();
        let mut place = None;
        for block in &blocks {
            let (lines, counts) = (&listing.lines[block.lines.clone()], &counts[block.lines.clone()]);
            // What the optimiser made up has no line, and goes with the code beside it.
            place = lines.iter().find_map(origin).or(place);
            for (line, count) in lines.iter().zip(counts) {
                place = origin(line).or(place);
                let Some(count) = count.filter(|&count| count > 0) else { continue };
                self.executed.add(line, count);
                let author = place.and_then(|line| outline.author(line, &listing.name));
                *self.functions.entry(author.unwrap_or(own_name).to_owned()).or_default() += count;
                if let Some(line) = place.filter(|_| author.is_some()) {
                    *self.lines.entry(line).or_default() += count;
                }
            }
            if begins_check(block, &blocks) {
                self.executed.checks += counts.iter().rev().find_map(|&count| count).unwrap_or(0);
            }
        }
    }
}

/// A divisor is first tested for being 0 or -1, and only then for which. Together that is one check.
fn begins_check(block: &Block, blocks: &[Block]) -> bool {
    let ends_division_check =
        |block: &Block| block.name.starts_with(RARE_DIVISOR) && graph::is_check(block, blocks);
    let begins_division_check = block.edges.iter().any(|edge| ends_division_check(&blocks[edge.to]));
    begins_division_check || (graph::is_check(block, blocks) && !ends_division_check(block))
}

/// For each line of a listing, its count if it is an instruction.
pub(super) fn by_line(listing: &Listing, counts: &Counts) -> Vec<Option<u64>> {
    let mut counts = counts.instructions.iter().copied();
    listing.lines.iter().map(|line| line.opcode().and_then(|_| counts.next())).collect()
}

/// The largest first, and equals in their own order.
pub fn hottest<K>(counts: &BTreeMap<K, u64>) -> Vec<(&K, u64)> {
    let mut ranked: Vec<_> = counts.iter().map(|(key, &count)| (key, count)).collect();
    ranked.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    ranked
}

impl Executed {
    fn add(&mut self, line: &Line, count: u64) {
        self.instructions += count;
        let calls = |intrinsics: &[&str]| intrinsics.iter().any(|name| line.text.contains(name));
        match line.opcode() {
            Some("load") => self.loads += count,
            Some("store") => self.stores += count,
            Some("br" | "switch" | "indirectbr") => self.branches += count,
            Some("call") if calls(&VECTOR_LOADS) => self.loads += count,
            Some("call") if calls(&VECTOR_STORES) => self.stores += count,
            // An intrinsic is an operation that is only spelt as a call.
            Some("call" | "invoke") if !calls(&["@llvm."]) => self.calls += count,
            _ => {}
        }
    }
}
