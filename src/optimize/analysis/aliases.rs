//! Which names may stand for one array.
//!
//! Arrays are only ever passed whole, so two names mean either the same array or disjoint ones. A function's
//! own local arrays are new at each call, and so differ from all else that it can name.

use std::collections::{BTreeSet, HashMap};

use petgraph::unionfind::UnionFind;

use super::effects::Effects;
use crate::typed::*;

/// In elements.
const SHORT_ARRAY: u64 = 64;

pub struct Aliases {
    /// For an array parameter: the globals, and the other parameters of its function, that it may be.
    same: HashMap<VarId, BTreeSet<VarId>>,
    /// Arrays that are ever passed for one another share a representative.
    pub regions: Vec<VarId>,
    short: BTreeSet<VarId>,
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
        let mut aliases = Aliases { same: HashMap::new(), short: short_arrays(program, &regions), regions };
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
            let siblings = binding.iter().filter(|&&(_, other)| self.may_be_same(argument, other));
            let found: Vec<_> = globals.chain(siblings.map(|&(sibling, _)| sibling)).collect();
            let known = self.same.entry(parameter).or_default();
            for other in found.into_iter().filter(|&other| other != parameter) {
                grew |= known.insert(other);
            }
        }
        grew
    }

    /// For two variables that one function can name.
    pub fn may_be_same(&self, first: VarId, second: VarId) -> bool {
        first == second
            || self.others(first).any(|other| other == second)
            || self.others(second).any(|other| other == first)
    }

    pub fn any_may_be<'a>(&self, variables: impl IntoIterator<Item = &'a VarId>, variable: VarId) -> bool {
        variables.into_iter().any(|&other| self.may_be_same(other, variable))
    }

    /// Whether every array that the name may stand for is only a few vectors long.
    pub fn is_short(&self, array: VarId) -> bool {
        self.short.contains(&array)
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
                    pairs.filter_map(|(&parameter, argument)| Some((parameter, argument.array()?))).collect(),
                );
            }
        });
    }
    bindings
}

fn short_arrays(program: &Program, regions: &[VarId]) -> BTreeSet<VarId> {
    let is_short = |variable: &Variable| {
        variable.fixed_bytes().is_some_and(|bytes| bytes <= SHORT_ARRAY * variable.ty.bytes())
    };
    let is_parameter = |variable: &Variable| variable.storage == Storage::Parameter;
    let arrays = || (0..).map(VarId).zip(&program.variables).filter(|(_, variable)| variable.is_array());
    let long = arrays().filter(|(_, array)| !is_parameter(array) && !is_short(array));
    let long_regions: BTreeSet<_> = long.map(|(id, _)| regions[id.0]).collect();
    arrays()
        .filter(|(id, array)| is_short(array) || !long_regions.contains(&regions[id.0]))
        .map(|(id, _)| id)
        .collect()
}
