//! Recognises a nest of two loops whose inner results could all be computed ahead, and guards that.
//!
//! ```text
//! while (j < n) { before; while (k < m) { only scalars change }; after }
//! ```

use super::guard::{Guard, reach};
use crate::optimize::analysis::motion::{Motion, Race};
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::recurrence::recurrent_divisions;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::build::Scalar;
use crate::optimize::pass::Pass;
use crate::typed::*;

const LARGEST_NEST: usize = 300;

pub struct Nest {
    pub before: Block,
    pub inner: Loop,
    pub after: Block,
    pub outer_motion: Motion,
    pub inner_motion: Motion,
    races: [Race; 2],
    subscripts: Vec<Plane>,
    divisors: Vec<Polynomial>,
}

/// A subscript that moves in a line with each loop.
struct Plane {
    array: VarId,
    dimension: usize,
    start: Polynomial,
    /// The outer loop's, then the inner one's.
    strides: [Polynomial; 2],
}

impl Nest {
    pub fn of(pass: &mut Pass<'_>, outer: &mut Loop) -> Option<Nest> {
        let position = outer.body.iter().position(|statement| statement.kind.is_loop())?;
        let StmtKind::Loop(inner) = &outer.body[position].kind else { return None };
        let (mut before, mut inner) = (outer.body[..position].to_vec(), inner.as_ref().clone());
        let mut after = [&outer.body[position + 1..], &outer.step].concat();
        if !inner.is_innermost()
            || outer.size() > LARGEST_NEST
            || holds(&after, &mut |kind| kind.is_loop())
            || outer.holds(|kind| kind.is_jump() || kind.is_declaration())
            || outer.any(Expr::is_call)
        {
            return None;
        }
        let mut outer_motion = Motion::of(outer, &pass.effects);
        outer_motion.written.extend(sum_in_scalar(pass, &mut before, &mut inner, &mut after));
        let inner_motion = Motion::of(&mut inner, &pass.effects);
        if !starts_afresh(pass, &before, &inner, &outer_motion, &inner_motion) {
            return None;
        }

        let entry = Runner::new(&pass.effects, |_, _| {}).block(&mut before, Values::default())?;
        let fixed =
            |value: &Polynomial| entry.restate(value).filter(|value| outer_motion.is_invariant(value));
        let races = [outer_motion.race(&outer.condition)?, inner_motion.race(&inner.condition)?.map(fixed)?];
        let (mut subscripts, mut divisors) = (Vec::new(), Vec::new());
        Runner::new(&pass.effects, |whole, values| {
            whole.visit(&mut |expr| {
                if let Some((.., divisor)) = expr.division().filter(|_| expr.is_risky()) {
                    divisors.push(
                        values
                            .of(divisor)
                            .filter(|value| inner_motion.is_invariant(value))
                            .and_then(|value| fixed(&value)),
                    );
                }
                let Some(place) = expr.place() else { return };
                subscripts.extend(place.subscripts.iter().enumerate().map(|(dimension, subscript)| {
                    let down = inner_motion.line(values.of(&subscript.index)?)?;
                    let across = outer_motion.line(entry.restate(&down.start)?)?;
                    // After the interchange, each access must stand still or walk along a row.
                    let walks = across.direction().is_some() && dimension + 1 == place.subscripts.len();
                    let suits = walks || across.is_still();
                    let strides = [across.stride, fixed(&down.stride)?];
                    suits.then_some(Plane { array: place.variable, dimension, start: across.start, strides })
                }));
            });
        })
        .round(&mut inner)?;
        let (subscripts, divisors) =
            (subscripts.into_iter().collect::<Option<_>>()?, divisors.into_iter().collect::<Option<_>>()?);
        Some(Nest { before, inner, after, outer_motion, inner_motion, races, subscripts, divisors })
    }

    /// Whether the inner loop as it stands walks down a column, or is a chain that cannot be vectorised.
    pub fn is_worth_swapping(&self, pass: &Pass<'_>) -> bool {
        let jumps = |plane: &Plane| match plane.strides[1].as_constant() {
            Some(0) => false,
            Some(1 | -1) => plane.dimension + 1 < pass.variable(plane.array).extents.len(),
            _ => true,
        };
        let adds_floats =
            |&id: &VarId| pass.variable(id).ty.is_floating() && self.inner_motion.carries(&self.inner, id);
        self.subscripts.iter().any(jumps)
            || self.inner_motion.written.iter().any(adds_floats)
            || !recurrent_divisions(&self.inner).is_empty()
    }

    /// Requires that nothing in the inner loop can fault. Gives the rounds of the outer and the inner loop.
    pub fn guard(&self, pass: &mut Pass<'_>, guard: &mut Guard) -> Option<[Scalar; 2]> {
        let [outer, inner] = self.races.each_ref().map(|race| guard.rounds(pass, std::slice::from_ref(race)));
        let rounds = [outer?, inner?];
        rounds.into_iter().for_each(|each| guard.require_some(each));
        for plane in &self.subscripts {
            let [[left, right], [up, down]] =
                [0, 1].map(|depth| reach(plane.strides[depth].to_long(), rounds[depth].get()));
            guard.require_range(
                plane.start.to_long() + left + up,
                plane.start.to_long() + right + down,
                plane.array,
                plane.dimension,
            );
        }
        self.divisors.iter().for_each(|divisor| guard.require(divisor.to_expr().at_least(Expr::int(1))));
        Some(rounds)
    }
}

/// Whether the inner loop's results depend on nothing that the nest changes, other than the outer counters.
fn starts_afresh(
    pass: &Pass<'_>,
    before: &Block,
    inner: &Loop,
    outer: &Motion,
    inner_motion: &Motion,
) -> bool {
    let mut assigned = Vec::new();
    let is_known = |id: VarId, assigned: &[VarId]| {
        assigned.contains(&id)
            || outer.steps.contains_key(&id)
            || !pass.aliases.any_may_be(&outer.written, id)
    };
    for statement in before {
        match statement.assignment() {
            Some((place, _)) if !place.subscripts.is_empty() => {}
            Some((place, value))
                if value.is_total()
                    && !value.any(|part| part.variable().is_some_and(|id| !is_known(id, &assigned))) =>
            {
                assigned.push(place.variable);
            }
            _ => return false,
        }
    }
    let is_scratch = |id: VarId| !pass.variable(id).is_array() && inner_motion.renews(inner, id);
    let is_outer_counter = |id: &VarId| outer.steps.contains_key(id);
    !inner_motion.written.iter().any(is_outer_counter)
        && !inner.any(|expr| {
            expr.place()
                .is_some_and(|place| !is_known(place.variable, &assigned) && !is_scratch(place.variable))
        })
        && !inner.accesses().iter().any(|access| access.is_store)
}

/// Rewrites `c[x] = c[x] + e`, with `x` fixed, to add to a new variable, which goes into `c[x]` after the loop.
/// Wrapping addition is associative. If `x` is out of range the fault comes later, but with nothing seen between.
fn sum_in_scalar(
    pass: &mut Pass<'_>,
    before: &mut Block,
    inner: &mut Loop,
    after: &mut Block,
) -> Option<VarId> {
    let written = pass.effects.footprint(inner).writes;
    let statement = inner
        .body
        .iter_mut()
        .find(|statement| statement.assignment().is_some_and(|(place, _)| !place.subscripts.is_empty()))?;
    let (place, Expr { kind: ExprKind::Arithmetic(Arithmetic::Add, old, term), ty: Type::Int, .. }) =
        statement.assignment()?
    else {
        return None;
    };
    if !old.element()?.same_as(place)
        || !place.subscripts.iter().all(|subscript| subscript.index.is_fixed(&written))
    {
        return None;
    }
    let sum = pass.bind("sum", Expr::int(0), before);
    after.insert(0, place.clone().store(old.as_ref().clone() + sum.get()).at(statement.span));
    *statement = sum.set(sum.get() + term.as_ref().clone()).at(statement.span);
    Some(sum.id)
}
