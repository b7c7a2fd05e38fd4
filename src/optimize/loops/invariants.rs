//! Moves the loads and divisions that give the same value in every round into a loop's guard.
//!
//! They become plain variables, so that `c >= weight[i]` is a bound and `c - weight[i]` moves in a line. One
//! that would fault makes the guard fail instead.

use std::collections::{BTreeMap, BTreeSet};

use super::guard::Guard;
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::build::Scalar;
use crate::optimize::pass::Pass;
use crate::typed::*;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Invariant {
    Element(VarId, Vec<Polynomial>),
    Quotient(Polynomial, Polynomial),
    Remainder(Polynomial, Polynomial),
}

/// Gives the number of loads moved.
pub fn extract(pass: &mut Pass<'_>, repeated: &mut Loop, guard: &mut Guard) -> usize {
    let effects = pass.effects.clone();
    let written = effects.footprint(repeated).writes;
    let mut extracted: BTreeMap<Invariant, Scalar> = BTreeMap::new();
    Runner::new(&effects, |whole, values| {
        whole.rewrite(&mut |expr| {
            if let Some(invariant) = Invariant::of(pass, expr, values, &written) {
                *expr = extracted.entry(invariant).or_insert_with_key(|key| key.compute(pass, guard)).get();
            }
        });
    })
    .round(repeated);
    extracted.keys().filter(|invariant| matches!(invariant, Invariant::Element(..))).count()
}

impl Invariant {
    fn of(pass: &Pass<'_>, expr: &Expr, values: &Values, written: &BTreeSet<VarId>) -> Option<Invariant> {
        let fixed = |operand: &Expr| {
            values.of(operand).filter(|value| value.variables().all(|id| !written.contains(&id)))
        };
        if let Some((operator, dividend, divisor)) = expr.division() {
            let invariant =
                if operator == Arithmetic::Divide { Invariant::Quotient } else { Invariant::Remainder };
            return Some(invariant(fixed(dividend)?, fixed(divisor)?));
        }
        let place = expr.element().filter(|place| !pass.aliases.any_may_be(written, place.variable))?;
        let indices = place.subscripts.iter().map(|subscript| fixed(&subscript.index));
        Some(Invariant::Element(place.variable, indices.collect::<Option<_>>()?))
    }

    fn compute(&self, pass: &mut Pass<'_>, guard: &mut Guard) -> Scalar {
        let (operator, dividend, divisor) = match self {
            Invariant::Element(array, indices) => return load(pass, guard, *array, indices),
            Invariant::Quotient(dividend, divisor) => (Arithmetic::Divide, dividend, divisor),
            Invariant::Remainder(dividend, divisor) => (Arithmetic::Remainder, dividend, divisor),
        };
        guard.require(divisor.to_expr().at_least(Expr::int(1)));
        guard.bind(pass, "invariant", dividend.to_expr().exact(operator, divisor.to_expr().max(Expr::int(1))))
    }
}

fn load(pass: &mut Pass<'_>, guard: &mut Guard, array: VarId, indices: &[Polynomial]) -> Scalar {
    let mut place = Place::whole(array);
    for (dimension, index) in indices.iter().enumerate() {
        guard.require(index.to_expr().within(array, dimension));
        place.subscripts.push(Subscript::clamped(index.to_expr(), array, dimension));
    }
    let Variable { name, ty, .. } = pass.variable(array).clone();
    guard.bind(pass, &format!("{name}.fixed"), place.load(ty))
}
