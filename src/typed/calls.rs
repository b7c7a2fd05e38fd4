//! Which function calls which.

use petgraph::graph::DiGraph;

use super::{ExprKind, Program, Walk};

impl Program {
    /// A node for each function, with the function's index, and an edge for each call.
    pub fn call_graph(&self) -> DiGraph<(), ()> {
        let mut graph = DiGraph::new();
        let nodes: Vec<_> = self.functions.iter().map(|_| graph.add_node(())).collect();
        for (function, &caller) in self.functions.iter().zip(&nodes) {
            function.body.visit(&mut |expr| {
                if let ExprKind::Call(callee, _) = expr.kind {
                    graph.add_edge(caller, nodes[callee.0], ());
                }
            });
        }
        graph
    }
}
