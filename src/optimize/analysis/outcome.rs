//! What a round leaves in a variable, as one expression of the values at its start.
//!
//! It takes differently written subscripts for different elements, so it serves only for guesses.

use crate::optimize::tree::Scalar;
use crate::typed::*;

/// Substitution can double an expression with each statement.
const LARGEST_VALUE: usize = 250;

/// Each place that has been assigned, with its value unless that is too large.
#[derive(Clone, Default)]
pub struct Outcome(Vec<(Place, Option<Expr>)>);

impl Outcome {
    /// For code without loops or calls. Paths that jump are left out.
    pub fn of(round: &[Stmt]) -> Option<Outcome> {
        Outcome::default().after(round)
    }

    pub fn value(&self, variable: Scalar) -> Option<Expr> {
        self.restated(&variable.get())
    }

    fn after(self, block: &[Stmt]) -> Option<Outcome> {
        block.iter().try_fold(self, |mut outcome, statement| {
            if let Some(branch) = statement.as_branch() {
                return match (outcome.clone().after(branch.yes), outcome.clone().after(branch.no)) {
                    (Some(yes), Some(no)) => Some(yes.merged(no, outcome.restated(branch.condition))),
                    (yes, no) => yes.or(no),
                };
            }
            if let Some((place, value)) = statement.assignment()
                && let Some(place) = outcome.located(place)
            {
                outcome.set(place, outcome.restated(value));
            }
            (!statement.kind.is_jump()).then_some(outcome)
        })
    }

    fn merged(self, no: Outcome, condition: Option<Expr>) -> Outcome {
        let mut merged = Outcome::default();
        for (place, assigned) in self.0.iter().chain(&no.0) {
            let choice = || {
                let old = place.clone().load(assigned.as_ref()?.ty);
                let (yes, no) = (self.read(&old)?, no.read(&old)?);
                Some(if yes.same_as(&no) { yes } else { condition.clone()?.choose(yes, no) })
            };
            merged.set(place.clone(), choice());
        }
        merged
    }

    fn set(&mut self, place: Place, value: Option<Expr>) {
        self.0.retain(|(other, _)| !other.same_as(&place));
        self.0.push((place, value.filter(|value| value.size() <= LARGEST_VALUE)));
    }

    fn located(&self, place: &Place) -> Option<Place> {
        let mut place = place.clone();
        for subscript in &mut place.subscripts {
            subscript.index = self.restated(&subscript.index)?;
        }
        Some(place)
    }

    /// An expression whose operands have been restated.
    fn read(&self, expr: &Expr) -> Option<Expr> {
        let assigned = expr.place().and_then(|place| self.0.iter().find(|(other, _)| other.same_as(place)));
        assigned.map_or_else(|| Some(expr.clone()), |(_, value)| value.clone())
    }

    fn restated(&self, expr: &Expr) -> Option<Expr> {
        let (mut restated, mut is_known) = (expr.clone(), true);
        restated.rewrite(&mut |part| {
            if part.place().is_some() {
                match self.read(part) {
                    Some(value) => *part = value,
                    None => is_known = false,
                }
            }
        });
        is_known.then_some(restated)
    }
}
