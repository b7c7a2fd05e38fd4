//! A control-flow graph as the page draws it: captions, kinds and places.

use std::ops::Range;

use serde::Serialize;

use super::layout::{self, Point};
use crate::backend::{Counts, Jump};
use crate::inspect::graph::{self, Block};
use crate::inspect::ir::Listing;

/// Of the page's monospaced type.
const CHARACTER_WIDTH: f32 = 6.8;
const MAX_TITLE_CHARACTERS: usize = 24;

#[derive(Serialize)]
pub struct Picture {
    size: Point,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

#[derive(Serialize)]
struct Node {
    name: String,
    title: String,
    caption: String,
    kind: &'static str,
    is_fallback: bool,
    /// Its instructions, as positions in the function's IR.
    lines: Range<usize>,
    at: Point,
    size: Point,
}

#[derive(Serialize)]
struct Edge {
    label: String,
    to_fault: bool,
    count: Option<u64>,
    route: Vec<Point>,
}

/// `None` if the graph is too large.
pub fn draw(function: &Listing, counts: Option<&Counts>) -> Option<Picture> {
    let blocks = graph::blocks(function);
    let mut nodes: Vec<_> = blocks.iter().map(|block| node(block, function)).collect();
    let edges = || {
        blocks.iter().enumerate().flat_map(|(from, block)| block.edges.iter().map(move |edge| (from, edge)))
    };
    let widths: Vec<_> = nodes.iter().map(|node| node.size[0] as f32).collect();
    let layout = layout::lay_out(&widths, &edges().map(|(from, edge)| (from, edge.to)).collect::<Vec<_>>())?;
    nodes.iter_mut().zip(layout.nodes).for_each(|(node, at)| node.at = at);
    let edges = edges().zip(layout.routes).map(|((from, edge), route)| Edge {
        count: counts.and_then(|counts| counts.jumps.get(&Jump { from, to: edge.to }).copied()),
        label: edge.label.clone(),
        to_fault: blocks[edge.to].is_fault,
        route,
    });
    Some(Picture { size: layout.size, nodes, edges: edges.collect() })
}

fn node(block: &Block, function: &Listing) -> Node {
    let instructions = || function.lines[block.lines.clone()].iter().filter(|line| line.opcode().is_some());
    let is_vector = |text: &str| text.split('<').skip(1).any(|rest| rest.split(' ').nth(1) == Some("x"));
    let kind = match block.is_fault {
        true => "fault",
        false if instructions().any(|line| is_vector(&line.text)) => "vector",
        false => "plain",
    };
    let mut title: String = block.name.chars().take(MAX_TITLE_CHARACTERS).collect();
    title.extend((title.len() < block.name.len()).then_some('…'));
    let runs = instructions().find_map(|line| line.count).map(|count| format!(" × {count}"));
    let caption = format!("{} instr.{}", instructions().count(), runs.unwrap_or_default());
    let width = title.chars().count().max(caption.chars().count()) as f32 * CHARACTER_WIDTH + 16.0;
    let size = [width as i32, layout::NODE_HEIGHT as i32];
    Node {
        name: block.name.clone(),
        title,
        caption,
        kind,
        is_fallback: block.is_fallback,
        lines: block.lines.clone(),
        at: [0, 0],
        size,
    }
}
