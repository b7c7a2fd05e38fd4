//! Keeps the best element so far in a register, in a loop that remembers only where it is.
//!
//! ```text
//! at = a[j] < a[at] ? j : at;      becomes      better = a[j] < best; best = better ? a[j] : best; at = better ? j : at;
//! ```
//!
//! Otherwise each round would wait for a load from the place that the last one chose. Legal because the loop
//! stores nothing into the array, and sets the position nowhere else.

use crate::optimize::context::Context;
use crate::optimize::tree::Scalar;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, repeated, span| {
        let first_load =
            (0..repeated.body.len()).find_map(|position| keep_best(context, repeated, position))?;
        Some(vec![first_load, Stmt::looping(repeated.clone()).at(span)])
    });
}

/// Gives the statement that loads the register for the first round.
fn keep_best(context: &mut Context<'_>, repeated: &mut Loop, position: usize) -> Option<Stmt> {
    let (at, ExprKind::Conditional(test, new, old)) =
        repeated.body[position].scalar_assignment().map(|(at, value)| (at, &value.kind))?
    else {
        return None;
    };
    let (comparison, left, right) = test
        .comparison()
        .filter(|_| old.scalar() == Some(at) && new.scalar().is_some_and(|new| new != at))?;
    let sides = [(left, right, comparison), (right, left, comparison.mirrored())];
    let (rival, held, comparison) = sides
        .into_iter()
        .find(|(rival, held, _)| is_at(rival, new.scalar()) && is_at(held, Some(at)) && held.is_silent())?;
    let array = held.element()?.variable;
    let mut others = repeated.clone();
    others.body.remove(position);
    let written = context.effects.footprint(&others).writes;
    if rival.element()?.variable != array
        || written.contains(&at.id)
        || context.aliases.any_may_overlap(&written, array)
    {
        return None;
    }

    context.done(
        held.span,
        format!("kept the best element of `{}` so far in a register", context.variable(array).name),
    );
    let (best, mut steps) = (context.temporary("best", held.ty), Vec::new());
    let rival = context.bind("rival", rival.clone(), &mut steps);
    let is_better = context.bind("better", rival.get().compare(comparison, best.get()), &mut steps);
    steps.push(best.set(is_better.get().select(rival.get(), best.get())));
    steps.push(at.set(is_better.get().select(new.as_ref().clone(), at.get())));
    repeated.body.splice(position..=position, steps);
    // If the loop would not load it, any value will do.
    let first = Place { subscripts: vec![Subscript::clamped(at.get(), array, 0)], ..Place::whole(array) };
    Some(best.set(first.load(best.ty)))
}

fn is_at(expr: &Expr, index: Option<Scalar>) -> bool {
    expr.element()
        .is_some_and(|element| matches!(&element.subscripts[..], [only] if only.index.scalar() == index))
}
