//! Tests once, before an innermost loop, what its rounds would test again and again.
//!
//! The guard counts the rounds and tests both ends of each subscript that moves in a line, in 64 bits. If it
//! holds, a copy without those checks runs; if not, the loop runs as written and faults where it always did.
//!
//! Legal because a subscript equals its line modulo 2^32, so where the exact line is in range the two are the
//! same number; and a line that is in range at both ends is in range between them.

use std::collections::BTreeMap;

use super::fast::{FastLoop, Track};
use super::guard::{Guard, MOST_ROUNDS, reach};
use super::invariants;
use crate::optimize::analysis::motion::{Line, Motion};
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::recurrence::recurrent_divisions;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::build::{Scalar, all};
use crate::optimize::pass::Pass;
use crate::source::Span;
use crate::typed::*;

const LARGEST_LOOP: usize = 600;
/// A search often ends within a few rounds, too soon to repay a guard. So many run before it.
const WARM_UP: i64 = 8;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_loop(|pass, repeated, span| {
        if !repeated.is_innermost() {
            return None;
        }
        let versioned = obstacle(pass, repeated).map_or_else(|| version(pass, repeated, span), Err);
        match &versioned {
            Ok(_) => pass.done(span, "checked this loop's subscripts once, before it starts"),
            Err(reason) if !repeated.accesses().is_empty() => {
                pass.missed(span, format!("kept this loop's checks: {reason}"))
            }
            Err(_) => {}
        }
        versioned.ok()
    });
}

fn obstacle(pass: &Pass<'_>, repeated: &Loop) -> Option<&'static str> {
    if repeated.any(Expr::is_call) {
        Some("they cost little beside its calls")
    } else if repeated.size() > LARGEST_LOOP {
        Some("it is too large to copy")
    } else if repeated.holds(|kind| pass.declares_array(kind)) {
        Some("it declares an array")
    } else if !recurrent_divisions(repeated).is_empty() {
        Some("they cost nothing while each round waits for a division")
    } else {
        None
    }
}

fn version(pass: &mut Pass<'_>, original: &Loop, span: Span) -> Result<Block, &'static str> {
    let (mut copy, mut guard) = (original.clone(), Guard::new(pass));
    let loads = invariants::extract(pass, &mut copy, &mut guard);
    let motion = Motion::of(&mut copy, &pass.effects);
    let mut conjuncts = copy.condition.take().conjuncts();
    let races: Vec<_> = conjuncts.iter().map_while(|conjunct| motion.race(conjunct)).collect();
    copy.condition = all(conjuncts.split_off(races.len()));
    let rounds = guard.rounds(pass, &races);

    let round = pass.temporary("round", Type::Long);
    let mut prover =
        Prover { guard, motion, round, bundles: BTreeMap::new(), tracks: Vec::new(), tests_counter: false };
    Runner::new(&pass.effects.clone(), |whole, values| {
        whole.rewrite(&mut |expr| prover.prove(pass, expr, values))
    })
    .round(&mut copy);
    drop_idle_statements(&mut copy.body);
    let may_end_soon = copy.condition.constant().is_none()
        || copy.holds(|kind| kind.is_jump() && !matches!(kind, StmtKind::Continue));
    if may_end_soon && prover.walks().any(|(array, _)| pass.aliases.is_short(array)) {
        return Err("it ends too soon to repay a test beforehand");
    }
    prover.is_worthwhile(&copy, rounds.is_some(), loads)?;

    let segmented =
        may_end_soon || rounds.is_none() || (prover.tests_counter && prover.walks().next().is_some());
    let count = prover.count(pass, rounds, segmented);
    copy.condition = round.get().below(count.get()).and_then(copy.condition.take());
    copy.step.push(round.advance(1));
    let Prover { guard, tracks, .. } = prover;
    let (flag, fast) = (guard.safe.id, FastLoop { span, round, count, rounds, tracks, segmented });
    // LLVM would vectorise accesses that lie far apart, and make them slower.
    if fast.tracks.iter().any(|track| track.line.stride.as_constant().is_none()) {
        copy.hints.vectorize = Vectorize::InterleaveOnly;
    }
    let fallback = vec![Stmt::looping(original.clone().left_as_written()).at(span)];
    let mut block = guard.choose(vec![round.set(Expr::long(0)), Stmt::looping(copy).at(span)], fallback);
    if segmented {
        fast.segment(pass, &mut block, if may_end_soon { WARM_UP } else { 0 });
    }
    pass.fast_loops.insert(flag, fast);
    Ok(vec![Stmt::made(StmtKind::Block(block)).at(span)])
}

/// A load that was there only for its check has nothing left to do.
fn drop_idle_statements(block: &mut Block) {
    block.retain(|statement| !matches!(&statement.kind, StmtKind::Eval(expr) if expr.is_total()));
    block.iter_mut().for_each(|statement| statement.blocks_mut(&mut drop_idle_statements));
}

/// Subscripts that differ only by a constant. They share a base, so that LLVM sees how far apart they are.
struct Bundle {
    /// The first of them.
    line: Line,
    base: Scalar,
    stride: Expr,
    /// For each array and dimension, the least and greatest offset from the base.
    offsets: BTreeMap<(VarId, usize), [i64; 2]>,
}

struct Prover {
    guard: Guard,
    motion: Motion,
    round: Scalar,
    bundles: BTreeMap<Polynomial, Bundle>,
    tracks: Vec<Track>,
    /// A test such as `j > 0` may be what keeps a subscript in range in the first or last rounds.
    tests_counter: bool,
}

impl Prover {
    /// Each array that a bundle moves through one element at a time, and the offsets at which it does.
    fn walks(&self) -> impl Iterator<Item = (VarId, [i64; 2])> {
        let walking = self.bundles.values().filter(|bundle| bundle.line.direction().is_some());
        walking.flat_map(|bundle| bundle.offsets.iter().map(|(&(array, _), &offsets)| (array, offsets)))
    }

    fn is_worthwhile(&self, copy: &Loop, is_counted: bool, moved_loads: usize) -> Result<(), &'static str> {
        // Without checks to drop, the copy still pays if its divisions can be vectorised.
        let divides = copy.any(Expr::has_variable_divisor) && !self.motion.steps.is_empty();
        // Counting rounds costs as much as one check.
        let checks: usize = self.walks().map(|(_, [least, most])| 1 + usize::from(least != most)).sum();
        if !is_counted && checks < 2 && !(divides && copy.accesses().is_empty()) {
            Err("its number of rounds is not known when it starts")
        } else if self.tracks.len() + moved_loads == 0 && !divides {
            Err("no subscript moves by a fixed step")
        } else {
            Ok(())
        }
    }

    fn prove(&mut self, pass: &mut Pass<'_>, expr: &mut Expr, values: &Values) {
        let line_of = |motion: &Motion, operand: &Expr| motion.line(values.of(operand)?);
        if let ExprKind::Compare(_, left, right) = &expr.kind
            && let (Some(left), Some(right)) = (line_of(&self.motion, left), line_of(&self.motion, right))
        {
            self.tests_counter |= left.stride != right.stride;
        }
        let Some(place) = expr.place_mut() else { return };
        for (dimension, subscript) in place.subscripts.iter_mut().enumerate() {
            if let Some(line) = line_of(&self.motion, &subscript.index) {
                *subscript = Subscript {
                    index: self.index(pass, line, (place.variable, dimension)),
                    check: Check::Proven,
                };
            }
        }
    }

    fn index(&mut self, pass: &mut Pass<'_>, line: Line, extent: (VarId, usize)) -> Expr {
        let (variable_part, constant) = line.start.clone().split();
        let bundle = self.bundles.entry(variable_part).or_insert_with(|| Bundle {
            base: self.guard.bind(pass, "first", line.start.to_long()),
            stride: match line.stride.as_constant() {
                Some(_) => line.stride.to_long(),
                None => self.guard.bind(pass, "stride", line.stride.to_long()).get(),
            },
            line: line.clone(),
            offsets: BTreeMap::new(),
        });
        let offset = i64::from(constant.wrapping_sub(bundle.line.start.clone().split().1));
        let [least, most] = bundle.offsets.entry(extent).or_insert([offset; 2]);
        (*least, *most) = (offset.min(*least), offset.max(*most));

        let shifted =
            |index: Expr| if offset == 0 { index } else { index.exact(Arithmetic::Add, Expr::long(offset)) };
        let index = shifted(match bundle.stride.constant() {
            Some(0) => bundle.base.get(),
            Some(1) => bundle.base.get().exact(Arithmetic::Add, self.round.get()),
            _ => bundle
                .base
                .get()
                .exact(Arithmetic::Add, bundle.stride.clone().exact(Arithmetic::Multiply, self.round.get())),
        });
        if !self.tracks.iter().any(|track| track.index.same_as(&index)) {
            self.tracks.push(Track { line, first: shifted(bundle.base.get()), index: index.clone() });
        }
        index
    }

    /// Completes the guard. A segment ends where the first subscript that moves by one would leave its array.
    fn count(&mut self, pass: &mut Pass<'_>, rounds: Option<Scalar>, segmented: bool) -> Scalar {
        let ends = || {
            self.bundles.values().flat_map(|bundle| {
                let at = |offset| bundle.base.get() + Expr::long(offset);
                bundle.offsets.iter().map(move |(&extent, offsets)| (bundle, extent, offsets.map(at)))
            })
        };
        let room =
            ends().filter(|_| segmented).filter_map(|(bundle, (array, dimension), [lowest, highest])| {
                Some(match bundle.line.direction()? {
                    1 => Expr::extent(array, dimension).to(Type::Long) - highest,
                    _ => lowest + Expr::long(1),
                })
            });
        let count = rounds
            .map(Scalar::get)
            .into_iter()
            .chain(room)
            .reduce(Expr::min)
            .unwrap_or(Expr::long(MOST_ROUNDS - 1));
        let count = self.guard.bind(pass, "count", count);
        self.guard.require_some(count);
        for (bundle, (array, dimension), [lowest, highest]) in ends() {
            let [down, up] = reach(bundle.stride.clone(), count.get());
            self.guard.require_range(lowest + down, highest + up, array, dimension);
        }
        count
    }
}
