//! Keeps in a register the element that one round stores and the next loads, as in `t[j] = t[j - 1] + 1`.
//!
//! Through memory, each round would wait several cycles for the last one's store. Legal because the store is
//! made in every round that goes on to another, and nothing between it and the load can reach that element.

use super::fast::{Site, each_fast_loop};
use crate::optimize::pass::Pass;
use crate::optimize::query::Access;
use crate::typed::*;

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, carry);
}

fn carry(pass: &mut Pass<'_>, site: &mut Site) {
    if site.repeated.holds(|kind| matches!(kind, StmtKind::Continue)) {
        return;
    }
    for position in (0..site.repeated.body.len()).rev() {
        let Some(element) = carried_element(pass, site, position) else { continue };
        let Variable { name, ty, .. } = pass.variable(element.variable).clone();
        site.guard.code.push(site.fast.round.set(Expr::long(0)));
        let carried = pass.temporary(&format!("{name}.carried"), ty);
        site.guard.load_if_safe(carried, &element);
        site.repeated.rewrite(&mut |expr| {
            if !expr.is_store() && expr.element().is_some_and(|place| place.same_as(&element)) {
                *expr = carried.get();
            }
        });
        let StmtKind::Eval(Expr { kind: ExprKind::Assign(_, value), .. }) =
            &mut site.repeated.body[position].kind
        else {
            continue;
        };
        let value = std::mem::replace(value.as_mut(), carried.get());
        site.repeated.body.insert(position, carried.set(value));
        pass.done(
            element.span,
            format!("kept this element of `{name}` in a register from the round that stored it"),
        );
    }
}

/// The element that the next round loads from where the statement at `position` stores.
fn carried_element(pass: &Pass<'_>, Site { fast, repeated, .. }: &Site, position: usize) -> Option<Place> {
    let (stored, _) = repeated.body[position].assignment()?;
    let accesses = repeated.accesses();
    let element =
        accesses.iter().find(|load| !load.is_store && fast.lead(stored, load.place) == Some(1))?.place;
    let store = accesses.iter().position(|access| std::ptr::eq(access.place, stored))?;
    let last_load = accesses.iter().rposition(|load| !load.is_store && load.place.same_as(element))?;
    let may_reach = |accesses: &[Access<'_>], target: &Place| {
        let mut stores = accesses.iter().filter(|other| {
            other.is_store && pass.aliases.may_be_same(other.place.variable, target.variable)
        });
        stores.any(|other| fast.lead(other.place, target).is_none_or(|lead| lead == 0))
    };
    let undisturbed = last_load < store
        && !may_reach(&accesses[store + 1..], stored)
        && !may_reach(&accesses[..last_load], element);
    undisturbed.then(|| element.clone())
}
