//! Which functions call which.

use crate::typed::{ExprKind, Program, Walk};

/// Functions are known by their indices.
pub struct CallGraph {
    pub callees: Vec<Vec<usize>>,
    pub callers: Vec<Vec<usize>>,
}

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let mut callees = vec![Vec::new(); program.functions.len()];
        let mut callers = callees.clone();
        for (caller, function) in program.functions.iter().enumerate() {
            function.body.visit(&mut |expr| {
                if let ExprKind::Call(callee, _) = expr.kind
                    && callers[callee.0].last() != Some(&caller)
                {
                    callees[caller].push(callee.0);
                    callers[callee.0].push(caller);
                }
            });
        }
        CallGraph { callees, callers }
    }

    /// Marks these functions and all that lead to them, and gives those that were not marked before.
    pub fn mark_with_callers(&self, mut pending: Vec<usize>, marked: &mut [bool]) -> Vec<usize> {
        let mut found = Vec::new();
        while let Some(function) = pending.pop() {
            if !std::mem::replace(&mut marked[function], true) {
                found.push(function);
                pending.extend(&self.callers[function]);
            }
        }
        found
    }

    /// The strongly connected components, by Kosaraju's algorithm: groups whose members all lead to each other.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut taken = vec![false; self.callees.len()];
        let roots = self.postorder().into_iter().rev();
        roots
            .map(|root| self.mark_with_callers(vec![root], &mut taken))
            .filter(|group| !group.is_empty())
            .collect()
    }

    fn postorder(&self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.callees.len());
        let mut seen = vec![false; self.callees.len()];
        let mut path = Vec::new();
        for root in 0..seen.len() {
            if !std::mem::replace(&mut seen[root], true) {
                path.push((root, self.callees[root].iter()));
            }
            while let Some((function, callees)) = path.last_mut() {
                if let Some(&callee) = callees.find(|&&callee| !seen[callee]) {
                    seen[callee] = true;
                    path.push((callee, self.callees[callee].iter()));
                } else {
                    order.push(*function);
                    path.pop();
                }
            }
        }
        order
    }
}
