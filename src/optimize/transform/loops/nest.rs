//! Recognises a nest of two loops whose inner results could all be computed ahead, and guards that.
//!
//! ```text
//! while (j < n) { before; while (k < m) { no lane meets another }; after }
//! ```

use super::guard::{Guard, reach};
use crate::optimize::analysis::dependence::{Independence, NestReference, Plane};
use crate::optimize::analysis::induction::{Induction, Race};
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::recurrence::recurrent_divisions;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::LARGEST_LOOP;
use crate::optimize::tree::Scalar;
use crate::typed::*;

/// A shorter inner loop does not repay keeping its variables in memory.
const FEWEST_ROUNDS: f64 = 12.0;

pub struct Nest {
    pub before: Block,
    pub inner: Loop,
    pub after: Block,
    pub outer_induction: Induction,
    pub inner_induction: Induction,
    races: [Race; 2],
    references: Vec<NestReference>,
    /// The lengths of the rows of the flat tables that the inner loop stores into.
    rows: Vec<Polynomial>,
    divisors: Vec<Polynomial>,
}

impl Nest {
    pub fn of(context: &mut Context<'_>, outer: &mut Loop) -> Option<Nest> {
        let position = outer.body.iter().position(|statement| statement.kind.is_loop())?;
        let StmtKind::Loop(inner) = &outer.body[position].kind else { return None };
        let (mut before, mut inner) = (outer.body[..position].to_vec(), inner.as_ref().clone());
        let mut after = [&outer.body[position + 1..], &outer.step].concat();
        if !inner.is_innermost()
            || outer.size() > LARGEST_LOOP
            || holds(&after, &mut |kind| kind.is_loop())
            || outer.holds(|kind| kind.is_jump() || kind.is_declaration())
            || outer.any(Expr::is_call)
        {
            return None;
        }
        let mut outer_induction = Induction::of(outer, &context.effects);
        outer_induction.written.extend(sum_in_scalar(context, &mut before, &mut inner, &mut after));
        let inner_induction = Induction::of(&inner, &context.effects);
        if !starts_afresh(context, [&before, &after], &inner, &outer_induction, &inner_induction) {
            return None;
        }

        let entry = Runner::new(&context.effects, |_, _| {}).block(&mut before, Values::default())?;
        let fixed =
            |value: &Polynomial| entry.restate(value).filter(|value| outer_induction.is_invariant(value));
        let races =
            [outer_induction.race(&outer.condition)?, inner_induction.race(&inner.condition)?.map(fixed)?];
        let (mut references, mut divisors) = (Vec::new(), Vec::new());
        Runner::new(&context.effects, |whole, values| {
            let plane = |subscript: &Subscript| {
                let down = inner_induction.line(values.of(&subscript.index)?)?;
                let across = outer_induction.line(entry.restate(&down.start)?)?;
                Some(Plane {
                    start: across.start,
                    outer_stride: across.stride,
                    inner_stride: fixed(&down.stride)?,
                })
            };
            whole.visit(&mut |expr| {
                if let Some(division) = expr.division().filter(|_| expr.is_risky()) {
                    let divisor =
                        values.of(division.divisor).filter(|value| inner_induction.is_invariant(value));
                    divisors.push(divisor.and_then(|value| fixed(&value)));
                }
                references.extend(expr.element().map(|place| {
                    let planes = place.subscripts.iter().map(plane).collect::<Option<_>>()?;
                    Some(NestReference { array: place.variable, is_store: expr.is_store(), planes })
                }));
            });
        })
        .round(&mut inner)?;
        let references: Vec<_> = references.into_iter().collect::<Option<_>>()?;
        let (divisors, rows) =
            (divisors.into_iter().collect::<Option<_>>()?, rows_that_keep_lanes_apart(context, &references)?);
        Some(Nest {
            before,
            inner,
            after,
            outer_induction,
            inner_induction,
            races,
            references,
            rows,
            divisors,
        })
    }

    /// Whether every access would then stand still or walk along a row, while the inner loop as it stands walks
    /// down a column or is a chain that cannot be vectorised.
    pub fn is_worth_swapping(&self, context: &Context<'_>) -> bool {
        let is_easy = |reference: &NestReference, stride: fn(&Plane) -> &Polynomial| {
            let mut strides = reference.planes.iter().rev().map(|plane| stride(plane).as_constant());
            matches!(strides.next(), Some(Some(-1..=1))) && strides.all(|stride| stride == Some(0))
        };
        let is_chain = self.inner_induction.carried().any(|carried| carried.ty.is_floating())
            || !recurrent_divisions(&self.inner).is_empty();
        let is_short = context.cost().trip_count(&self.inner, &self.inner_induction) < FEWEST_ROUNDS;
        !is_short
            && self.references.iter().all(|it| is_easy(it, |plane| &plane.outer_stride))
            && (is_chain || !self.references.iter().all(|it| is_easy(it, |plane| &plane.inner_stride)))
    }

    /// Requires that nothing in the inner loop can fault. Gives the rounds of the outer and the inner loop.
    pub fn guard(&self, context: &mut Context<'_>, guard: &mut Guard) -> Option<[Scalar; 2]> {
        let [outer, inner] =
            self.races.each_ref().map(|race| guard.rounds(context, std::slice::from_ref(race)));
        let rounds = [outer?, inner?];
        rounds.into_iter().for_each(|each| guard.require_some(each));
        for reference in &self.references {
            for (dimension, plane) in reference.planes.iter().enumerate() {
                let [left, right] = reach(plane.outer_stride.to_long(), rounds[0].get());
                let [up, down] = reach(plane.inner_stride.to_long(), rounds[1].get());
                guard.require_range(
                    plane.start.to_long() + left + up,
                    plane.start.to_long() + right + down,
                    reference.array,
                    dimension,
                );
            }
        }
        for row in &self.rows {
            guard.require(row.to_long().max(Expr::long(0) - row.to_long()).at_least(rounds[0].get()));
        }
        self.divisors.iter().for_each(|divisor| guard.require(divisor.to_expr().at_least(Expr::int(1))));
        Some(rounds)
    }
}

/// `None` if a store may meet an access of another round of the outer loop, whatever the guard tests.
fn rows_that_keep_lanes_apart(
    context: &Context<'_>,
    references: &[NestReference],
) -> Option<Vec<Polynomial>> {
    let mut rows = Vec::new();
    for store in references.iter().filter(|it| it.is_store) {
        for other in references.iter().filter(|other| context.aliases.may_overlap(other.array, store.array)) {
            match store.independence(other)? {
                Independence::WithinRow(row) if !rows.contains(&row) => rows.push(row),
                _ => {}
            }
        }
    }
    Some(rows)
}

/// Whether the inner loop's results depend on nothing that the nest changes, other than the outer counters.
fn starts_afresh(
    context: &Context<'_>,
    [before, after]: [&Block; 2],
    inner: &Loop,
    outer: &Induction,
    inner_induction: &Induction,
) -> bool {
    let mut assigned = Vec::new();
    let is_known = |id: VarId, assigned: &[VarId]| {
        assigned.contains(&id) || outer.is_counter(id) || !context.aliases.any_may_overlap(&outer.written, id)
    };
    for statement in before {
        match statement.assignment() {
            Some((place, _)) if !place.subscripts.is_empty() => {}
            Some((place, value))
                if value.is_total()
                    && !value.any(|part| {
                        part.place().is_some_and(|place| !is_known(place.variable, &assigned))
                    }) =>
            {
                assigned.push(place.variable);
            }
            // A check stays in the outer loop, in its turn.
            None if matches!(statement.kind, StmtKind::Eval(_)) => {}
            _ => return false,
        }
    }
    let is_scratch = |id: VarId| !context.variable(id).is_array() && inner_induction.renews(id);
    // An array that only the inner loop uses is left to the test of its subscripts.
    let around = context.effects.footprint([&before[..], after].concat().as_slice());
    let is_own = |id: VarId| {
        context.variable(id).is_array()
            && !context.aliases.any_may_overlap(around.reads.union(&around.writes), id)
    };
    let is_foreign = |place: &Place| {
        !is_known(place.variable, &assigned) && !is_scratch(place.variable) && !is_own(place.variable)
    };
    !inner_induction.written.iter().any(|&id| outer.is_counter(id))
        && !inner.any(|expr| expr.place().is_some_and(is_foreign))
}

/// Rewrites `c[x] = c[x] + e`, with `x` fixed, to add to a new variable, which goes into `c[x]` after the loop.
/// Wrapping addition is associative. If `x` is out of range the fault comes later, but with nothing seen between.
fn sum_in_scalar(
    context: &mut Context<'_>,
    before: &mut Block,
    inner: &mut Loop,
    after: &mut Block,
) -> Option<VarId> {
    let written = context.effects.footprint(inner).writes;
    let statement = inner
        .body
        .iter_mut()
        .find(|statement| statement.assignment().is_some_and(|(place, _)| !place.subscripts.is_empty()))?;
    let (place, value) = statement.assignment().filter(|(_, value)| value.ty == Type::Int)?;
    let (Arithmetic::Add, left, right) = value.operation()? else { return None };
    let (old, term) = [(left, right), (right, left)]
        .into_iter()
        .find(|(old, _)| old.element().is_some_and(|it| it.same_as(place)))?;
    let (place, old, term) = (place.clone(), old.clone(), term.clone());
    if !place.subscripts.iter().all(|subscript| subscript.index.is_fixed(&written)) {
        return None;
    }
    let sum = context.bind("sum", Expr::int(0), before);
    after.insert(0, place.store(old + sum.get()).at(statement.span));
    *statement = sum.set(sum.get() + term).at(statement.span);
    Some(sum.id)
}
