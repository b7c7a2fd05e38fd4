//! What an `if` does, written without branches and in terms of the state before it.

use std::collections::BTreeMap;

use crate::optimize::pass::Pass;
use crate::typed::*;

/// Substitution can double an expression with each statement.
const LARGEST_VALUE: usize = 150;

#[derive(Clone)]
pub struct Store {
    pub place: Place,
    pub value: Expr,
    /// `None` if it is made on every path.
    pub condition: Option<Expr>,
}

#[derive(Clone, Default)]
pub struct Outcome {
    pub scalars: BTreeMap<VarId, Expr>,
    pub stores: Vec<Store>,
}

pub struct Speculator<'a, 'p> {
    pub pass: &'a Pass<'p>,
    /// If all hold, nothing on either side can fault. Each may be evaluated once those before it hold.
    pub preconditions: Vec<Expr>,
}

impl Speculator<'_, '_> {
    pub fn branch(&mut self, condition: &Expr, yes: &Block, no: &Block, before: &Outcome) -> Option<Outcome> {
        let (yes, no) = (self.block(yes, before.clone())?, self.block(no, before.clone())?);
        let mut after = before.clone();
        for &id in yes.scalars.keys().chain(no.scalars.keys()) {
            let value =
                |side: &Outcome| side.scalars.get(&id).cloned().unwrap_or_else(|| self.pass.scalar(id).get());
            after.scalars.insert(id, choice(condition, value(&yes), value(&no)));
        }
        let (yes, no) = (&yes.stores[before.stores.len()..], &no.stores[before.stores.len()..]);
        if yes.len() == no.len() && yes.iter().zip(no).all(|(a, b)| a.place.same_as(&b.place)) {
            after.stores.extend(yes.iter().zip(no).map(|(yes, no)| {
                let [if_yes, if_no] =
                    [yes, no].map(|store| store.condition.clone().unwrap_or(Expr::boolean(true)));
                Store {
                    place: yes.place.clone(),
                    value: choice(condition, yes.value.clone(), no.value.clone()),
                    condition: Some(choice(condition, if_yes, if_no))
                        .filter(|both| both.constant().is_none()),
                }
            }));
        } else {
            for (stores, taken) in [(yes, condition.clone()), (no, !condition.clone())] {
                after.stores.extend(stores.iter().cloned().map(|store| Store {
                    condition: Some(
                        store.condition.into_iter().fold(taken.clone(), |outer, inner| outer & inner),
                    ),
                    ..store
                }));
            }
        }
        after.scalars.values().all(|value| value.size() <= LARGEST_VALUE).then_some(after)
    }

    fn block(&mut self, block: &Block, before: Outcome) -> Option<Outcome> {
        block.iter().try_fold(before, |mut outcome, statement| {
            if let Some((condition, yes, no)) = statement.as_branch() {
                let condition = self.value(condition, &outcome)?;
                return self.branch(&condition, yes, no, &outcome);
            }
            let Some((place, value)) = statement.assignment() else {
                let StmtKind::Eval(checked) = &statement.kind else { return None };
                return self.value(checked, &outcome).map(|_| outcome);
            };
            let value = self.value(value, &outcome)?;
            if place.subscripts.is_empty() {
                outcome.scalars.insert(place.variable, value);
            } else {
                let mut place = place.clone();
                for subscript in &mut place.subscripts {
                    subscript.index = self.value(&subscript.index, &outcome)?;
                }
                self.make_safe(&mut place);
                outcome.stores.push(Store { place, value, condition: None });
            }
            Some(outcome)
        })
    }

    fn value(&mut self, expr: &Expr, state: &Outcome) -> Option<Expr> {
        let (mut value, mut possible) = (expr.clone(), !expr.has_effects());
        value.rewrite(&mut |part| {
            if let Some(known) = part.variable().and_then(|id| state.scalars.get(&id)) {
                *part = known.clone();
            } else if let Some((.., divisor)) = part.division().filter(|_| part.is_risky()) {
                self.require(divisor.clone().at_least(Expr::integer(1, divisor.ty)));
            } else if let Some(place) = part.place_mut() {
                match state
                    .stores
                    .iter()
                    .rfind(|store| self.pass.aliases.may_be_same(store.place.variable, place.variable))
                {
                    Some(store) if store.condition.is_none() && store.place.same_as(place) => {
                        *part = store.value.clone()
                    }
                    Some(_) => possible = false,
                    None => self.make_safe(place),
                }
            }
        });
        (possible && value.size() <= LARGEST_VALUE).then(|| value.flattened())
    }

    fn make_safe(&mut self, place: &mut Place) {
        for (dimension, subscript) in place.subscripts.iter_mut().enumerate() {
            if subscript.check != Check::Proven {
                self.require(subscript.index.clone().within(place.variable, dimension));
                subscript.check = Check::None;
            }
        }
    }

    fn require(&mut self, condition: Expr) {
        if !self.preconditions.iter().any(|known| known.same_as(&condition)) {
            self.preconditions.push(condition.flattened());
        }
    }
}

fn choice(condition: &Expr, yes: Expr, no: Expr) -> Expr {
    if yes.same_as(&no) {
        return yes;
    }
    extreme(condition, &yes, &no).unwrap_or_else(|| condition.clone().select(yes, no))
}

/// The choice as a minimum or maximum. One that is itself conditional takes a value that can never win, which
/// is the form that LLVM vectorises.
fn extreme(condition: &Expr, yes: &Expr, no: &Expr) -> Option<Expr> {
    if yes.ty != Type::Int {
        return None;
    }
    match (&condition.kind, &yes.kind) {
        (_, ExprKind::Primitive(kind @ (Primitive::Min | Primitive::Max), operands))
            if operands[1].same_as(no) =>
        {
            let loser = Expr::int(if *kind == Primitive::Min { i32::MAX } else { i32::MIN });
            Some(condition.clone().select(operands[0].clone(), loser).primitive(*kind, no.clone()))
        }
        (ExprKind::Primitive(Primitive::And, both), _) => extreme(&both[0], &extreme(&both[1], yes, no)?, no),
        (ExprKind::Compare(comparison, left, right), _) => {
            let left_is_smaller = match comparison {
                Comparison::Less | Comparison::LessEqual => true,
                Comparison::Greater | Comparison::GreaterEqual => false,
                Comparison::Equal | Comparison::NotEqual => return None,
            };
            let takes_left = left.same_as(yes) && right.same_as(no);
            let kind = if takes_left == left_is_smaller { Primitive::Min } else { Primitive::Max };
            (takes_left || (left.same_as(no) && right.same_as(yes)))
                .then(|| yes.clone().primitive(kind, no.clone()))
        }
        _ => None,
    }
}
