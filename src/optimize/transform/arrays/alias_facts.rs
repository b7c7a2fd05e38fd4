//! Tells code generation which arrays never overlap.
//!
//! Legal because the whole program is in view: every call's arrays, and all that each function touches.

use crate::optimize::context::Context;
use crate::typed::{VarId, Variable};

pub fn run(context: &mut Context<'_>) {
    context.analyze_again();
    context.facts.aliases = Some(context.aliases.clone());
    for function in context.effects.bottom_up.clone() {
        if context.program.functions[function.0].body.is_empty() {
            continue;
        }
        let effects = context.effects.clone();
        let summary = effects.summary(function);
        for parameter in context.program.functions[function.0].parameters.clone() {
            let conflicts = |other: &VarId| {
                summary.writes.contains(other)
                    || (summary.reads.contains(other) && summary.writes.contains(&parameter))
            };
            let conflict = context.aliases.others(parameter).find(conflicts);
            let Variable { name, span, .. } = context.variable(parameter);
            if let Some(other) = conflict {
                context.missed(*span, format!("`{name}` may overlap `{}`", context.variable(other).name));
            } else if context.variable(parameter).is_array() {
                context.done(*span, format!("`{name}` overlaps nothing else that this function writes"));
                context.facts.exclusive.insert(parameter);
            }
        }
    }
}
