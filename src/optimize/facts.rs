//! What code generation may assume about memory. The default assumes nothing.
//!
//! Legal because the whole program is in view: every call's arrays, and all that each function touches.

use std::collections::HashSet;

use super::pass::Pass;
use crate::typed::{FunctionId, VarId, Variable};

#[derive(Clone, Debug, Default)]
pub struct Facts {
    exclusive: HashSet<VarId>,
    regions: Vec<VarId>,
    /// The functions that must not be inlined.
    pub kept_apart: HashSet<FunctionId>,
    pub unoptimized: HashSet<FunctionId>,
}

impl Facts {
    /// Whether, during a call, no other name reaches this array parameter's memory with either of the two
    /// writing to it.
    pub fn is_exclusive(&self, parameter: VarId) -> bool {
        self.exclusive.contains(&parameter)
    }

    /// A representative of all the variables that may share memory with this one.
    pub fn region(&self, variable: VarId) -> Option<VarId> {
        self.regions.get(variable.0).copied()
    }
}

pub fn run(pass: &mut Pass<'_>) {
    pass.analyze_again();
    pass.facts.regions = pass.aliases.regions.clone();
    for function in pass.effects.bottom_up.clone() {
        let effects = pass.effects.clone();
        let summary = effects.summary(function);
        for parameter in pass.program.functions[function.0].parameters.clone() {
            let conflicts = |other: &VarId| {
                summary.writes.contains(other)
                    || (summary.reads.contains(other) && summary.writes.contains(&parameter))
            };
            let conflict = pass.aliases.others(parameter).find(conflicts);
            let Variable { name, span, .. } = pass.variable(parameter);
            if let Some(other) = conflict {
                pass.missed(
                    *span,
                    format!("`{name}` may be the same array as `{}`", pass.variable(other).name),
                );
            } else if pass.variable(parameter).is_array() {
                pass.done(*span, format!("`{name}` overlaps nothing else that this function writes"));
                pass.facts.exclusive.insert(parameter);
            }
        }
    }
}
