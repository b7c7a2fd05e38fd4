//! Stores large `int` arrays in bytes when every value ever stored fits in one: flags, colours, letters.
//!
//! Legal because no program can see how an element is stored, and an array changes together with every
//! parameter that it can reach.

use std::collections::BTreeSet;

use crate::optimize::analysis::ranges::Ranges;
use crate::optimize::pass::Pass;
use crate::typed::*;

/// Smaller arrays sit in the nearest cache as they are.
const SMALLEST_BYTES: u64 = 32 << 10;

pub fn run(pass: &mut Pass<'_>) {
    let narrowed = narrowable(pass);
    if narrowed.is_empty() {
        return;
    }
    for &id in &narrowed {
        pass.program.variables[id.0].ty = Type::Char;
        if let Variable { name, span, storage: Storage::Global(_) | Storage::Local, .. } = pass.variable(id) {
            pass.done(*span, format!("stored `{name}` in bytes, since all its values fit in one"));
        }
    }
    for (function, &separated) in pass.program.functions.iter_mut().zip(&pass.separated) {
        function.body.rewrite(&mut |expr| {
            if !expr.element().is_some_and(|place| narrowed.contains(&place.variable)) {
                return;
            }
            expr.ty = Type::Char;
            if let ExprKind::Assign(_, value) = &mut expr.kind {
                **value = value.take().to(Type::Char);
            }
            // A separated assignment stays a whole statement, whose value nobody uses.
            if !(separated && expr.is_store()) {
                *expr = expr.take().to(Type::Int);
            }
        });
    }
}

fn narrowable(pass: &Pass<'_>) -> BTreeSet<VarId> {
    let regions = &pass.aliases.regions;
    let is_large = |id: &VarId| {
        let variable = pass.variable(*id);
        variable.ty == Type::Int && variable.fixed_bytes().is_some_and(|bytes| bytes >= SMALLEST_BYTES)
    };
    let large: Vec<_> = (0..regions.len()).map(VarId).filter(is_large).collect();
    let Some(ranges) = (!large.is_empty()).then(|| Ranges::of(pass.program, &pass.aliases)).flatten() else {
        return BTreeSet::new();
    };
    let fits = |id: &VarId| {
        i8::try_from(ranges.variable(*id).least).is_ok() && i8::try_from(ranges.variable(*id).most).is_ok()
    };
    let chosen: BTreeSet<_> = large.into_iter().filter(fits).map(|id| regions[id.0]).collect();
    (0..regions.len()).map(VarId).filter(|id| chosen.contains(&regions[id.0])).collect()
}
