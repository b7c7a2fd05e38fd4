//! Which function calls which.

use std::collections::HashSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::typed::{FunctionId, Program};

pub struct CallGraph {
    graph: DiGraph<(), ()>,
    recursive: HashSet<NodeIndex>,
}

impl CallGraph {
    pub fn of(program: &Program) -> Self {
        let graph = program.call_graph();
        let is_cycle = |group: &Vec<_>| group.len() > 1 || graph.contains_edge(group[0], group[0]);
        let recursive = kosaraju_scc(&graph).into_iter().filter(is_cycle).flatten().collect();
        CallGraph { graph, recursive }
    }

    pub fn callees(&self, caller: FunctionId) -> impl Iterator<Item = FunctionId> {
        self.graph.neighbors(NodeIndex::new(caller.0)).map(|callee| FunctionId(callee.index()))
    }

    /// Whether it can call itself, through any chain of others.
    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.recursive.contains(&NodeIndex::new(function.0))
    }
}
