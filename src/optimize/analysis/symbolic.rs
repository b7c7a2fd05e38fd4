//! Running code on symbols: each `int` or `uint` variable's value as a polynomial in the values at the start.

use std::collections::BTreeMap;

use super::effects::Effects;
use super::polynomial::Polynomial;
use crate::optimize::tree::Scalar;
use crate::typed::*;

/// A variable that is absent still has its starting value; `None` is a value that is no polynomial.
#[derive(Clone, Debug, Default)]
pub struct Values(BTreeMap<VarId, Option<Polynomial>>);

impl Values {
    pub fn variable(&self, scalar: Scalar) -> Option<Polynomial> {
        self.0.get(&scalar.id).cloned().unwrap_or_else(|| Some(Polynomial::variable(scalar)))
    }

    pub fn of(&self, expr: &Expr) -> Option<Polynomial> {
        if !expr.ty.is_word() {
            return None;
        }
        match (&expr.kind, expr.operation()) {
            (ExprKind::Constant(_), _) => Some(Polynomial::constant(expr.constant()? as i32)),
            (ExprKind::Load(_), _) => self.variable(expr.scalar()?),
            (ExprKind::Convert(operand), _) => self.of(operand),
            (ExprKind::Negate(operand), _) => Some(Polynomial::default().minus(&self.of(operand)?)),
            (_, Some((Arithmetic::Add, left, right))) => self.of(left)?.plus(&self.of(right)?).if_small(),
            (_, Some((Arithmetic::Subtract, left, right))) => {
                self.of(left)?.minus(&self.of(right)?).if_small()
            }
            (_, Some((Arithmetic::Multiply, left, right))) => {
                self.of(left)?.times(&self.of(right)?).if_small()
            }
            _ => None,
        }
    }

    /// Makes an access use a scalar, if it goes to the element that had these subscripts at the start.
    pub fn redirect(&self, access: &mut Expr, array: VarId, indices: &[Polynomial], to: Scalar) {
        let is_same = |place: &&mut Place| {
            let own = place.subscripts.iter().map(|subscript| self.of(&subscript.index));
            place.variable == array && own.eq(indices.iter().cloned().map(Some))
        };
        if let Some(place) = access.place_mut().filter(is_same) {
            *place = Place::whole(to.id);
        }
    }

    /// Whether a condition holds, if the values settle that and it cannot fault.
    pub fn decide(&self, condition: &Expr) -> Option<bool> {
        if let ExprKind::Logical(Logical::And, left, right) = &condition.kind {
            return match (self.decide(left), self.decide(right)) {
                (Some(true), right) => right,
                (None, Some(false)) if left.is_silent() => Some(false),
                (left, _) => left,
            };
        }
        let Some((comparison, left, right)) = condition.comparison() else {
            return condition.constant().map(|value| value != 0);
        };
        let (ty, left, right) = (left.ty, self.of(left)?, self.of(right)?);
        if left == right {
            return Some(comparison.holds(0, 0));
        }
        let number =
            |value: i32| if ty.is_signed() { i64::from(value) } else { i64::from(value.cast_unsigned()) };
        Some(comparison.holds(number(left.as_constant()?), number(right.as_constant()?)))
    }

    /// Restates a polynomial in the present values as one in the values at the start.
    pub fn restate(&self, present: &Polynomial) -> Option<Polynomial> {
        present.terms().try_fold(Polynomial::default(), |sum, (coefficient, factors)| {
            let times = |product: Polynomial, &factor| product.times(&self.variable(factor)?).if_small();
            sum.plus(&factors.iter().try_fold(Polynomial::constant(coefficient), times)?).if_small()
        })
    }

    fn forget(&mut self, variables: impl IntoIterator<Item = VarId>) {
        self.0.extend(variables.into_iter().map(|id| (id, None)));
    }

    /// What holds after either of two paths; `None` is a path that does not arrive.
    fn join(first: Option<Values>, second: Option<Values>) -> Option<Values> {
        let (Some(first), Some(second)) = (&first, &second) else { return first.or(second) };
        let agreed = |&id: &VarId| {
            let [first, second] = [first, second].map(|side| side.0.get(&id).cloned().flatten());
            (id, first.filter(|value| second.as_ref() == Some(value)))
        };
        Some(Values(first.0.keys().chain(second.0.keys()).map(agreed).collect()))
    }
}

/// Shows `visit` each whole expression, which it may rewrite, with the values just before it. Leaves out inner
/// loops. Needs code whose effects are separated.
pub struct Runner<'a, Visit> {
    effects: &'a Effects,
    visit: Visit,
    continued: Option<Values>,
}

impl<'a, Visit: FnMut(&mut Expr, &Values)> Runner<'a, Visit> {
    pub fn new(effects: &'a Effects, visit: Visit) -> Self {
        Runner { effects, visit, continued: None }
    }

    /// The values at the start of the next round, if there can be one.
    pub fn round(mut self, repeated: &mut Loop) -> Option<Values> {
        let mut values = Values::default();
        self.expression(&mut repeated.condition, &mut values);
        let finished = self.block(&mut repeated.body, values);
        let values = Values::join(finished, self.continued.take())?;
        self.block(&mut repeated.step, values)
    }

    /// `None` if the block's end cannot be reached.
    pub fn block(&mut self, block: &mut [Stmt], values: Values) -> Option<Values> {
        block.iter_mut().try_fold(values, |values, statement| self.statement(statement, values))
    }

    fn statement(&mut self, statement: &mut Stmt, mut values: Values) -> Option<Values> {
        match &mut statement.kind {
            StmtKind::Declare { variable, .. } => values.forget([*variable]),
            StmtKind::Eval(expr) => self.expression(expr, &mut values),
            StmtKind::Block(block) => return self.block(block, values),
            StmtKind::If { arms, otherwise } => {
                let mut after = None;
                for arm in arms {
                    self.expression(&mut arm.condition, &mut values);
                    after = Values::join(after, self.block(&mut arm.body, values.clone()));
                }
                return Values::join(after, self.block(otherwise, values));
            }
            StmtKind::Loop(inner) => values.forget(self.effects.footprint(inner.as_ref()).writes),
            StmtKind::Continue => {
                self.continued = Values::join(self.continued.take(), Some(values));
                return None;
            }
            StmtKind::Return(Some(value)) => {
                self.expression(value, &mut values);
                return None;
            }
            StmtKind::Break | StmtKind::Return(None) | StmtKind::Exit => return None,
        }
        Some(values)
    }

    fn expression(&mut self, expr: &mut Expr, values: &mut Values) {
        (self.visit)(expr, values);
        let assigned = match &expr.kind {
            ExprKind::Assign(place, value) if place.subscripts.is_empty() => {
                Some((place.variable, values.of(value)))
            }
            _ => None,
        };
        if expr.any(Expr::is_call) {
            values.forget(self.effects.footprint(expr).writes);
        }
        values.0.extend(assigned);
    }
}
