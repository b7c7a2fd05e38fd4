//! Which names for arrays may overlap.
//!
//! A parameter overlaps whatever may be passed for it, whole or in part. Since a part reaches to the end of its
//! array, nothing is known of *how* two names overlap. A function's own local arrays are new at each call, and
//! so are apart from all else that it can name.

use std::collections::{BTreeSet, HashMap};

use petgraph::unionfind::UnionFind;

use super::effects::Effects;
use crate::typed::*;

pub struct Aliases {
    /// For an array parameter: the globals, and the other parameters of its function, that it may overlap.
    same: HashMap<VarId, BTreeSet<VarId>>,
    /// Arrays that are ever passed for one another share a representative.
    regions: Vec<VarId>,
    /// By region, the elements of its longest array.
    longest: HashMap<VarId, u64>,
}

/// The arrays of one call, each as (parameter, argument).
type Binding = Vec<(VarId, VarId)>;

impl Aliases {
    pub fn of(program: &Program, effects: &Effects) -> Aliases {
        let bindings = bindings(program, effects);
        let mut regions = UnionFind::<usize>::new(program.variables.len());
        for (parameter, argument) in bindings.iter().flatten() {
            regions.union(parameter.0, argument.0);
        }
        let regions: Vec<_> = regions.into_labeling().into_iter().map(VarId).collect();
        let mut aliases =
            Aliases { same: HashMap::new(), longest: longest_arrays(program, &regions), regions };
        while bindings.iter().filter(|binding| aliases.bind(program, binding)).count() > 0 {}
        aliases
    }

    /// True if something new was learnt.
    fn bind(&mut self, program: &Program, binding: &Binding) -> bool {
        let is_global = |id: &VarId| matches!(program.variables[id.0].storage, Storage::Global(_));
        let mut grew = false;
        for &(parameter, argument) in binding {
            let globals =
                self.same.get(&argument).into_iter().flatten().copied().chain([argument]).filter(is_global);
            let siblings = binding.iter().filter(|&&(_, other)| self.may_overlap(argument, other));
            let found: Vec<_> = globals.chain(siblings.map(|&(sibling, _)| sibling)).collect();
            let known = self.same.entry(parameter).or_default();
            for other in found.into_iter().filter(|&other| other != parameter) {
                grew |= known.insert(other);
            }
        }
        grew
    }

    /// For two variables that one function can name.
    pub fn may_overlap(&self, first: VarId, second: VarId) -> bool {
        first == second
            || self.others(first).any(|other| other == second)
            || self.others(second).any(|other| other == first)
    }

    pub fn any_may_overlap<'a>(
        &self,
        variables: impl IntoIterator<Item = &'a VarId>,
        variable: VarId,
    ) -> bool {
        variables.into_iter().any(|&other| self.may_overlap(other, variable))
    }

    /// A representative of all the variables that may share memory with this one, anywhere in the program.
    pub fn region(&self, id: VarId) -> VarId {
        self.regions.get(id.0).copied().unwrap_or(id)
    }

    /// The most elements that the name can stand for.
    pub fn most_elements(&self, array: VarId) -> u64 {
        self.longest.get(&self.region(array)).copied().unwrap_or(u64::MAX)
    }

    pub fn others(&self, parameter: VarId) -> impl Iterator<Item = VarId> + '_ {
        self.same.get(&parameter).into_iter().flatten().copied()
    }
}

/// Callers come first, so that one sweep nearly always settles everything.
fn bindings(program: &Program, effects: &Effects) -> Vec<Binding> {
    let mut bindings = Vec::new();
    for caller in effects.bottom_up.iter().rev() {
        program.functions[caller.0].body.visit(&mut |expr| {
            if let ExprKind::Call(callee, arguments) = &expr.kind {
                let pairs = program.functions[callee.0].parameters.iter().zip(arguments);
                bindings.push(
                    pairs
                        .filter_map(|(&parameter, argument)| Some((parameter, argument.array()?.variable)))
                        .collect(),
                );
            }
        });
    }
    bindings
}

fn longest_arrays(program: &Program, regions: &[VarId]) -> HashMap<VarId, u64> {
    let mut longest = HashMap::new();
    for (variable, &region) in program.variables.iter().zip(regions) {
        if variable.is_array() && variable.storage != Storage::Parameter {
            let elements =
                variable.fixed_bytes().map_or(u64::MAX, |bytes| bytes / variable.ty.bytes().max(1));
            let known = longest.entry(region).or_default();
            *known = elements.max(*known);
        }
    }
    longest
}
