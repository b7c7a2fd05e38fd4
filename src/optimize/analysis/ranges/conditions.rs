//! What a test or a check teaches about the variables in it.

use super::solver::State;
use super::statements::{Visit, join};
use super::{Range, Value};
use crate::typed::*;

/// How deep into an expression a limit on its value is traced.
const DEEPEST_TRACE: u32 = 3;

/// The state after each result of a test, if it can have that result.
#[derive(Default)]
pub struct Outcomes {
    pub yes: Option<State>,
    pub no: Option<State>,
}

impl Outcomes {
    pub fn value(&self) -> Option<Value> {
        let possible = [(&self.no, 0), (&self.yes, 1)].into_iter().filter(|(state, _)| state.is_some());
        possible.map(|(_, truth)| Value::only(truth)).reduce(Value::join)
    }
}

impl Visit<'_, '_> {
    pub fn test(&mut self, condition: &Expr, state: Option<State>) -> Outcomes {
        let Some(state) = state else { return Outcomes::default() };
        let outcomes = match &condition.kind {
            ExprKind::Not(operand) => {
                let Outcomes { yes, no } = self.test(operand, Some(state));
                Outcomes { yes: no, no: yes }
            }
            ExprKind::Primitive(Primitive::Likely, operand) => self.test(&operand[0], Some(state)),
            ExprKind::Logical(Logical::And, left, right) => {
                let first = self.test(left, Some(state));
                let second = self.test(right, first.yes);
                Outcomes { yes: second.yes, no: join(first.no, second.no) }
            }
            ExprKind::Logical(Logical::Or, left, right) => {
                let first = self.test(left, Some(state));
                let second = self.test(right, first.no);
                Outcomes { yes: join(first.yes, second.yes), no: second.no }
            }
            ExprKind::Compare(comparison, left, right) => {
                self.compare(*comparison, [left, right], state).unwrap_or_default()
            }
            _ => self.test_value(condition, state).unwrap_or_default(),
        };
        if let Some(value) = outcomes.value() {
            self.record(condition, value);
        }
        outcomes
    }

    fn test_value(&mut self, condition: &Expr, mut state: State) -> Option<Outcomes> {
        let value = self.evaluate(condition, &mut state)?;
        let [yes, no] = [1, 0].map(Value::only).map(|truth| {
            let mut state = value.limited(truth).map(|_| state.clone())?;
            self.constrain(condition, truth, &mut state).map(|()| state)
        });
        Some(Outcomes { yes, no })
    }

    fn compare(&mut self, comparison: Comparison, sides: [&Expr; 2], mut state: State) -> Option<Outcomes> {
        let values = [self.evaluate(sides[0], &mut state)?, self.evaluate(sides[1], &mut state)?];
        if Range::of(sides[0].ty) == Range::ALL {
            return Some(Outcomes { yes: Some(state.clone()), no: Some(state) });
        }
        let [yes, no] = [comparison, comparison.opposite()].map(|comparison| {
            let mut state = state.clone();
            self.assume(sides[0], values[0], comparison, values[1], &mut state)?;
            self.assume(sides[1], values[1], comparison.mirrored(), values[0], &mut state)?;
            Some(state)
        });
        Some(Outcomes { yes, no })
    }

    fn assume(
        &self,
        side: &Expr,
        value: Value,
        comparison: Comparison,
        other: Value,
        state: &mut State,
    ) -> Option<()> {
        let allowed = |range: Range| match comparison {
            Comparison::Less => Range::new(Range::ALL.least, range.most - 1),
            Comparison::LessEqual => Range::new(Range::ALL.least, range.most),
            Comparison::Greater => Range::new(range.least + 1, Range::ALL.most),
            Comparison::GreaterEqual => Range::new(range.least, Range::ALL.most),
            Comparison::Equal | Comparison::NotEqual => range,
        };
        if comparison == Comparison::NotEqual {
            return other.as_constant().map_or(Some(()), |number| self.exclude(side, value, number, state));
        }
        let limit = Value { trend: allowed(other.trend), ..Value::within(allowed(other.range)) };
        value.limited(limit)?;
        self.constrain(side, limit, state)
    }

    /// An interval can only lose a number at one of its ends.
    pub fn exclude(&self, expr: &Expr, value: Value, number: i64, state: &mut State) -> Option<()> {
        let rest = match value.range {
            Range { least, .. } if least == number => Range::new(number + 1, Range::ALL.most),
            Range { most, .. } if most == number => Range::new(Range::ALL.least, number - 1),
            _ => return Some(()),
        };
        value.range.meet(rest)?;
        self.constrain(expr, Value::within(rest), state)
    }

    /// Narrows the variables of an expression that is known to lie within `limit`.
    pub fn constrain(&self, expr: &Expr, limit: Value, state: &mut State) -> Option<()> {
        trace(expr, limit, state, DEEPEST_TRACE)
    }
}

fn trace(expr: &Expr, limit: Value, state: &mut State, depth: u32) -> Option<()> {
    if Range::of(expr.ty) == Range::ALL {
        return Some(());
    }
    if let Some(id) = expr.variable() {
        state.insert(id, state.get(id).unwrap_or(Value::any(expr.ty)).limited(limit)?);
        return Some(());
    }
    let Some((operator, left, right)) = expr.operation().filter(|_| depth > 0) else { return Some(()) };
    if let (Arithmetic::Remainder, Some(id), Some(divisor), Some(0)) =
        (operator, left.variable(), right.constant(), limit.as_constant())
    {
        let known = state.get(id).unwrap_or(Value::any(expr.ty));
        state.insert(id, Value { twos: known.twos.max(divisor.trailing_zeros().min(32)), ..known });
    }
    let (left_value, right_value, all) =
        (peek(left, state, depth), peek(right, state, depth), Range::of(expr.ty));
    let cannot_wrap = left_value.range.apply(operator, right_value.range).is_within(all);
    let mut undo = |operand: &Expr, solved: Value| {
        // If every solution fits the type, there are no others that wrap.
        if cannot_wrap || solved.range.is_within(all) {
            trace(operand, bounded(solved), state, depth - 1)
        } else {
            Some(())
        }
    };
    match operator {
        Arithmetic::Add => {
            undo(left, limit.exactly(Arithmetic::Subtract, right_value))?;
            undo(right, limit.exactly(Arithmetic::Subtract, left_value))
        }
        Arithmetic::Subtract => {
            undo(left, limit.exactly(Arithmetic::Add, right_value))?;
            undo(right, left_value.exactly(Arithmetic::Subtract, limit))
        }
        // Division toward zero may let in one number too many, which is harmless.
        Arithmetic::Multiply if cannot_wrap && right.constant() > Some(0) => {
            undo(left, limit.exactly(Arithmetic::Divide, right_value))
        }
        _ => Some(()),
    }
}

/// An end that was open stays so, whatever was added to it.
fn bounded(limit: Value) -> Value {
    let end = |number: i64| match number {
        _ if number.abs() < 1 << 33 => number,
        ..0 => Range::ALL.least,
        _ => Range::ALL.most,
    };
    let [range, trend] =
        [limit.range, limit.trend].map(|range| Range::new(end(range.least), end(range.most)));
    Value { trend, ..Value::within(range) }
}

/// The value of an expression that has just been evaluated, as far as a quick look shows it.
fn peek(expr: &Expr, state: &State, depth: u32) -> Value {
    let known = match (expr.constant(), expr.variable(), expr.operation()) {
        (Some(number), ..) => Some(Value::only(number)),
        (_, Some(id), _) => state.get(id),
        (.., Some((operator, left, right))) if depth > 0 => Some(
            peek(left, state, depth - 1).exactly(operator, peek(right, state, depth - 1)).wrapped(expr.ty),
        ),
        _ => None,
    };
    known.unwrap_or(Value::any(expr.ty))
}
