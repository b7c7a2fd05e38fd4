//! Makes a scalar of the element that one round stores and the next one loads, so that it can be a scan.
//!
//! ```text
//! t[j] = max(t[j - 1], up);      becomes      here = max(before, up); t[j] = here; before = here;
//! ```
//!
//! A round may also store to the element behind, as a bubble sort does. Both stores move to the end of the round. Legal
//! because nothing else stores to the array, and [`super::memory`] keeps all other loads of a block off both elements.

use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::symbolic::Runner;
use crate::optimize::context::Context;
use crate::optimize::transform::loops::guard::Guard;
use crate::optimize::transform::loops::invariants;
use crate::optimize::tree::Scalar;
use crate::typed::*;

/// A scalar that stands for the element behind the one that each round stores.
pub struct Neighbour {
    pub array: VarId,
    pub register: Scalar,
}

pub fn carry_in_scalars(context: &mut Context<'_>, trial: &mut Loop, guard: &mut Guard) -> Vec<Neighbour> {
    std::iter::from_fn(|| carry_one(context, trial, guard)).collect()
}

fn carry_one(context: &mut Context<'_>, trial: &mut Loop, guard: &mut Guard) -> Option<Neighbour> {
    let effects = context.effects.clone();
    let references = Reference::all(trial, &Induction::of(trial, &effects), &effects);
    let stores = || references.iter().filter(|it| it.is_store);
    let (ahead, behind) = stores().find_map(|ahead| {
        let behind = references.iter().find(|load| !load.is_store && ahead.lead(load) == Some(1))?;
        let mut overlapping =
            stores().filter(|it| context.aliases.may_overlap(it.place.variable, ahead.place.variable));
        let is_alone = overlapping.all(|other| other.coincides_with(ahead) || other.coincides_with(behind));
        (is_alone && !trial.condition.mentions(ahead.place.variable)).then_some((ahead, behind))
    })?;
    let (array, ty) = (ahead.place.variable, context.variable(ahead.place.variable).ty);
    let [ahead_indices, behind_indices] = [ahead, behind]
        .map(|it| it.lines.iter().flatten().map(|line| line.start.clone()).collect::<Vec<_>>());
    let (here, before) =
        (context.temporary("here", ty), invariants::load(context, guard, array, &behind_indices));
    Runner::new(&effects, |whole, values| {
        whole.rewrite(&mut |expr| {
            values.redirect(expr, array, &ahead_indices, here);
            values.redirect(expr, array, &behind_indices, before);
        });
    })
    .round(trial);

    let mut opening = Vec::new();
    let mut element = |indices: &[Polynomial]| {
        let subscript = |index: &Polynomial| Subscript {
            index: context.bind("index", index.to_expr(), &mut opening).get(),
            check: Check::None,
        };
        Place { subscripts: indices.iter().map(subscript).collect(), ..Place::whole(array) }
    };
    let (ahead_element, behind_element) = (element(&ahead_indices), element(&behind_indices));
    opening.push(here.set(ahead_element.clone().load(ty)));
    trial.body.splice(..0, opening);
    trial.body.push(ahead_element.store(here.get()));
    trial
        .body
        .extend(stores().any(|it| it.coincides_with(behind)).then(|| behind_element.store(before.get())));
    trial.body.push(before.set(here.get()));
    Some(Neighbour { array, register: before })
}
