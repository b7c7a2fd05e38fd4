//! Replaces a loop that adds the same amount in every round, modulo some number, with a formula.
//!
//! ```text
//! while (i < n) { s = (s + k) % m; i = i + 1; }      becomes      s = (s + (n - i) * k) % m;  i = n;   // in 64 bits
//! ```
//!
//! LLVM does the same for sums without a modulus. Legal because the guard shows that no sum is negative or wraps,
//! and then taking the remainder once gives the same.

use std::collections::HashMap;

use super::guard::Guard;
use crate::optimize::analysis::accumulation::ModularSum;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::context::Context;
use crate::source::Span;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(close);
}

fn close(context: &mut Context<'_>, repeated: &mut Loop, span: Span) -> Option<Block> {
    let assignments = repeated.round().map(Stmt::scalar_assignment).collect::<Option<Vec<_>>>()?;
    let induction = Induction::of(repeated, &context.effects);
    let limits = induction.limits(&repeated.condition);
    if !limits.other_tests.is_empty()
        || repeated.any(|expr| expr.is_call() || expr.can_fault() && expr.division().is_none())
    {
        return None;
    }
    // A scalar that each round sets to the same value counts as fixed from there on.
    let (mut varying, mut once, mut sums) = (induction.written.clone(), Vec::new(), Vec::new());
    for &(target, value) in assignments.iter().filter(|(target, _)| !induction.is_counter(target.id)) {
        if induction.renews(target.id) && value.is_fixed(&varying) && sums.is_empty() {
            varying.remove(&target.id);
            once.push(target.set(value.clone()));
            continue;
        }
        let sum = ModularSum::of(target, value)
            .filter(|sum| sum.term.is_fixed(&varying) && sum.modulus.is_fixed(&varying))?;
        assignments.iter().filter(|(other, _)| *other == target).nth(1).is_none().then_some(())?;
        sums.push((target, sum));
    }
    if sums.is_empty() {
        return None;
    }

    let mut guard = Guard::new(context);
    let rounds = guard.rounds(context, &limits.races)?;
    guard.require_some(rounds);
    // Until it is known that there is a round, these must neither be kept nor rest on their proofs.
    let mut before = once.clone();
    before.rewrite(&mut |expr| *expr = expr.take().speculated());
    let twins: HashMap<_, _> =
        induction.written.difference(&varying).map(|&id| (id, context.twin(id).id)).collect();
    let on_twins = |expr: &mut Expr| expr.rename(&mut |id| twins.get(&id).copied().unwrap_or(id));
    before.rewrite(&mut |expr| on_twins(expr));
    guard.code.append(&mut before);
    for (sum, ModularSum { term, modulus }) in sums {
        let [term, modulus] = [term, modulus].map(|mut value| {
            value.rewrite(&mut |expr| on_twins(expr));
            guard.bind(context, "fixed", value.speculated().to(Type::Long)).get()
        });
        let (start, zero) = (sum.get().to(Type::Long), || Expr::long(0));
        guard.require(
            start.clone().at_least(zero())
                & start.clone().below(modulus.clone())
                & term.clone().at_least(zero()),
        );
        guard.require((modulus.clone() + term.clone()).below(Expr::long(1 << 31)));
        once.push(
            sum.set(
                (start + rounds.get() * term)
                    .primitive(Primitive::Natural(Arithmetic::Remainder), modulus)
                    .to(Type::Int),
            ),
        );
    }
    once.extend(induction.advance(&rounds.get().to(Type::Int)));
    context.done(span, "replaced this loop with a formula");
    Some(guard.choose(once, vec![Stmt::looping(repeated.clone().left_as_written()).at(span)]))
}
