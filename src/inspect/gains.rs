//! What each pass gained, from the counts before and after it.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use super::history::{State, Step};

const SEVERAL: &str = "(passes counted together)";
/// Our optimiser also leaves facts, which become instructions only in the IR.
const IR_GENERATION: &str = "(IR generation)";

#[derive(Serialize)]
pub struct Gains {
    /// Executed instructions before any pass, or at the first step that could be counted.
    pub start: u64,
    pub steps_before: usize,
    pub stretches: Vec<Stretch>,
    /// The passes that saved any, the best first.
    pub best: Vec<Saving>,
}

/// From one count to the next.
#[derive(Serialize)]
pub struct Stretch {
    /// `None` if several passes were counted together.
    pub pass: Option<String>,
    /// Positions in the history.
    pub steps: Range<usize>,
    pub before: u64,
    pub after: u64,
}

#[derive(Serialize)]
pub struct Saving {
    pub pass: String,
    pub own: bool,
    /// Over all its runs, less what any of them added.
    pub saved: i128,
    /// The position of the stretch in which it saved most.
    pub stretch: usize,
}

impl Stretch {
    pub fn saved(&self) -> i128 {
        i128::from(self.before) - i128::from(self.after)
    }
}

/// A state of the program, and how many steps lead to it.
pub(super) struct Point {
    pub state: State,
    pub steps: usize,
    /// Whether the last pass on the way changed many functions.
    pub is_broad: bool,
}

impl Gains {
    /// `counts` are by position in `points`.
    pub(super) fn of(counts: &BTreeMap<usize, u64>, points: &[Point], steps: &[Step]) -> Self {
        let stretch = |((&from, &before), (&to, &after)): ((&usize, &u64), (&usize, &u64))| {
            let range = points[from].steps..points[to].steps;
            let pass = match &steps[range.clone()] {
                [] => Some(IR_GENERATION.to_owned()),
                [first, rest @ ..] => {
                    rest.iter().all(|step| step.pass == first.pass).then(|| first.pass.clone())
                }
            };
            Stretch { pass, steps: range, before, after }
        };
        let mut stretches: Vec<_> = counts.iter().zip(counts.iter().skip(1)).map(stretch).collect();
        stretches.retain(|stretch| !stretch.steps.is_empty() || stretch.saved() != 0);
        let (&first, &start) = counts.first_key_value().unwrap_or((&0, &0));
        let mut gains = Self { start, steps_before: points[first].steps, stretches, best: Vec::new() };
        gains.rank(steps);
        gains
    }

    /// Keeps only the stretches in which a step is `wanted`.
    pub fn narrow(&mut self, steps: &[Step], wanted: impl Fn(&Step) -> bool) {
        self.stretches.retain(|stretch| steps[stretch.steps.clone()].iter().any(&wanted));
        self.rank(steps);
    }

    fn rank(&mut self, steps: &[Step]) {
        let mut by_pass: BTreeMap<&str, Saving> = BTreeMap::new();
        for (at, stretch) in self.stretches.iter().enumerate() {
            let pass = stretch.pass.as_deref().unwrap_or(SEVERAL);
            let own = stretch.pass.is_some() && steps[stretch.steps.clone()].iter().all(|step| step.own);
            let saving = by_pass.entry(pass).or_insert_with(|| Saving {
                pass: pass.to_owned(),
                own,
                saved: 0,
                stretch: at,
            });
            saving.saved += stretch.saved();
            if stretch.saved() > self.stretches[saving.stretch].saved() {
                saving.stretch = at;
            }
        }
        self.best = by_pass.into_values().filter(|saving| saving.saved > 0).collect();
        self.best.sort_by_key(|saving| -saving.saved);
    }
}
