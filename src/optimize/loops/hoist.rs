//! Loads an element once per segment, in a loop that stores to the same array, as Floyd's algorithm does.
//!
//! A store that moves by one each round passes over a fixed element at most once, in a round that the guard can
//! compute. Legal because the segment ends there, and the next one loads the element again. Two names for
//! arrays are either the same array or disjoint, so comparing subscripts is enough.

use super::fast::{FastLoop, Site, each_fast_loop};
use super::vector;
use crate::optimize::pass::Pass;
use crate::typed::*;

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, hoist);
}

fn hoist(pass: &mut Pass<'_>, site: &mut Site) {
    let is_still = |access: &Place| site.fast.row_track(access).is_some_and(|track| track.line.is_still());
    let loads =
        site.repeated.accesses().into_iter().filter(|access| !access.is_store && is_still(access.place));
    let mut candidates: Vec<Place> = loads.map(|access| access.place.clone()).collect();
    // Segments cost more than a load a round, unless that load is what keeps the loop from being vectorised.
    if candidates.is_empty() || !vector::is_candidate(pass, site) {
        return;
    }
    while let Some(element) = candidates.pop() {
        candidates.retain(|other| !other.same_as(&element));
        let Some(limits) = untouched_rounds(pass, &site.fast, &site.repeated, &element) else { continue };
        let count = site.fast.count;
        site.guard.code.push(count.set(limits.into_iter().fold(count.get(), Expr::min)));
        site.guard.require_some(count);
        site.fast.segmented = true;

        let Variable { name, ty, .. } = pass.variable(element.variable).clone();
        let load = site.guard.safe.get().choose(element.clone().load(ty), Expr::zero(ty));
        let value = site.guard.bind(pass, &format!("{name}.fixed"), load);
        site.repeated.rewrite(&mut |expr| {
            if expr.element().is_some_and(|place| place.same_as(&element)) {
                *expr = value.get();
            }
        });
        pass.done(
            element.span,
            format!("loaded this element of `{name}` once, and again only after it may have changed"),
        );
    }
}

/// For each store that could change the element, the number of rounds whose loads come before it does.
fn untouched_rounds(pass: &Pass<'_>, fast: &FastLoop, repeated: &Loop, element: &Place) -> Option<Vec<Expr>> {
    let (accesses, target) = (repeated.accesses(), fast.row_track(element)?);
    let stores = accesses.iter().enumerate();
    let stores = stores.filter(|(_, access)| {
        access.is_store && pass.aliases.may_be_same(access.place.variable, element.variable)
    });
    let limits = stores.map(|(position, store)| {
        let track = fast.row_track(store.place)?;
        let meeting = (target.first.clone() - track.first.clone()) * Expr::long(track.line.direction()?);
        let loaded_after = accesses[position..].iter().any(|later| later.place.same_as(element));
        let rounds = meeting.clone() + Expr::long((!loaded_after).into());
        Some(meeting.at_least(Expr::long(0)).select(rounds, fast.count.get()))
    });
    limits.collect()
}
