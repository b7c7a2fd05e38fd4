//! How a loop's variables move from one round to the next, and so how many rounds it runs.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::Effects;
use super::polynomial::Polynomial;
use super::symbolic::{Runner, Values};
use crate::typed::*;

pub struct Motion {
    /// Everything that the loop may write, arrays included.
    pub written: BTreeSet<VarId>,
    /// The counters: variables that each round changes by the same amount.
    pub steps: BTreeMap<VarId, Polynomial>,
}

/// A value that moves in a straight line: `start + round * stride`, modulo 2^32.
#[derive(Clone, Debug)]
pub struct Line {
    pub start: Polynomial,
    pub stride: Polynomial,
}

/// A loop condition that holds while `chaser` has not caught up with `goal`.
pub struct Race {
    chaser: Line,
    goal: Line,
    inclusive: bool,
}

impl Motion {
    pub fn of(repeated: &mut Loop, effects: &Effects) -> Motion {
        let mut motion = Motion { written: effects.footprint(repeated).writes, steps: BTreeMap::new() };
        if let Some(next) = Runner::new(effects, |_, _| {}).round(repeated) {
            let step = |&id: &VarId| Some((id, next.variable(id)?.minus(&Polynomial::variable(id))));
            let steps = motion.written.iter().filter_map(step);
            motion.steps = steps
                .filter(|(_, step)| motion.is_invariant(step) && step.as_constant() != Some(0))
                .collect();
        }
        motion
    }

    pub fn is_invariant(&self, value: &Polynomial) -> bool {
        value.variables().all(|id| !self.written.contains(&id))
    }

    /// For a polynomial in the values at the start of a round.
    pub fn line(&self, value: Polynomial) -> Option<Line> {
        let mut stride = Polynomial::default();
        for (coefficient, factors) in value.terms() {
            let (moving, fixed): (Vec<VarId>, _) = factors.iter().partition(|id| self.written.contains(id));
            match moving.as_slice() {
                [] => {}
                [counter] => {
                    stride =
                        stride.plus(&Polynomial::term(coefficient, fixed).times(self.steps.get(counter)?))
                }
                _ => return None,
            }
        }
        Some(Line { start: value, stride })
    }

    /// Whether one round can read what another left in the variable, other than as a counter.
    pub fn carries(&self, repeated: &Loop, id: VarId) -> bool {
        let may_read_old =
            || repeated.condition.any(|expr| expr.names(id)) || first_use(repeated.round(), id) == Use::Read;
        self.written.contains(&id) && !self.steps.contains_key(&id) && may_read_old()
    }

    /// Whether each round of a loop without jumps sets the variable before any use.
    pub fn renews(&self, repeated: &Loop, id: VarId) -> bool {
        !self.carries(repeated, id) && first_use(repeated.round(), id) == Use::Set
    }

    /// Reads a loop's condition, or one operand of its `&&`, as a race.
    pub fn race(&self, condition: &Expr) -> Option<Race> {
        let ExprKind::Compare(comparison, left, right) = &condition.kind else { return None };
        let line = |side: &Expr| self.line(Values::default().of(side)?);
        let (left, right) = (line(left)?, line(right)?);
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
        })
    }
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
    /// The number of rounds, as a `Long` to be computed before the first. It is right if it is positive and
    /// [`Race::is_fair`] holds.
    pub fn rounds(&self) -> Expr {
        let lead = self.goal.start.to_long() - self.chaser.start.to_long();
        let lead = if self.inclusive { lead + Expr::long(1) } else { lead };
        if self.is_unit() {
            return lead;
        }
        let speed = self.speed().primitive(Primitive::Max, Expr::long(1));
        (lead + speed.clone() - Expr::long(1)).exact(Arithmetic::Divide, speed)
    }

    /// Whether the gap closes, and neither side wraps before the loop has ended.
    pub fn is_fair(&self, rounds: &Expr) -> Vec<Expr> {
        if self.is_unit() && !self.inclusive {
            return Vec::new();
        }
        let moving = [&self.chaser, &self.goal].into_iter().filter(|side| !side.is_still());
        let fits = moving.map(|side| {
            let last = side.start.to_long() + side.stride.to_long() * rounds.clone();
            last.clone().to(Type::Int).to(Type::Long).equals(last)
        });
        fits.chain((!self.is_unit()).then(|| self.speed().at_least(Expr::long(1)))).collect()
    }

    pub fn map(&self, restate: impl Fn(&Polynomial) -> Option<Polynomial>) -> Option<Race> {
        let line = |line: &Line| Some(Line { start: restate(&line.start)?, stride: restate(&line.stride)? });
        Some(Race { chaser: line(&self.chaser)?, goal: line(&self.goal)?, inclusive: self.inclusive })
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// On some path, before it is set.
    Read,
    /// On every path, before it is read.
    Set,
    Neither,
}

fn first_use<'a>(code: impl IntoIterator<Item = &'a Stmt>, id: VarId) -> Use {
    let reads = |expr: &Expr| expr.variable() == Some(id);
    let mut uses = code.into_iter().map(|statement| match (statement.as_branch(), statement.assignment()) {
        (Some((condition, yes, no)), _) if !condition.any(reads) => {
            match [yes, no].map(|side| first_use(side, id)) {
                [Use::Set, Use::Set] => Use::Set,
                sides if sides.contains(&Use::Read) => Use::Read,
                _ => Use::Neither,
            }
        }
        _ if statement.any(reads) => Use::Read,
        (_, Some((place, _))) if place.variable == id => Use::Set,
        _ => Use::Neither,
    });
    uses.find(|&found| found != Use::Neither).unwrap_or(Use::Neither)
}
