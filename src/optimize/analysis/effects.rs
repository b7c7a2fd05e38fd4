//! What each function reads and writes, through all that it calls.

use std::collections::BTreeSet;

use crate::typed::*;

/// Variables that some code touches, under the names that it knows them by.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Footprint {
    pub reads: BTreeSet<VarId>,
    pub writes: BTreeSet<VarId>,
    pub does_io: bool,
}

pub struct Effects {
    /// For each function, its globals and array parameters.
    summaries: Vec<Footprint>,
    parameters: Vec<Vec<VarId>>,
    /// For a recursive function, how many are on its cycle of calls; else 0.
    cycle_lengths: Vec<usize>,
    /// Callees before callers, as far as recursion allows.
    pub bottom_up: Vec<FunctionId>,
}

impl Effects {
    pub fn of(program: &Program) -> Effects {
        let count = program.functions.len();
        let mut effects = Effects {
            summaries: vec![Footprint::default(); count],
            parameters: program.functions.iter().map(|function| function.parameters.clone()).collect(),
            cycle_lengths: vec![0; count],
            bottom_up: Vec::new(),
        };
        let graph = program.call_graph();
        for cycle in petgraph::algo::tarjan_scc(&graph) {
            let recursive = cycle.len() > 1 || graph.contains_edge(cycle[0], cycle[0]);
            let members: Vec<_> = cycle.iter().map(|node| FunctionId(node.index())).collect();
            while effects.summarize(program, &members) && recursive {}
            members.iter().for_each(|member| {
                effects.cycle_lengths[member.0] = if recursive { members.len() } else { 0 }
            });
            effects.bottom_up.extend(members);
        }
        effects
    }

    /// True if a summary grew.
    fn summarize(&mut self, program: &Program, functions: &[FunctionId]) -> bool {
        let outlives_call = |id: &VarId| match &program.variables[id.0] {
            Variable { storage: Storage::Global(_), .. } => true,
            variable => variable.storage == Storage::Parameter && variable.is_array(),
        };
        let mut grew = false;
        for function in functions {
            let mut summary = self.footprint(program.functions[function.0].body.as_slice());
            summary.reads.retain(outlives_call);
            summary.writes.retain(outlives_call);
            grew |= summary != self.summaries[function.0];
            self.summaries[function.0] = summary;
        }
        grew
    }

    pub fn summary(&self, function: FunctionId) -> &Footprint {
        &self.summaries[function.0]
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.cycle_lengths[function.0] > 0
    }

    /// Whether it calls itself, and no other function leads back to it.
    pub fn is_directly_recursive(&self, function: FunctionId) -> bool {
        self.cycle_lengths[function.0] == 1
    }

    /// Declarations are not counted as writes: once effects are separated, only arrays are declared in loops.
    pub fn footprint(&self, code: &(impl Walk + ?Sized)) -> Footprint {
        let mut footprint = Footprint::default();
        code.visit(&mut |expr| match &expr.kind {
            ExprKind::Load(place) => drop(footprint.reads.insert(place.variable)),
            ExprKind::Assign(place, _) => drop(footprint.writes.insert(place.variable)),
            ExprKind::Call(callee, arguments) => self.add_call(*callee, arguments, &mut footprint),
            ExprKind::Io(io) => {
                footprint.does_io = true;
                expr.each_name(&mut |array| _ = footprint.reads.insert(array));
                if let Io::ReadFile { into, .. } | Io::ReadArray(Place { variable: into, .. }) = io {
                    footprint.writes.insert(*into);
                }
            }
            ExprKind::Primitive(Primitive::Vector(..), _) => {
                let touched = if expr.is_store() { &mut footprint.writes } else { &mut footprint.reads };
                expr.each_name(&mut |array| _ = touched.insert(array));
            }
            _ => {}
        });
        footprint
    }

    fn add_call(&self, callee: FunctionId, arguments: &[Argument], footprint: &mut Footprint) {
        let in_caller =
            |id: &VarId| match self.parameters[callee.0].iter().position(|parameter| parameter == id) {
                Some(position) => arguments[position].array().map_or(*id, |array| array.variable),
                None => *id,
            };
        let summary = self.summary(callee);
        footprint.reads.extend(summary.reads.iter().map(in_caller));
        footprint.writes.extend(summary.writes.iter().map(in_caller));
        footprint.does_io |= summary.does_io;
    }
}
