//! Finds the arrays that are stored one element at a time, here and there.
//!
//! A vector load cannot take its lanes from several stores that are still under way, nor a scalar load its element
//! from a masked store. Each has to wait. This analysis only steers choices.

use std::collections::BTreeSet;

use super::aliases::Aliases;
use super::dependence::Reference;
use super::effects::Effects;
use super::induction::Induction;
use crate::typed::*;

/// Their regions.
pub fn stored_piecemeal(program: &Program, effects: &Effects, aliases: &Aliases) -> BTreeSet<VarId> {
    let (mut arrays, mut waiting) =
        (Vec::new(), Vec::from_iter(program.functions.iter().flat_map(|it| &it.body)));
    while let Some(statement) = waiting.pop() {
        if let Some(inner) = statement.as_loop().filter(|inner| inner.is_innermost()) {
            let references = Reference::all(inner, &Induction::of(inner, effects), effects);
            let scattered = references.iter().filter(|it| it.is_store && it.direction().is_none());
            arrays.extend(scattered.map(|it| it.place.variable));
            continue;
        }
        arrays.extend(
            statement.assignment().filter(|(it, _)| !it.subscripts.is_empty()).map(|(it, _)| it.variable),
        );
        statement.parts(&mut |part| {
            if let Part::Block(inner) = part {
                waiting.extend(inner);
            }
        });
    }
    arrays.into_iter().map(|array| aliases.region(array)).collect()
}
