//! Which functions call which.

use petgraph::Direction::Incoming;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::typed::Program;

/// Functions are known by their indices.
pub struct CallGraph(DiGraph<(), ()>);

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        CallGraph(program.call_graph())
    }

    pub fn callers(&self, function: usize) -> impl Iterator<Item = usize> {
        self.0.neighbors_directed(NodeIndex::new(function), Incoming).map(NodeIndex::index)
    }

    /// For each function, whether it is one of these or leads to one.
    pub fn leading_to(&self, mut pending: Vec<usize>) -> Vec<bool> {
        let mut leads = vec![false; self.0.node_count()];
        while let Some(function) = pending.pop() {
            if !std::mem::replace(&mut leads[function], true) {
                pending.extend(self.callers(function));
            }
        }
        leads
    }

    /// The groups of functions that all lead to each other, or to itself if there is one.
    pub fn recursions(&self) -> impl Iterator<Item = Vec<usize>> {
        let is_cycle = |group: &Vec<NodeIndex>| group.len() > 1 || self.0.contains_edge(group[0], group[0]);
        let cycles = kosaraju_scc(&self.0).into_iter().filter(is_cycle);
        cycles.map(|group| group.into_iter().map(NodeIndex::index).collect())
    }
}
