//! Places a control-flow graph on the page, in layers from the top down (Sugiyama's method).
//!
//! An edge that spans several layers gets a thin stand-in node in each, so it never runs through a block.

use serde::Serialize;

pub const NODE_HEIGHT: f32 = 36.0;
const LAYER_GAP: f32 = 34.0;
const NODE_GAP: f32 = 16.0;
const MARGIN: f32 = 28.0;
const SWEEPS: usize = 12;
/// Beyond this many nodes, stand-ins included, a picture is slow to make and of no use.
const MAX_NODES: usize = 20_000;

pub type Point = [i32; 2];

#[derive(Serialize)]
pub struct Layout {
    pub size: Point,
    /// The middle of each node's top side.
    pub nodes: Vec<Point>,
    /// For each edge, the points to pass through from its start to its end. One point is a loop to itself.
    pub routes: Vec<Vec<Point>>,
}

#[derive(Default)]
struct Node {
    layer: usize,
    width: f32,
    x: f32,
    /// Its neighbours in the layer above and in the layer below.
    links: [Vec<usize>; 2],
}

/// Node 0 is the entry. `None` if the graph is too large.
pub fn lay_out(widths: &[f32], edges: &[(usize, usize)]) -> Option<Layout> {
    let mut nodes: Vec<_> = widths
        .iter()
        .zip(layers(widths.len(), edges))
        .map(|(&width, layer)| Node { layer, width, ..Node::default() })
        .collect();
    let spans: usize = edges.iter().map(|&(from, to)| nodes[from].layer.abs_diff(nodes[to].layer)).sum();
    if nodes.len() + spans > MAX_NODES {
        return None;
    }
    let chains: Vec<_> = edges.iter().map(|&edge| chain(&mut nodes, edge)).collect();
    let mut rows = first_rows(&nodes);
    for sweep in 0..=2 * SWEEPS {
        let side = sweep % 2;
        for step in 0..rows.len() {
            let row = if side == 0 { step } else { rows.len() - 1 - step };
            place(&mut nodes, &mut rows[row], side, sweep < SWEEPS);
        }
    }
    let left = nodes.iter().map(|node| node.x - node.width / 2.0).fold(f32::MAX, f32::min);
    nodes.iter_mut().for_each(|node| node.x += MARGIN - left);
    let right = nodes.iter().map(|node| node.x + node.width / 2.0).fold(0.0, f32::max);
    Some(Layout {
        size: point(right + MARGIN, top(rows.len()) - LAYER_GAP + MARGIN / 2.0),
        nodes: nodes[..widths.len()].iter().map(|node| point(node.x, top(node.layer))).collect(),
        routes: routes(&nodes, &chains, edges),
    })
}

fn point(x: f32, y: f32) -> Point {
    [x.round() as i32, y.round() as i32]
}

fn top(layer: usize) -> f32 {
    MARGIN / 2.0 + layer as f32 * (NODE_HEIGHT + LAYER_GAP)
}

/// Puts each node below all that lead to it, not counting the edges that close a loop.
fn layers(count: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    edges.iter().for_each(|&(from, to)| successors[from].push(to));
    let (mut seen, mut postorder) = (vec![false; count], Vec::new());
    let mut stack: Vec<_> = (0..count).rev().map(|root| (root, false)).collect();
    while let Some((node, finished)) = stack.pop() {
        if finished {
            postorder.push(node);
        } else if !std::mem::replace(&mut seen[node], true) {
            stack.push((node, true));
            stack.extend(successors[node].iter().map(|&next| (next, false)));
        }
    }
    let (mut layers, mut placed) = (vec![0; count], vec![false; count]);
    for &node in postorder.iter().rev() {
        placed[node] = true;
        for &next in successors[node].iter().filter(|&&next| !placed[next]) {
            layers[next] = layers[next].max(layers[node] + 1);
        }
    }
    layers
}

/// The nodes along an edge from its upper end down, with new stand-ins between.
fn chain(nodes: &mut Vec<Node>, (from, to): (usize, usize)) -> Vec<usize> {
    let (upper, lower) = if nodes[from].layer <= nodes[to].layer { (from, to) } else { (to, from) };
    let mut chain = vec![upper];
    for layer in nodes[upper].layer + 1..nodes[lower].layer {
        chain.push(nodes.len());
        nodes.push(Node { layer, ..Node::default() });
    }
    chain.extend((upper != lower).then_some(lower));
    for pair in chain.windows(2) {
        nodes[pair[0]].links[1].push(pair[1]);
        nodes[pair[1]].links[0].push(pair[0]);
    }
    chain
}

/// The order in which a depth-first walk meets the nodes, which has no crossings for a tree.
fn first_rows(nodes: &[Node]) -> Vec<Vec<usize>> {
    let mut rows = vec![Vec::new(); nodes.iter().map(|node| node.layer + 1).max().unwrap_or(0)];
    let mut seen = vec![false; nodes.len()];
    let mut stack: Vec<_> = (0..nodes.len()).rev().collect();
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            rows[nodes[node].layer].push(node);
            stack.extend(nodes[node].links[1].iter().rev());
        }
    }
    rows
}

/// Moves a row's nodes as near to their neighbours as they can be without overlap. While the order is still
/// open only those on one `side` count; afterwards both sides do.
fn place(nodes: &mut [Node], row: &mut [usize], side: usize, may_reorder: bool) {
    let wish = |id: usize| {
        let sides = if may_reorder { &nodes[id].links[side..=side] } else { &nodes[id].links[..] };
        // Stand-ins pull hardest on each other, which keeps long edges straight.
        let weight = |other: usize| if nodes[id].width + nodes[other].width == 0.0 { 8.0 } else { 1.0 };
        let total: f32 = sides.iter().flatten().map(|&other| weight(other)).sum();
        let pull: f32 = sides.iter().flatten().map(|&other| weight(other) * nodes[other].x).sum();
        if total == 0.0 { (nodes[id].x, 0.1) } else { (pull / total, total) }
    };
    if may_reorder {
        row.sort_by(|&first, &second| wish(first).0.total_cmp(&wish(second).0));
    }
    // Neighbours that would overlap join into a group, which sits at its members' weighted mean wish.
    let (mut offsets, mut edge, mut groups) = (Vec::new(), 0.0, Vec::<(f32, f32, usize)>::new());
    for &id in row.iter() {
        let offset = edge + nodes[id].width / 2.0;
        edge += nodes[id].width + NODE_GAP;
        offsets.push(offset);
        let (x, mut weight) = wish(id);
        let (mut shift, mut members) = (x - offset, 1);
        while let Some(left) = groups.pop_if(|left| left.0 > shift) {
            shift = (shift * weight + left.0 * left.1) / (weight + left.1);
            (weight, members) = (weight + left.1, members + left.2);
        }
        groups.push((shift, weight, members));
    }
    let shifts = groups.iter().flat_map(|&(shift, _, members)| std::iter::repeat_n(shift, members));
    for ((&id, offset), shift) in row.iter().zip(offsets).zip(shifts) {
        nodes[id].x = shift + offset;
    }
}

fn routes(nodes: &[Node], chains: &[Vec<usize>], edges: &[(usize, usize)]) -> Vec<Vec<Point>> {
    // Edges meet a side of a node at even spaces, in the order of where they head for.
    let mut ports = vec![[Vec::new(), Vec::new()]; nodes.len()];
    for (edge, chain) in chains.iter().enumerate() {
        for pair in chain.windows(2) {
            ports[pair[0]][1].push((nodes[pair[1]].x, edge));
            ports[pair[1]][0].push((nodes[pair[0]].x, edge));
        }
    }
    ports.iter_mut().flatten().for_each(|side| side.sort_by(|first, second| first.0.total_cmp(&second.0)));
    let port = |id: usize, side: usize, edge: usize| {
        let (node, ports) = (&nodes[id], &ports[id][side]);
        let rank = ports.iter().position(|port| port.1 == edge).unwrap_or(0);
        let across = (rank + 1) as f32 / (ports.len() + 1) as f32 - 0.5;
        point(node.x + node.width * across, top(node.layer) + side as f32 * NODE_HEIGHT)
    };
    let route = |(edge, chain): (usize, &Vec<usize>)| {
        let mut points: Vec<_> =
            chain.windows(2).flat_map(|pair| [port(pair[0], 1, edge), port(pair[1], 0, edge)]).collect();
        if let [only] = chain[..] {
            let node = &nodes[only];
            points.push(point(node.x + node.width / 2.0, top(node.layer) + NODE_HEIGHT / 2.0));
        } else if chain[0] != edges[edge].0 {
            points.reverse();
        }
        points
    };
    chains.iter().enumerate().map(route).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_do_not_overlap_and_only_loops_point_up() {
        let edges = [(0, 1), (1, 2), (1, 6), (2, 3), (2, 4), (3, 5), (4, 5), (4, 4), (5, 1), (0, 6)];
        let layout = lay_out(&[100.0; 7], &edges).unwrap();
        for (at, first) in layout.nodes.iter().enumerate() {
            assert!(first[0] >= 50 && first[0] + 50 <= layout.size[0] && first[1] < layout.size[1]);
            assert!(
                layout.nodes[..at]
                    .iter()
                    .all(|second| first[1] != second[1] || first[0].abs_diff(second[0]) > 100)
            );
        }
        let upward =
            edges.iter().zip(&layout.routes).filter(|(_, route)| route[0][1] > route[route.len() - 1][1]);
        assert_eq!(upward.map(|(&edge, _)| edge).collect::<Vec<_>>(), [(5, 1)]);
    }
}
