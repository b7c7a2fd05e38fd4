//! Keeps in a register the element that one round stores and the next loads.
//!
//! ```text
//! t[j] = t[j - 1] + a[j];      becomes      carried = carried + a[j]; t[j] = carried;
//! ```
//!
//! Through memory, each round would wait several cycles for the last one's store. Legal because the store is
//! made in every round that goes on to another, and nothing between it and the load can reach that element.

use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::symbolic::Runner;
use crate::optimize::context::Context;
use crate::optimize::tree::Jump;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, repeated, span| {
        if !repeated.is_innermost() || Jump::Continue.leaves(&repeated.body) || repeated.any(Expr::is_call) {
            return None;
        }
        let induction = Induction::of(repeated, &context.effects);
        let references = Reference::all(repeated, &induction, &context.effects);
        if !references
            .iter()
            .any(|store| store.is_store && references.iter().any(|load| store.lead(load) == Some(1)))
        {
            return None;
        }
        let mut rewritten = repeated.clone();
        let mut out: Block = (0..rewritten.body.len())
            .rev()
            .filter_map(|position| carry(context, &mut rewritten, position))
            .collect();
        (!out.is_empty()).then(|| {
            out.push(Stmt::looping(rewritten).at(span));
            out
        })
    });
}

/// Gives the statement that loads the register for the first round.
fn carry(context: &mut Context<'_>, repeated: &mut Loop, position: usize) -> Option<Stmt> {
    let effects = context.effects.clone();
    let induction = Induction::of(repeated, &effects);
    let element = carried_element(context, repeated, &induction, position)?;
    let (array, lines) = (element.place.variable, &element.lines);
    let (name, ty) = (context.variable(array).name.clone(), context.variable(array).ty);
    let carried = context.temporary(&format!("{name}.carried"), ty);
    Runner::new(&effects, |whole, values| {
        whole.rewrite(&mut |expr| {
            let is_element = |place: &Place| {
                place.variable == array
                    && place
                        .subscripts
                        .iter()
                        .map(|it| induction.line(values.of(&it.index)?))
                        .eq(lines.iter().cloned())
            };
            if !expr.is_store() && expr.element().is_some_and(is_element) {
                *expr = carried.get();
            }
        });
    })
    .round(repeated);
    let value = std::mem::replace(repeated.body[position].assignment_mut()?.1, carried.get());
    repeated.body.insert(position, carried.set(value));
    context.done(
        element.place.span,
        format!("kept this element of `{name}` in a register from the round that stored it"),
    );
    // If the first round would not load it, any value will do.
    let subscripts = lines
        .iter()
        .flatten()
        .enumerate()
        .map(|(dimension, line)| Subscript::clamped(line.start.to_expr(), array, dimension));
    Some(carried.set(Place { subscripts: subscripts.collect(), ..Place::whole(array) }.load(ty)))
}

/// The element that the next round loads, without a check, from where the statement at `position` stores.
fn carried_element(
    context: &Context<'_>,
    repeated: &Loop,
    induction: &Induction,
    position: usize,
) -> Option<Reference> {
    let (stored, _) = repeated.body[position]
        .assignment()
        .filter(|(place, _)| !place.subscripts.iter().any(Subscript::is_checked))?;
    let mut references = Reference::all(repeated, induction, &context.effects);
    let store = repeated
        .elements()
        .iter()
        .position(|&element| std::ptr::eq(element, stored))
        .filter(|&store| store < references.len())?;
    let last_load =
        references.iter().rposition(|load| !load.is_store && references[store].lead(load) == Some(1))?;
    let may_reach = |others: &[Reference], target: &Reference| {
        let mut stores = others.iter().filter(|it| {
            it.is_store && context.aliases.may_overlap(it.place.variable, target.place.variable)
        });
        stores.any(|other| other.lead(target).is_none_or(|lead| lead == 0))
    };
    let element = &references[last_load];
    let is_checked = references
        .iter()
        .any(|load| load.coincides_with(element) && load.place.subscripts.iter().any(Subscript::is_checked));
    let is_undisturbed = last_load < store
        && !may_reach(&references[store + 1..], &references[store])
        && !may_reach(&references[..last_load], element);
    (is_undisturbed && !is_checked).then(|| references.swap_remove(last_load))
}
