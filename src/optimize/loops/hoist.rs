//! Keeps a fixed element in a register, in a loop that walks over the same array: `d[i * n + k]` in Floyd's
//! algorithm, or a `best[i]` that collects a maximum.
//!
//! An access that moves by one each round passes over the element at most once, in a round that the guard can
//! compute. Legal because the segment ends there, writes the element back, and the next one loads it again. Two
//! names for arrays are either the same array or disjoint, so comparing subscripts is enough.

use super::fast::{FastLoop, Site, each_fast_loop};
use super::guard::reach;
use super::vector;
use crate::optimize::pass::Pass;
use crate::typed::*;

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, hoist);
}

fn hoist(pass: &mut Pass<'_>, site: &mut Site) {
    let is_still = |place: &&Place| site.fast.row_track(place).is_some_and(|track| track.line.is_still());
    let places = site.repeated.accesses().into_iter().map(|access| access.place);
    let mut candidates: Vec<Place> = places.filter(is_still).cloned().collect();
    let (mut hoisted, mut plans) = (site.repeated.clone(), Vec::new());
    while let Some(element) = candidates.pop() {
        candidates.retain(|other| !other.same_as(&element));
        let is_stored =
            site.repeated.accesses().iter().any(|access| access.is_store && access.place.same_as(&element));
        let Some(limits) = undisturbed_rounds(pass, site, &element, is_stored) else { continue };
        let Variable { name, ty, .. } = pass.variable(element.variable).clone();
        let register = pass.temporary(&format!("{name}.fixed"), ty);
        hoisted.rewrite(&mut |expr| {
            if let Some(place) = expr.place_mut().filter(|place| place.same_as(&element)) {
                *place = Place::whole(register.id);
            }
        });
        plans.push((element, register, limits, is_stored));
    }
    // Segments cost more than a load a round, unless that is what keeps the loop from being vectorised.
    if plans.is_empty()
        || hoisted.holds(StmtKind::is_jump)
        || !vector::is_candidate(pass, &site.fast, &mut hoisted)
    {
        return;
    }

    site.repeated = hoisted;
    for (element, register, limits, is_stored) in plans {
        if !limits.is_empty() {
            let count = site.fast.count;
            site.guard.code.push(count.set(limits.into_iter().fold(count.get(), Expr::min)));
            site.guard.require_some(count);
            site.fast.segmented = true;
        }
        site.guard.load_if_safe(register, &element);
        let name = &pass.variable(element.variable).name;
        pass.done(
            element.span,
            format!("kept this element of `{name}` in a register while nothing else touches it"),
        );
        site.epilogue.extend(is_stored.then(|| element.store(register.get())));
    }
}

/// For each other access that could meet the element with either of them storing, the rounds before it does.
fn undisturbed_rounds(pass: &Pass<'_>, site: &Site, element: &Place, is_stored: bool) -> Option<Vec<Expr>> {
    let accesses = site.repeated.accesses();
    let mut limits = Vec::new();
    for (position, other) in accesses.iter().enumerate() {
        let may_meet =
            pass.aliases.may_be_same(other.place.variable, element.variable) && !other.place.same_as(element);
        if may_meet && (is_stored || other.is_store) {
            let is_done_by_then =
                !is_stored && !accesses[position..].iter().any(|later| later.place.same_as(element));
            limits.push(rounds_apart(&site.fast, element, other.place, is_done_by_then)?);
        }
    }
    Some(limits)
}

fn rounds_apart(fast: &FastLoop, element: &Place, other: &Place, may_meet_last: bool) -> Option<Expr> {
    let apart = element.subscripts.iter().zip(&other.subscripts).map(|(element, other)| {
        let (element, other) = (fast.track(element)?, fast.track(other)?);
        let gap = element.first.clone() - other.first.clone();
        Some(match other.line.direction() {
            Some(direction) => {
                let meeting = gap * Expr::long(direction);
                let rounds = meeting.clone() + Expr::long(may_meet_last.into());
                meeting.at_least(Expr::long(0)).select(rounds, fast.count.get())
            }
            None => {
                let [down, up] = reach(other.line.stride.to_long(), fast.count.get());
                (gap.clone().below(down) | up.below(gap)).select(fast.count.get(), Expr::long(0))
            }
        })
    });
    // Differing in one dimension is enough.
    apart.flatten().reduce(Expr::max)
}
