//! Lets LLVM vectorise a loop that updates an array from itself, as in `best[c] = max(best[c], best[c - w])`.
//!
//! LLVM gives up when the stretches loaded and stored overlap. Yet all is well if the load runs ahead of the
//! store, or trails it by a whole vector. This tests the gap before the loop, and writes the load's subscript as
//! the store's plus a gap whose least size LLVM can see. Legal because under that test the subscript is the
//! same number; LLVM still decides for itself what may be vectorised.

use super::fast::{Site, Track, each_fast_loop};
use super::vector;
use crate::optimize::build::all;
use crate::optimize::pass::Pass;
use crate::typed::*;

/// The elements in the widest vector.
const LEAST_TRAIL: i64 = 16;

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, order);
}

fn order(pass: &mut Pass<'_>, site: &mut Site) {
    let accesses = site.repeated.accesses();
    let stores: Vec<_> =
        accesses.iter().filter(|access| access.is_store).map(|access| access.place).collect();
    let Some(stored) = stores.first().filter(|first| stores.iter().all(|other| other.same_as(first))) else {
        return;
    };
    let stored = (*stored).clone();
    // Where the stored element is not loaded too, LLVM's own test is exact.
    let updates = accesses.iter().any(|access| !access.is_store && access.place.same_as(&stored));
    if !updates || !vector::is_candidate(pass, &site.fast, &mut site.repeated) {
        return;
    }

    let (mut ordered, mut tests) = (site.repeated.clone(), Vec::new());
    ordered.rewrite(&mut |expr| {
        let Some(place) = expr.place_mut().filter(|place| site.fast.lead(place, &stored).is_none()) else {
            return;
        };
        let Some([load, store]) = site.fast.abreast(place, &stored) else { return };
        let (Some(sign), Some(subscript)) = (likely_sign(load, store), place.subscripts.last_mut()) else {
            return;
        };
        let least = Expr::long(if store.line.direction() == Some(sign) { 0 } else { LEAST_TRAIL });
        let gap = site.guard.bind(pass, "gap", (load.first.clone() - store.first.clone()) * Expr::long(sign));
        tests.push(gap.get().at_least(least.clone()));
        // The test alone would not do: LLVM's dependence analysis reads ranges, not branches.
        let size = site.guard.bind(pass, "gap", gap.get().max(least).min(Expr::long(i32::MAX.into())));
        subscript.index = store
            .index
            .clone()
            .exact(if sign > 0 { Arithmetic::Add } else { Arithmetic::Subtract }, size.get());
    });
    if !tests.is_empty() {
        let [ordered, plain] = [ordered, site.repeated.clone().left_as_written()]
            .map(|each| vec![Stmt::looping(each).at(site.fast.span)]);
        site.replacement = Some(vec![Stmt::branch(all(tests), ordered, plain)]);
        pass.done(
            site.fast.span,
            "tested how far this loop's loads are from its stores, so that it can be vectorised",
        );
    }
}

/// Whether the load lies above or below the store if all variables are positive.
fn likely_sign(load: &Track, store: &Track) -> Option<i64> {
    let (gap, _) = load.line.start.clone().minus(&store.line.start).split();
    let mut signs = gap.terms().map(|(coefficient, _)| i64::from(coefficient.signum()));
    let sign = signs.next()?;
    signs.all(|other| other == sign).then_some(sign)
}
