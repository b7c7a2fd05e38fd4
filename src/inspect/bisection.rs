//! Which points of a history to count next, where there may be no time for all.
//!
//! The stretch of passes across which the count moves most is halved first, so the large gains are pinned to their
//! passes and only small ones stay together.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::gains::Point;

pub struct Bisection<'a> {
    points: &'a [Point],
    /// By position in `points`.
    pub counts: BTreeMap<usize, u64>,
    /// Those that were counted, and those that could not be.
    tried: BTreeSet<usize>,
}

/// Neighbouring points that are yet to be tried: `from..to`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Gap {
    /// Between the counts on either side.
    distance: u64,
    from: usize,
    to: usize,
}

impl<'a> Bisection<'a> {
    pub fn new(points: &'a [Point]) -> Self {
        Self { points, counts: BTreeMap::new(), tried: BTreeSet::new() }
    }

    pub fn record(&mut self, at: usize, count: Option<u64>) {
        self.tried.insert(at);
        self.counts.extend(count.map(|count| (at, count)));
    }

    pub fn share_tried(&self) -> f64 {
        self.tried.len() as f64 / self.points.len() as f64
    }

    /// Up to `most` points, from the stretches across which the count moves by `least_distance` or more.
    pub fn next(&self, most: usize, least_distance: u64) -> Vec<usize> {
        let mut gaps = self.gaps();
        gaps.retain(|gap| gap.distance >= least_distance);
        let mut chosen = Vec::new();
        while let Some(Gap { distance, from, to }) = gaps.pop().filter(|_| chosen.len() < most) {
            let needs_start = self.counts.len() == 1 && chosen.is_empty();
            let at = if needs_start { from } else { self.middle(from, to) };
            chosen.push(at);
            let halves = [(from, at), (at + 1, to)].into_iter().filter(|(from, to)| from < to);
            gaps.extend(halves.map(|(from, to)| Gap { distance: distance / 2, from, to }));
        }
        chosen
    }

    fn gaps(&self) -> BinaryHeap<Gap> {
        let starts = [0].into_iter().chain(self.tried.iter().map(|at| at + 1));
        let untried = starts.zip(self.tried.iter().copied()).filter(|(from, to)| from < to);
        untried.map(|(from, to)| Gap { distance: self.distance(from, to), from, to }).collect()
    }

    fn distance(&self, from: usize, to: usize) -> u64 {
        match (self.counts.range(..from).next_back(), self.counts.range(to..).next()) {
            (Some((_, before)), Some((_, after))) => before.abs_diff(*after),
            _ if self.counts.len() == 1 => u64::MAX,
            _ => 0,
        }
    }

    /// A pass over many functions is likely to gain more than a pass over one, so the count is taken around it first.
    fn middle(&self, from: usize, to: usize) -> usize {
        let is_broad = |at: usize| self.points.get(at).is_some_and(|point| point.is_broad);
        let borders: Vec<_> = (from..to).filter(|&at| is_broad(at) || is_broad(at + 1)).collect();
        borders.get(borders.len().saturating_sub(1) / 2).copied().unwrap_or(from.midpoint(to - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inspect::history::State;

    /// The points that are counted in some rounds of two, when only the pass that leads to `gaining` saves anything.
    fn counted(rounds: usize, gaining: usize, broad: &[usize]) -> Vec<usize> {
        let point = |at| Point { state: State::Ir(at), steps: at, is_broad: broad.contains(&at) };
        let points: Vec<_> = (0..200).map(point).collect();
        let mut search = Bisection::new(&points);
        search.record(199, Some(1));
        for _ in 0..rounds {
            for at in search.next(2, 0) {
                search.record(at, Some(if at < gaining { 100 } else { 1 }));
            }
        }
        search.counts.into_keys().collect()
    }

    #[test]
    fn a_gain_is_pinned_to_its_pass_and_sooner_to_a_broad_one() {
        let is_pinned = |counted: Vec<usize>| [0, 36, 37].iter().all(|at| counted.contains(at));
        assert!(is_pinned(counted(8, 37, &[])) && !is_pinned(counted(3, 37, &[])));
        assert!(is_pinned(counted(3, 37, &[5, 37, 150])));
        assert_eq!(counted(100, 37, &[5]).len(), 200);
    }
}
