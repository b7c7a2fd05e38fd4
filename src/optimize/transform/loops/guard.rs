//! The test that stands before a transformed loop. Nothing in it can fault, whatever the values.

use crate::optimize::analysis::induction::Race;
use crate::optimize::context::Context;
use crate::optimize::tree::Scalar;
use crate::typed::*;

/// Longer loops run as written.
pub const MOST_ROUNDS: i64 = 1 << 30;

#[derive(Clone)]
pub struct Guard {
    pub safe: Scalar,
    pub code: Block,
}

impl Guard {
    pub fn new(context: &mut Context<'_>) -> Guard {
        let mut code = Vec::new();
        Guard { safe: context.bind("safe", Expr::boolean(true), &mut code), code }
    }

    pub fn require(&mut self, condition: Expr) {
        self.code.push(self.safe.require(condition));
    }

    pub fn bind(&mut self, context: &mut Context<'_>, name: &str, value: Expr) -> Scalar {
        context.bind(name, value, &mut self.code)
    }

    /// The number of rounds until the first of the races ends, if that is positive.
    pub fn rounds(&mut self, context: &mut Context<'_>, races: &[Race]) -> Option<Scalar> {
        let rounds = self.bind(context, "rounds", races.iter().map(Race::rounds).reduce(Expr::min)?);
        races
            .iter()
            .flat_map(|race| race.is_fair(&rounds.get()))
            .for_each(|condition| self.require(condition));
        Some(rounds)
    }

    pub fn require_some(&mut self, rounds: Scalar) {
        self.require(rounds.get().at_least(Expr::long(1)) & rounds.get().below(Expr::long(MOST_ROUNDS)));
    }

    /// Requires that all indices from `lowest` to `highest`, which are `Long`, exist.
    pub fn require_range(&mut self, lowest: Expr, highest: Expr, array: VarId, dimension: usize) {
        self.require(
            lowest.at_least(Expr::long(0)) & highest.below(Expr::extent(array, dimension).to(Type::Long)),
        );
    }

    pub fn choose(mut self, fast: Block, fallback: Block) -> Block {
        self.code.push(Stmt::branch(self.safe.get().likely(), fast, fallback));
        self.code
    }
}

/// How far below and above its start a value gets in `rounds` rounds. With an `int` stride and no more than
/// [`MOST_ROUNDS`], two of these and an `int` add up without overflow.
pub fn reach(stride: Expr, rounds: Expr) -> [Expr; 2] {
    let sign = stride.constant().map(i64::signum);
    let distance = stride * (rounds - Expr::long(1));
    match sign {
        Some(0) => [Expr::long(0), Expr::long(0)],
        Some(1) => [Expr::long(0), distance],
        Some(_) => [distance, Expr::long(0)],
        None => [distance.clone().min(Expr::long(0)), distance.max(Expr::long(0))],
    }
}
