//! Keeps in a scalar an element that a round stores more than once, or loads again.
//!
//! ```text
//! t[j] = up; if (left < t[j]) t[j] = left;      becomes      x = min(up, left); t[j] = x;
//! ```
//!
//! Legal because the first store's check stays in its place, the round cannot be left between that store and the
//! element's last use, and nothing else in the round can reach it.

use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::{Induction, assigned_scalars};
use crate::optimize::context::Context;
use crate::typed::*;

/// Each statement is compared with all the others.
const LONGEST_ROUND: usize = 40;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, repeated, _| {
        if repeated.is_innermost()
            && repeated.step.is_empty()
            && repeated.body.len() <= LONGEST_ROUND
            && !repeated.any(Expr::is_call)
        {
            keep_in_scalars(context, repeated);
        }
        None
    });
}

fn keep_in_scalars(context: &mut Context<'_>, repeated: &mut Loop) {
    let outputs: Vec<_> = assigned_scalars(repeated).into_iter().map(|scalar| scalar.id).collect();
    let mut changed = false;
    for first in (0..repeated.body.len()).rev() {
        let Some((place, last)) = stretch(context, repeated, first) else { continue };
        let held = context.temporary("element", context.variable(place.variable).ty);
        let Some((target, _)) = repeated.body[first].assignment_mut() else { continue };
        *target = Place::whole(held.id);
        repeated.body[first + 1..=last].rewrite(&mut |expr| {
            if let Some(same) = expr.place_mut().filter(|other| other.same_as(&place)) {
                *same = Place::whole(held.id);
            }
        });
        let (probe, mut checked) = (Stmt::eval(place.clone().load(held.ty)).at(place.span), place);
        checked.subscripts.iter_mut().for_each(Subscript::take_as_checked);
        repeated.body.insert(last + 1, checked.store(held.get()));
        repeated.body.insert(first, probe);
        changed = true;
    }
    if changed && !repeated.holds(StmtKind::is_jump) {
        super::simplify(context, &mut repeated.body, &outputs);
    }
}

/// The element that a statement stores, and the last statement up to which it can stay in a scalar.
fn stretch(context: &Context<'_>, repeated: &Loop, first: usize) -> Option<(Place, usize)> {
    let (place, _) = repeated.body[first].assignment().filter(|(place, _)| !place.subscripts.is_empty())?;
    let uses =
        |statement: &Stmt| statement.any(|expr| expr.element().is_some_and(|other| other.same_as(place)));
    let last = repeated.body.iter().rposition(uses).filter(|&last| last > first)?;
    let between = &repeated.body[first + 1..=last];
    let written = context.effects.footprint(between).writes;
    let references = Reference::all(repeated, &Induction::of(repeated, &context.effects), &context.effects);
    let own = references.iter().find(|it| it.is_store && it.place.same_as(place))?;
    let is_apart = |other: &Reference| match other.place.same_as(place) {
        true => other.coincides_with(own),
        false => {
            !context.aliases.may_overlap(other.place.variable, place.variable)
                || own.lead(other).is_some_and(|lead| lead != 0)
        }
    };
    let stays = place.subscripts.iter().all(|it| it.index.is_fixed(&written));
    (stays && !holds(between, &mut StmtKind::is_jump) && references.iter().all(is_apart))
        .then(|| (place.clone(), last))
}
