//! A function's control-flow graph, and its text for Graphviz.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use super::ir::{self, Line, Listing, split_name};

/// The runtime routines that a failed check calls.
const FAULT_CALLS: [&str; 2] = ["@cminus.fault_", "@cminus.stop_if_negative"];

pub struct Block {
    pub name: String,
    /// Its instructions, as positions in the listing.
    pub lines: Range<usize>,
    pub edges: Vec<Edge>,
    /// A check has failed if this block runs.
    pub is_fault: bool,
    /// Only a branch that is marked as seldom taken leads here: to a loop's checked copy, say.
    pub is_fallback: bool,
}

pub struct Edge {
    pub to: usize,
    /// `true`, `false`, a case's value, or nothing.
    pub label: String,
    is_rare: bool,
}

/// The first block is the entry.
pub fn blocks(function: &Listing) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for (at, line) in function.lines.iter().enumerate() {
        let begin = |name: &str, at| Block {
            name: name.to_owned(),
            lines: at..at,
            edges: Vec::new(),
            is_fault: false,
            is_fallback: true,
        };
        if let Some(name) = line.label() {
            blocks.push(begin(name, at + 1));
        } else if line.text.starts_with(' ') {
            if blocks.is_empty() {
                blocks.push(begin("(entry)", at));
            }
            let last = blocks.len() - 1;
            blocks[last].lines.end = at + 1;
            blocks[last].is_fault |= FAULT_CALLS.iter().any(|call| line.text.contains(call));
        }
    }
    let positions: HashMap<_, _> =
        blocks.iter().enumerate().map(|(at, block)| (block.name.clone(), at)).collect();
    for block in &mut blocks {
        block.edges =
            function.lines[block.lines.clone()].iter().flat_map(|line| edges(line, &positions)).collect();
    }
    let mut usual = Vec::from_iter((!blocks.is_empty()).then_some(0));
    while let Some(at) = usual.pop() {
        if std::mem::take(&mut blocks[at].is_fallback) {
            usual.extend(blocks[at].edges.iter().filter(|edge| !edge.is_rare).map(|edge| edge.to));
        }
    }
    blocks
}

fn edges(line: &Line, positions: &HashMap<String, usize>) -> Vec<Edge> {
    let mut parts = line.text.split(" label %");
    let before = parts.next().unwrap_or_default();
    let labels = match line.opcode() {
        Some("br") if before.ends_with(',') => ["true", "false"],
        Some("switch") => ["default", ""],
        None => [before.trim_end_matches(',').rsplit(' ').next().unwrap_or_default(), ""],
        Some(_) => ["", ""],
    };
    let labelled = parts.zip(labels.into_iter().chain(std::iter::repeat("")));
    labelled
        .enumerate()
        .filter_map(|(position, (part, label))| {
            let is_rare = line.rare_target == Some(position);
            Some(Edge { to: *positions.get(split_name(part).0)?, label: label.into(), is_rare })
        })
        .collect()
}

/// How many checks there are outside fallbacks.
pub fn count_checks(blocks: &[Block]) -> usize {
    blocks.iter().filter(|block| !block.is_fallback && is_check(block, blocks)).count()
}

/// Whether a block's branch leads to a fault, directly or through blocks that only go on to one.
pub fn is_check(block: &Block, blocks: &[Block]) -> bool {
    let faults = |start: usize| {
        let path = std::iter::successors(Some(&blocks[start]), |block| match &block.edges[..] {
            [only] => Some(&blocks[only.to]),
            _ => None,
        });
        // The bound is for an endless loop.
        path.take(4).any(|block| block.is_fault)
    };
    block.edges.len() > 1 && !block.is_fault && block.edges.iter().any(|edge| faults(edge.to))
}

/// One graph, with a cluster for each function.
pub fn graphviz(ir: &str) -> String {
    let mut dot = String::from("digraph program {\n");
    dot += "  graph [fontname=\"Helvetica\", labeljust=l];\n";
    dot += "  node [shape=box, fontname=\"Courier\", fontsize=10];\n";
    dot += "  edge [fontname=\"Helvetica\", fontsize=10];\n";
    for (number, function) in ir::functions(ir).iter().enumerate() {
        let _ = writeln!(dot, "\n  subgraph cluster_{number} {{\n    label=\"{}\";", escaped(&function.name));
        for (at, block) in blocks(function).iter().enumerate() {
            // Separate strings keep the file readable, and each below Graphviz's limit on length.
            let _ = write!(dot, "    f{number}b{at} [label=\"{}:\\l\"", escaped(&block.name));
            for line in &function.lines[block.lines.clone()] {
                let _ = write!(dot, "\n      + \"{}\\l\"", escaped(&line.text));
            }
            dot += if block.is_fault { ", color=firebrick, fontcolor=firebrick" } else { "" };
            dot += if block.is_fallback { ", style=dashed];\n" } else { "];\n" };
            for Edge { to, label, .. } in &block.edges {
                let label =
                    if label.is_empty() { String::new() } else { format!(" [label=\"{}\"]", escaped(label)) };
                let _ = writeln!(dot, "    f{number}b{at} -> f{number}b{to}{label};");
            }
        }
        dot += "  }\n";
    }
    dot + "}\n"
}

/// Graphviz gives a meaning to backslashes and to HTML entities in a label.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checks_in_a_fallback_are_not_counted() {
        let function = "define void @f(i1 %c) {
entry:
  br i1 %c, label %slow, label %join, !prof !0
slow:
  br i1 %c, label %join, label %fault
join:
  br i1 %c, label %done, label %fault
done:
  ret void
fault:
  call void @cminus.fault_divide(i32 1, i32 1)
  unreachable
}
!0 = !{!\"branch_weights\", ";
        let checks = |weights| count_checks(&blocks(&ir::functions(&format!("{function}{weights}}}"))[0]));
        assert_eq!(["i32 1, i32 127", "i32 127, i32 1", "i32 1, i32 2"].map(checks), [1, 2, 2]);
    }
}
