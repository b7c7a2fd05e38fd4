//! The questions that transformations ask before they keep what they have made.

use std::collections::BTreeSet;

use super::cycles::MISPREDICTION;
use super::{Model, branches};
use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::recurrence::is_slow_division;
use crate::typed::*;

/// Entering and leaving a vectorised loop, in cycles.
const VECTOR_SETUP: f64 = 6.0;
/// How long the first results of a scan take, in cycles.
const SCAN_LATENCY: f64 = 60.0;
/// How much of a small array a loop usually walks over, if the program does not say.
const USUAL_SHARE: f64 = 0.65;
/// The estimates are rough, so a gain must be clear.
const MARGIN: f64 = 0.8;
/// Smaller arrays sit in the nearest cache as they are.
const NEAREST_CACHE_BYTES: u64 = 32 << 10;

/// A vectorised loop, in parts.
pub struct VectorLoop<'a> {
    pub setup: &'a [Stmt],
    /// Does one round in each lane.
    pub block: &'a [Stmt],
    pub finish: &'a [Stmt],
    /// The part of the block that runs once for each lane.
    pub tail: &'a [Stmt],
    pub scans: usize,
}

impl Model<'_> {
    /// Whether it beats the loop as it stands.
    pub fn is_vector_faster(&self, repeated: &Loop, induction: &Induction, vector: VectorLoop<'_>) -> bool {
        let share = if is_fixed(repeated) || self.is_long(repeated, induction) { 1.0 } else { USUAL_SHARE };
        let (rounds, lanes) = (share * self.trip_count(repeated, induction), f64::from(self.target.lanes()));
        let scalar_round = self.round_cycles(repeated, induction);
        let (blocks, left_over) = if self.target.has_masks() {
            ((rounds / lanes).ceil(), 0.0)
        } else {
            ((rounds / lanes).floor(), rounds % lanes)
        };
        // Nothing overlaps the steps of the finish, so each counts with its whole latency.
        let ends = self.block_cycles(vector.setup) + 3.0 * self.block_cycles(vector.finish);
        let once = VECTOR_SETUP + ends + SCAN_LATENCY * vector.scans as f64;
        let block = self.block_cycles(vector.block) + lanes * self.misprediction_cycles(vector.tail);
        once + blocks * block + left_over * scalar_round < MARGIN * rounds * scalar_round
    }

    /// Whether so many rounds, written out, take far less than the loop would.
    pub fn is_straight_faster(
        &self,
        repeated: &Loop,
        induction: &Induction,
        rounds: u32,
        straight: &[Stmt],
    ) -> bool {
        self.block_cycles(straight) < 0.5 * self.run_cycles(repeated, induction, rounds.into())
    }

    /// Whether a loop has so few rounds that vectors would lose more by waiting for stores than they save.
    pub fn would_stall(&self, repeated: &Loop, piecemeal: &BTreeSet<VarId>) -> bool {
        let is_fresh = |expr: &Expr| {
            expr.element().is_some_and(|it| piecemeal.contains(&self.aliases.region(it.variable)))
        };
        repeated.any(is_fresh) && !is_fixed(repeated) && !repeated.any(Expr::has_variable_divisor) && {
            let induction = Induction::of(repeated, self.effects);
            !induction.limits(&repeated.condition).races.is_empty()
                && self.trip_count(repeated, &induction) <= 32.0
        }
    }

    /// A loop that walks over no array, such as one that takes a power, is often short whatever its bound.
    pub fn has_sign_of_length(&self, repeated: &Loop, induction: &Induction) -> bool {
        let walks = || Reference::all(repeated, induction, self.effects).iter().any(|it| !it.is_still());
        is_fixed(repeated) || !repeated.is_innermost() || repeated.any(is_slow_division) || walks()
    }

    /// Whether a loop has enough rounds for a scan's first results to be worth the wait. One that goes on only until a
    /// total reaches a limit seldom has.
    pub fn repays_scan(&self, repeated: &Loop, induction: &Induction) -> bool {
        let other_tests = induction.limits(&repeated.condition).other_tests;
        self.trip_count(repeated, induction) >= 32.0 && !branches::may_end_soon(&other_tests, &repeated.body)
    }

    /// For a loop that may be left in any round.
    pub fn repays_looking_ahead(&self, repeated: &Loop, induction: &Induction) -> bool {
        self.is_long(repeated, induction)
            && !self.looks_like_one_word(repeated, induction)
            && !self.walks_down_column(repeated, induction)
    }

    /// Such elements are fetched one by one even for a vector, and fetched again after each event.
    fn walks_down_column(&self, repeated: &Loop, induction: &Induction) -> bool {
        let is_strided = |it: &Reference| it.is_affine() && !it.is_still() && it.direction().is_none();
        Reference::all(repeated, induction, self.effects).iter().any(is_strided)
    }

    /// A loop with no bound that only skips, counts or adds up characters is usually on one word or number.
    fn looks_like_one_word(&self, repeated: &Loop, induction: &Induction) -> bool {
        let elements = repeated.elements();
        let tests_class =
            |test: &Expr| test.comparison().is_some_and(|(.., class)| class.constant().is_some());
        induction.limits(&repeated.condition).races.is_empty()
            && repeated.any(tests_class)
            && elements
                .first()
                .is_some_and(|first| elements.iter().all(|other| other.variable == first.variable))
            && !repeated.any(|expr| expr.is_store() && expr.element().is_some())
    }

    /// LLVM unrolls its vector loops and finishes them one round at a time, which only suits long ones.
    pub fn is_too_short_for_llvm(&self, repeated: &Loop, induction: &Induction) -> bool {
        self.target.has_masks() && !is_fixed(repeated) && self.trip_count(repeated, induction) <= 64.0
    }

    /// Whether a loop is likely to run long enough to repay some work beforehand, unless it is left early.
    pub fn is_long(&self, repeated: &Loop, induction: &Induction) -> bool {
        self.trip_count(repeated, induction) > 64.0
    }

    /// Whether a loop is likely to be over before even a guard has been repaid.
    pub fn is_brief(&self, repeated: &Loop, induction: &Induction) -> bool {
        self.trip_count(repeated, induction) <= 4.0
    }

    /// Whether doing this much work in vain costs less than the mispredictions of the branches that it replaces.
    pub fn is_speculation_cheap(&self, cycles: f64, branches: usize) -> bool {
        cycles <= 0.65 * MISPREDICTION * branches as f64
    }

    /// Whether an array is large enough to gain from smaller elements.
    pub fn strains_cache(&self, array: &Variable) -> bool {
        array.fixed_bytes().is_some_and(|bytes| bytes >= NEAREST_CACHE_BYTES)
    }

    /// Whether a load from anywhere in the array is likely to be quick.
    pub fn is_cached(&self, array: VarId) -> bool {
        self.aliases.most_elements(array) <= NEAREST_CACHE_BYTES
    }
}

fn is_fixed(repeated: &Loop) -> bool {
    repeated.hints.most_rounds.is_some()
        && repeated.condition.comparison().is_some_and(|(.., bound)| bound.constant().is_some())
}
