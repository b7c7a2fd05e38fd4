//! What an `if` does, written without branches and in terms of the state before it.

use std::collections::BTreeMap;

use crate::optimize::context::Context;
use crate::optimize::cost::Model;
use crate::optimize::tree::{Branch, Scalar};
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
    pub scalars: BTreeMap<Scalar, Expr>,
    pub stores: Vec<Store>,
}

impl Outcome {
    /// Whether some scalar is moved on by a constant, as a count or an index is.
    pub fn counts(&self) -> bool {
        let is_step = |scalar: Scalar, part: &Expr| {
            part.operation()
                .is_some_and(|(_, left, right)| left.scalar() == Some(scalar) && right.constant().is_some())
        };
        self.scalars.iter().any(|(&scalar, value)| value.any(|part| is_step(scalar, part)))
    }

    /// Counts each distinct operation once, since LLVM will share equal ones. `test` is made either way.
    pub fn cycles(&self, cost: &Model<'_>, test: &Expr, preconditions: &[Expr]) -> f64 {
        let mut operations: Vec<&Expr> = Vec::new();
        let stored = self.stores.iter().flat_map(|store| [&store.value].into_iter().chain(&store.condition));
        for value in self.scalars.values().chain(stored).chain(preconditions) {
            value.visit(&mut |part| {
                if !test.any(|known| known.same_as(part))
                    && !operations.iter().any(|known| known.same_as(part))
                {
                    operations.push(part);
                }
            });
        }
        let stores = self.stores.iter().map(|store| if store.condition.is_some() { 0.7 } else { 0.3 });
        operations.into_iter().map(|operation| cost.own_cycles(operation)).chain(stores).sum()
    }

    /// Computes everything from the old state first, and only then changes it.
    pub fn committed(self, context: &mut Context<'_>) -> Block {
        let (mut computing, mut changing) = (Vec::new(), Vec::new());
        for mut store in self.stores {
            for subscript in &mut store.place.subscripts {
                subscript.index = context.bind("index", subscript.index.take(), &mut computing).get();
            }
            let old = store.place.clone().load(store.value.ty);
            let new = context.bind("stored", store.value, &mut computing).get();
            changing.push(store.place.store(match store.condition {
                Some(condition) => context.bind("stores", condition, &mut computing).get().select(new, old),
                None => new,
            }));
        }
        for (scalar, value) in self.scalars {
            let next = context.twin(scalar.id);
            computing.push(next.set(value));
            changing.push(scalar.set(next.get()));
        }
        computing.append(&mut changing);
        computing
    }
}

pub struct Speculator<'a, 'p> {
    pub context: &'a Context<'p>,
    /// If all hold, nothing on either side can fault. Each may be evaluated once those before it hold.
    pub preconditions: Vec<Expr>,
    /// The elements that have just been loaded.
    pub known_safe: Vec<Place>,
}

impl<'a, 'p> Speculator<'a, 'p> {
    /// For what follows the evaluation of a condition.
    pub fn after(context: &'a Context<'p>, mut condition: &Expr) -> Self {
        while let ExprKind::Logical(_, first, _) | ExprKind::Conditional(first, ..) = &condition.kind {
            condition = first;
        }
        let mut known_safe = Vec::new();
        if !condition.any(|part| matches!(part.kind, ExprKind::Logical(..) | ExprKind::Conditional(..))) {
            condition.visit(&mut |part| known_safe.extend(part.element().cloned()));
        }
        Speculator { context, preconditions: Vec::new(), known_safe }
    }

    pub fn branch(&mut self, condition: &Expr, yes: &Block, no: &Block, before: &Outcome) -> Option<Outcome> {
        let (yes, no) = (self.block(yes, before.clone())?, self.block(no, before.clone())?);
        let mut after = before.clone();
        for &scalar in yes.scalars.keys().chain(no.scalars.keys()) {
            let value = |side: &Outcome| side.scalars.get(&scalar).cloned().unwrap_or_else(|| scalar.get());
            after.scalars.insert(scalar, choice(condition, value(&yes), value(&no)));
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
                        .filter(|both| both.constant() != Some(1)),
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
            if let Some(Branch { condition, yes, no }) = statement.as_branch() {
                let condition = self.value(condition, &outcome)?;
                return self.branch(&condition, yes, no, &outcome);
            }
            let Some((place, value)) = statement.assignment() else {
                let StmtKind::Eval(checked) = &statement.kind else { return None };
                return self.value(checked, &outcome).map(|_| outcome);
            };
            let value = self.value(value, &outcome)?;
            if place.subscripts.is_empty() {
                outcome.scalars.insert(Scalar { id: place.variable, ty: value.ty }, value);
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

    pub fn value(&mut self, expr: &Expr, state: &Outcome) -> Option<Expr> {
        let (mut value, mut possible) = (expr.clone().speculated(), !expr.has_effects());
        value.rewrite(&mut |part| {
            if let Some(known) = part.scalar().and_then(|scalar| state.scalars.get(&scalar)) {
                *part = known.clone();
            } else if let Some(divisor) =
                part.division().filter(|_| part.is_risky()).map(|division| division.divisor)
            {
                self.require(divisor.clone().at_least(Expr::integer(1, divisor.ty)));
            } else if let Some(place) = part.place_mut() {
                match state
                    .stores
                    .iter()
                    .rfind(|store| self.context.aliases.may_overlap(store.place.variable, place.variable))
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
        let is_known = self.known_safe.iter().any(|known| known.same_as(place));
        for (dimension, subscript) in place.subscripts.iter_mut().enumerate() {
            if subscript.check != Check::Proven {
                if !is_known {
                    self.require(subscript.index.clone().within(place.variable, dimension));
                }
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
    if yes.same_as(&no) { yes } else { condition.clone().select(yes, no) }
}
