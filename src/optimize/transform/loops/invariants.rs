//! Moves the loads and divisions that give the same value in every round into a loop's guard.
//!
//! They become plain variables, so that `c >= weight[i]` is a bound and `c - weight[i]` moves in a line. One
//! that would fault makes the guard fail instead.

use std::collections::{BTreeMap, BTreeSet};

use super::guard::Guard;
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::context::Context;
use crate::optimize::tree::{Division, Scalar};
use crate::typed::*;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Invariant {
    Element(VarId, Vec<Polynomial>),
    Quotient(Polynomial, Polynomial),
    Remainder(Polynomial, Polynomial),
}

/// Gives the number of loads moved.
pub fn extract(context: &mut Context<'_>, repeated: &mut Loop, guard: &mut Guard) -> usize {
    let effects = context.effects.clone();
    let written = effects.footprint(repeated).writes;
    let mut extracted: BTreeMap<Invariant, Scalar> = BTreeMap::new();
    Runner::new(&effects, |whole, values| {
        whole.rewrite(&mut |expr| {
            if let Some(invariant) = Invariant::of(context, expr, values, &written) {
                *expr =
                    extracted.entry(invariant).or_insert_with_key(|key| key.compute(context, guard)).get();
            }
        });
    })
    .round(repeated);
    extracted.keys().filter(|invariant| matches!(invariant, Invariant::Element(..))).count()
}

impl Invariant {
    fn of(
        context: &Context<'_>,
        expr: &Expr,
        values: &Values,
        written: &BTreeSet<VarId>,
    ) -> Option<Invariant> {
        let fixed = |operand: &Expr| {
            values.of(operand).filter(|value| value.variables().all(|id| !written.contains(&id)))
        };
        if let Some(Division { operator, dividend, divisor }) =
            expr.division().filter(|_| expr.ty == Type::Int)
        {
            let invariant =
                if operator == Arithmetic::Divide { Invariant::Quotient } else { Invariant::Remainder };
            // A divisor that is a constant may be negative, and would then fail the guard in every run.
            if divisor.constant().is_some_and(|number| number < 1) {
                return None;
            }
            return Some(invariant(fixed(dividend)?, fixed(divisor)?));
        }
        let place =
            expr.element().filter(|place| !context.aliases.any_may_overlap(written, place.variable))?;
        let indices = place.subscripts.iter().map(|subscript| fixed(&subscript.index));
        Some(Invariant::Element(place.variable, indices.collect::<Option<_>>()?))
    }

    fn compute(&self, context: &mut Context<'_>, guard: &mut Guard) -> Scalar {
        let (operator, dividend, divisor) = match self {
            Invariant::Element(array, indices) => return load(context, guard, *array, indices),
            Invariant::Quotient(dividend, divisor) => (Arithmetic::Divide, dividend, divisor),
            Invariant::Remainder(dividend, divisor) => (Arithmetic::Remainder, dividend, divisor),
        };
        guard.require(divisor.to_expr().at_least(Expr::int(1)));
        guard.bind(
            context,
            "invariant",
            dividend.to_expr().exact(operator, divisor.to_expr().max(Expr::int(1))),
        )
    }
}

/// Loads an element in the guard, and requires that it exists.
pub fn load(context: &mut Context<'_>, guard: &mut Guard, array: VarId, indices: &[Polynomial]) -> Scalar {
    let mut place = Place::whole(array);
    for (dimension, index) in indices.iter().enumerate() {
        guard.require(index.to_expr().within(array, dimension));
        place.subscripts.push(Subscript::clamped(index.to_expr(), array, dimension));
    }
    let (name, ty) = (context.variable(array).name.clone(), context.variable(array).ty);
    guard.bind(context, &format!("{name}.fixed"), place.load(ty))
}
