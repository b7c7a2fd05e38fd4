//! Tests once, before an innermost loop, what its rounds would test again and again.
//!
//! ```text
//! while (i < n) { s = s + a[i + k]; i = i + 1; }
//!
//! count = n - i;                                       // in 64 bits; nothing here can fault
//! if (count >= 1 && i + k >= 0 && i + k + count - 1 < length(a))
//!     for (round = 0; round < count; round++) { s = s + a[[i + k]]; i = i + 1; }
//! else the loop as written, which faults where it always did
//! ```
//!
//! Where one guard cannot cover the whole loop, because a subscript is only used under `if (j > 0)` or the loop
//! has no known end, it runs in *segments*: the guard covers as many rounds as it can, and is then tried again.
//!
//! Legal because a subscript equals its line modulo 2^32, so where the exact line is in range the two are the
//! same number; and a line that is in range at both ends is in range between them.

use std::collections::BTreeMap;

use super::fallback::alternate;
use super::guard::{Guard, MOST_ROUNDS, reach};
use super::invariants;
use crate::optimize::analysis::induction::{Induction, Line};
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::recurrence::recurrent_divisions;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::context::Context;
use crate::optimize::cost::branches::may_end_soon;
use crate::optimize::cost::growth::LARGEST_LOOP;
use crate::optimize::tree::{Jump, Scalar, all, replace_statements};
use crate::source::Span;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, repeated, span| {
        let is_unproven = |subscript: &Subscript| !matches!(subscript.check, Check::Implied | Check::Proven);
        let has_checks = repeated.elements().iter().any(|element| element.subscripts.iter().any(is_unproven));
        if !has_checks || repeated.holds(StmtKind::is_hot_loop) {
            return None;
        }
        let versioned = obstacle(context, repeated).map_or_else(|| version(context, repeated, span), Err);
        match &versioned {
            Ok(_) => context.done(span, "checked this loop's subscripts once, before it starts"),
            Err(reason) => context.missed(span, format!("kept this loop's checks: {reason}")),
        }
        versioned.ok()
    });
}

fn obstacle(context: &Context<'_>, repeated: &Loop) -> Option<&'static str> {
    if repeated.any(Expr::is_call) {
        Some("they cost little beside its calls")
    } else if repeated.hints.stays_scalar {
        Some("it has too few rounds to repay a test beforehand")
    } else if repeated.size() > LARGEST_LOOP {
        Some("it is too large to copy")
    } else if repeated.holds(|kind| context.declares_array(kind)) {
        Some("it declares an array")
    } else if !recurrent_divisions(repeated).is_empty() {
        Some("they cost nothing while each round waits for a division")
    } else {
        None
    }
}

fn version(context: &mut Context<'_>, original: &Loop, span: Span) -> Result<Block, &'static str> {
    let (mut copy, mut guard) = (original.clone(), Guard::new(context));
    let moved_loads = invariants::extract(context, &mut copy, &mut guard);
    let induction = Induction::of(&copy, &context.effects);
    let limits = induction.limits(&copy.condition);
    let may_be_left = !limits.other_tests.is_empty()
        || [Jump::Break, Jump::Return].iter().any(|jump| jump.leaves(&copy.body));
    if may_end_soon(&limits.other_tests, &copy.body)
        || (may_be_left && !context.cost().is_long(&copy, &induction))
    {
        return Err("it may end too soon to repay a test beforehand");
    }
    if context.cost().is_brief(&copy, &induction) {
        return Err("it has too few rounds to repay a test beforehand");
    }
    copy.condition = all(limits.other_tests);
    let mut subscripts = Subscripts::default();
    Runner::new(&context.effects, |whole, values| {
        whole.rewrite(&mut |expr| subscripts.prove(expr, values, &induction))
    })
    .round(&mut copy);
    // A load that was there only for its check has nothing left to do.
    replace_statements(&mut copy.body, &mut |statement| {
        matches!(&statement.kind, StmtKind::Eval(expr) if expr.is_silent()).then(Vec::new)
    });
    // Counting rounds costs as much as one check.
    if limits.races.is_empty() && subscripts.walking_checks() < 2 {
        return Err("its number of rounds is not known when it starts");
    } else if subscripts.dropped_checks + moved_loads == 0 {
        return Err("no subscript moves by a fixed step");
    }

    let rounds = guard.rounds(context, &limits.races);
    let is_segmented =
        may_be_left || rounds.is_none() || (subscripts.tests_counter && subscripts.walking_checks() > 0);
    let count = subscripts.count(context, &mut guard, rounds, is_segmented).get().to(Type::Int);
    let round = context.temporary("round", Type::Int);
    copy.condition = round.get().below(count.clone()).and_then(copy.condition.take());
    copy.step.push(round.advance(1));
    // LLVM would vectorise accesses that lie far apart, and make them slower.
    copy.hints.interleave_only =
        subscripts.bundles.values().any(|bundle| bundle.line.stride.as_constant().is_none());
    let mut fast = vec![round.set(Expr::int(0)), Stmt::looping(copy).at(span)];
    if !is_segmented {
        return Ok(guard.choose(fast, vec![Stmt::looping(original.clone().left_as_written()).at(span)]));
    }
    let has_no_more =
        rounds.map_or(Expr::boolean(false), |rounds| count.clone().to(Type::Long).equals(rounds.get()));
    fast.push(Stmt::break_if(round.get().below(count).or_else(has_no_more)));
    let went_well = guard.safe.get();
    Ok(alternate(context, original, span, guard.choose(fast, Vec::new()), went_well, [0, 1]))
}

/// Subscripts that differ only by a constant, of which only the outermost need testing.
struct Bundle {
    /// The first of them.
    line: Line,
    /// For each array and dimension, the least and greatest offset from the first.
    offsets: BTreeMap<(VarId, usize), [i64; 2]>,
}

/// Those that move in a line.
#[derive(Default)]
struct Subscripts {
    bundles: BTreeMap<Polynomial, Bundle>,
    dropped_checks: usize,
    /// A test such as `j > 0` may be what keeps a subscript in range in the first or last rounds.
    tests_counter: bool,
}

impl Subscripts {
    /// Marks each as proven, and notes what the guard must then test.
    fn prove(&mut self, expr: &mut Expr, values: &Values, induction: &Induction) {
        let line_of = |operand: &Expr| induction.line(values.of(operand)?);
        if let Some((_, left, right)) = expr.comparison()
            && let (Some(left), Some(right)) = (line_of(left), line_of(right))
        {
            self.tests_counter |= left.stride != right.stride;
        }
        let Some(place) = expr.place_mut() else { return };
        for (dimension, subscript) in
            place.subscripts.iter_mut().enumerate().filter(|(_, it)| it.check != Check::Proven)
        {
            let Some(line) = line_of(&subscript.index) else { continue };
            self.dropped_checks += usize::from(subscript.check != Check::Implied);
            *subscript = Subscript { index: subscript.index.take().speculated(), check: Check::Proven };
            let (variable_part, constant) = line.start.clone().split();
            let bundle =
                self.bundles.entry(variable_part).or_insert(Bundle { line, offsets: BTreeMap::new() });
            let offset = i64::from(constant.wrapping_sub(bundle.line.start.clone().split().1));
            let [least, most] = bundle.offsets.entry((place.variable, dimension)).or_insert([offset; 2]);
            (*least, *most) = (offset.min(*least), offset.max(*most));
        }
    }

    fn walking_checks(&self) -> usize {
        let walking = self.bundles.values().filter(|bundle| bundle.line.direction().is_some());
        walking
            .flat_map(|bundle| bundle.offsets.values())
            .map(|[least, most]| 1 + usize::from(least != most))
            .sum()
    }

    /// Completes the guard. A segment ends where the first subscript that moves by one would leave its array.
    fn count(
        &self,
        context: &mut Context<'_>,
        guard: &mut Guard,
        rounds: Option<Scalar>,
        is_segmented: bool,
    ) -> Scalar {
        let ends = || {
            self.bundles.values().flat_map(|bundle| {
                let at = |offset| bundle.line.start.to_long() + Expr::long(offset);
                bundle.offsets.iter().map(move |(&extent, offsets)| (&bundle.line, extent, offsets.map(at)))
            })
        };
        let room =
            ends().filter(|_| is_segmented).filter_map(|(line, (array, dimension), [lowest, highest])| {
                Some(if line.direction()? > 0 {
                    Expr::extent(array, dimension).to(Type::Long) - highest
                } else {
                    lowest + Expr::long(1)
                })
            });
        let count = rounds.map(Scalar::get).into_iter().chain(room).reduce(Expr::min);
        let count = guard.bind(context, "count", count.unwrap_or(Expr::long(MOST_ROUNDS - 1)));
        guard.require_some(count);
        for (line, (array, dimension), [lowest, highest]) in ends() {
            let [down, up] = reach(line.stride.to_long(), count.get());
            guard.require_range(lowest + down, highest + up, array, dimension);
        }
        count
    }
}
