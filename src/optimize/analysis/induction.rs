//! A loop's *induction variables*, which move by a fixed stride each round, and so its *trip count*.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::Effects;
use super::polynomial::Polynomial;
use super::symbolic::{Runner, Values};
use super::usage::Usage;
use crate::optimize::tree::Scalar;
use crate::typed::*;

pub struct Induction {
    /// Everything that the loop may write, arrays included.
    pub written: BTreeSet<VarId>,
    /// The induction variables, or *counters*.
    pub strides: BTreeMap<Scalar, Polynomial>,
    /// The other scalars that the loop itself assigns.
    pub others: BTreeSet<Scalar>,
    pub usage: Usage,
}

/// A value that moves in a straight line: `start + round * stride`, modulo 2^32.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub start: Polynomial,
    pub stride: Polynomial,
}

/// A loop condition that holds while `chaser` has not caught up with `goal`.
pub struct Race {
    chaser: Line,
    goal: Line,
    inclusive: bool,
    /// Whether they are compared as `Int` or as `Uint`.
    ty: Type,
}

/// A loop's condition, taken apart.
pub struct Limits {
    /// Its first operands, as far as they are races.
    pub races: Vec<Race>,
    pub other_tests: Vec<Expr>,
}

impl Induction {
    pub fn of(repeated: &Loop, effects: &Effects) -> Induction {
        let mut induction = Induction {
            written: effects.footprint(repeated).writes,
            strides: BTreeMap::new(),
            others: BTreeSet::new(),
            usage: Usage::of_round(repeated),
        };
        let next = Runner::new(effects, |_, _| {}).round(&mut repeated.clone());
        for scalar in assigned_scalars(repeated) {
            let after = next.as_ref().filter(|_| scalar.ty.is_word()).and_then(|next| next.variable(scalar));
            match after.map(|after| after.minus(&Polynomial::variable(scalar))) {
                Some(stride) if induction.is_invariant(&stride) => {
                    _ = induction.strides.insert(scalar, stride)
                }
                _ => _ = induction.others.insert(scalar),
            }
        }
        induction
    }

    pub fn is_counter(&self, id: VarId) -> bool {
        [Type::Int, Type::Uint].into_iter().any(|ty| self.strides.contains_key(&Scalar { id, ty }))
    }

    pub fn is_invariant(&self, value: &Polynomial) -> bool {
        value.variables().all(|id| !self.written.contains(&id))
    }

    /// The scalars other than counters in which one round can read what another left.
    pub fn carried(&self) -> impl Iterator<Item = Scalar> + '_ {
        self.others.iter().copied().filter(|scalar| self.usage.exposed.contains(&scalar.id))
    }

    pub fn carries(&self, id: VarId) -> bool {
        self.carried().any(|scalar| scalar.id == id)
    }

    /// Whether each round sets the variable before any use.
    pub fn renews(&self, id: VarId) -> bool {
        !self.usage.exposed.contains(&id) && self.usage.always_sets(id)
    }

    /// For a polynomial in the values at the start of a round.
    pub fn line(&self, value: Polynomial) -> Option<Line> {
        let mut stride = Polynomial::default();
        for (coefficient, factors) in value.terms() {
            let (moving, fixed): (Vec<Scalar>, _) =
                factors.iter().partition(|factor| self.written.contains(&factor.id));
            match moving.as_slice() {
                [] => {}
                [counter] => {
                    stride =
                        stride.plus(&Polynomial::term(coefficient, fixed).times(self.strides.get(counter)?))
                }
                _ => return None,
            }
        }
        Some(Line { start: value, stride })
    }

    /// Moves the counters on by so many rounds, an `Int`.
    pub fn advance(&self, rounds: &Expr) -> Block {
        let moved = |(counter, stride): (&Scalar, &Polynomial)| {
            counter.set(counter.get() + (stride.to_expr() * rounds.clone()).to(counter.ty))
        };
        self.strides.iter().map(moved).collect()
    }

    pub fn limits(&self, condition: &Expr) -> Limits {
        let mut tests = condition.clone().conjuncts();
        let races: Vec<_> = tests.iter().map_while(|test| self.race(test)).collect();
        Limits { other_tests: tests.split_off(races.len()), races }
    }

    pub fn race(&self, test: &Expr) -> Option<Race> {
        let (comparison, left, right) = test.comparison()?;
        let line = |side: &Expr| self.line(Values::default().of(side)?);
        let (ty, left, right) = (left.ty, line(left)?, line(right)?);
        let gain = left.stride.clone().minus(&right.stride).as_constant();
        let (chaser, goal) = match (comparison, gain) {
            (Comparison::Less | Comparison::LessEqual, None | Some(1..))
            | (Comparison::NotEqual, Some(1)) => (left, right),
            (Comparison::Greater | Comparison::GreaterEqual, None | Some(..0))
            | (Comparison::NotEqual, Some(-1)) => (right, left),
            _ => return None,
        };
        Some(Race {
            chaser,
            goal,
            inclusive: matches!(comparison, Comparison::LessEqual | Comparison::GreaterEqual),
            ty,
        })
    }
}

/// The scalars that the code assigns, apart from what it calls.
pub fn assigned_scalars(code: &(impl Walk + ?Sized)) -> BTreeSet<Scalar> {
    let mut assigned = BTreeSet::new();
    code.visit(&mut |expr| {
        if let ExprKind::Assign(place, value) = &expr.kind
            && place.subscripts.is_empty()
        {
            assigned.insert(Scalar { id: place.variable, ty: value.ty });
        }
    });
    assigned
}

impl Line {
    /// The stride, if it is 1 or -1.
    pub fn direction(&self) -> Option<i64> {
        self.stride.as_constant().map(i64::from).filter(|stride| stride.abs() == 1)
    }

    pub fn is_still(&self) -> bool {
        self.stride.as_constant() == Some(0)
    }
}

impl Race {
    /// The trip count, as a `Long` to be computed before the first round. It is right if it is positive and
    /// [`Race::is_fair`] holds.
    pub fn rounds(&self) -> Expr {
        let lead = self.start(&self.goal) - self.start(&self.chaser);
        let lead = if self.inclusive { lead + Expr::long(1) } else { lead };
        if self.is_unit() {
            return lead;
        }
        let speed = self.speed().max(Expr::long(1));
        (lead + speed.clone() - Expr::long(1)).exact(Arithmetic::Divide, speed)
    }

    /// Whether the gap closes, and neither side wraps before the loop has ended.
    pub fn is_fair(&self, rounds: &Expr) -> Vec<Expr> {
        if self.is_unit() && !self.inclusive {
            return Vec::new();
        }
        let moving = [&self.chaser, &self.goal].into_iter().filter(|side| !side.is_still());
        let fits = moving.map(|side| {
            let last = self.start(side) + side.stride.to_long() * rounds.clone();
            last.clone().to(self.ty).to(Type::Long).equals(last)
        });
        fits.chain((!self.is_unit()).then(|| self.speed().at_least(Expr::long(1)))).collect()
    }

    pub fn map(&self, restate: impl Fn(&Polynomial) -> Option<Polynomial>) -> Option<Race> {
        let line = |line: &Line| Some(Line { start: restate(&line.start)?, stride: restate(&line.stride)? });
        Some(Race { chaser: line(&self.chaser)?, goal: line(&self.goal)?, ..*self })
    }

    /// The trip count, if it is the same whatever the values and nothing wraps.
    pub fn constant_rounds(&self) -> Option<i64> {
        let lead = i64::from(self.goal.start.clone().minus(&self.chaser.start).as_constant()?)
            + i64::from(self.inclusive);
        let speed = self.constant_speed()?;
        Some((lead.max(0) + speed - 1) / speed)
    }

    /// Whether the gap closes by an amount that is no constant.
    pub fn leaps(&self) -> bool {
        self.constant_speed().is_none()
    }

    fn constant_speed(&self) -> Option<i64> {
        self.chaser.stride.clone().minus(&self.goal.stride).as_constant().map(i64::from)
    }

    fn start(&self, side: &Line) -> Expr {
        side.start.to_expr().to(self.ty).to(Type::Long)
    }

    fn speed(&self) -> Expr {
        self.chaser.stride.to_long() - self.goal.stride.to_long()
    }

    /// One side stands still and the other comes closer by one.
    fn is_unit(&self) -> bool {
        matches!(
            (self.chaser.stride.as_constant(), self.goal.stride.as_constant()),
            (Some(1), Some(0)) | (Some(0), Some(-1))
        )
    }
}
