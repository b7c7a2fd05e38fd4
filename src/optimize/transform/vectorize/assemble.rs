//! Puts a vectorised loop together: the loop over blocks of rounds, and the loop as written beside it.

use std::collections::BTreeSet;

use super::Obstacle;
use super::lanes::{Lanes, Wide};
use super::memory::Memory;
use super::nested::counted;
use super::plan::Plan;
use super::scalars::{combined, identity};
use super::widen::Widener;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::context::Context;
use crate::optimize::transform::loops::fallback::{WARM_UP, alternate};
use crate::optimize::transform::loops::guard::Guard;
use crate::optimize::transformation::Transformation;
use crate::optimize::tree::Scalar;
use crate::source::Span;
use crate::typed::*;

/// Stands for the trip count of a loop that has none.
const ENDLESS: i64 = 1 << 30;

/// A shorter row would have to wait for the stores of the row above.
const SHORTEST_SCANNED_ROW: i64 = 32;

pub struct Vectorized {
    guard: Guard,
    pub setup: Block,
    /// Tries and commits one block of rounds.
    pub block: Block,
    /// Ends a round of the loop over blocks. Most of it is dead code, which LLVM removes.
    next_block: Block,
    pub finish: Block,
    /// The rounds that the blocks are to run, and have run, as `Long`s.
    rounds: Scalar,
    progress: Scalar,
    /// A `Bool`: the tail has left the loop.
    finished: Scalar,
    /// If the guard holds, the blocks run every round.
    covers_all: bool,
    pub needs: Vec<Transformation>,
    pub is_irregular: bool,
}

pub fn block_loop(context: &mut Context<'_>, plan: &Plan, repeated: &Loop) -> Result<Vectorized, Obstacle> {
    let lanes = Lanes { width: context.target.lanes(), descend: plan.descends };
    let (mut guard, mut setup) = (plan.guard.clone(), Vec::new());
    let trip_count = guard.rounds(context, &plan.races).map_or(Expr::long(ENDLESS), Scalar::get);
    let progress = guard.bind(context, "progress", Expr::long(0));
    let finished = guard.bind(context, "finished", Expr::boolean(false));
    let (rounds, abandoned) = (
        context.temporary("rounds", Type::Long),
        context.bind("abandoned", Expr::boolean(false), &mut setup),
    );
    let mut widener = Widener {
        first_own: VarId(context.program.variables.len()),
        covers_all: context.target.has_masks() && !plan.races.is_empty() && plan.tail.is_none(),
        context,
        lanes,
        guard,
        room: Vec::new(),
        progress,
        has_tested_counter: false,
        written: plan.induction.written.clone(),
        setup,
        handover: Vec::new(),
        hoisted: BTreeSet::new(),
        out: Vec::new(),
        values: plan
            .induction
            .strides
            .iter()
            .map(|(&counter, stride)| (counter, strided(lanes, counter, stride.to_expr())))
            .collect(),
        count: lanes.count(),
        in_block: Wide::truth(true),
        mask: Wide::truth(true),
        events: None,
        abandoned,
        loops: Vec::new(),
        memory: Memory::default(),
        indices: used_in_subscripts(&plan.trial),
        in_subscript: false,
        needs: Vec::from_iter(plan.looks_ahead.then_some(Transformation::LookAhead)),
        is_irregular: !plan.totals.is_empty(),
    };
    widener.memory.stored_late = plan.neighbours.iter().map(|it| it.array).collect();
    if widener.context.target.has_masks() {
        mask_last_block(&mut widener, repeated, rounds.get() - progress.get());
    }
    let mut finish = Vec::new();
    let partials = collect_in_lanes(&mut widener, plan, &mut finish);
    keep_in_registers(&mut widener, plan, &mut finish);

    if !plan.head.is_empty() {
        widener.head(&plan.head)?;
    }
    let guesses: Vec<_> = plan
        .scans
        .iter()
        .map(|(variable, scan)| widener.start_scan(*variable, scan))
        .collect::<Result<_, _>>()?;
    widener.block(&plan.trial)?;
    plan.scans.iter().zip(guesses).for_each(|((variable, _), guess)| widener.check_scan(*variable, guess));
    widener.test_dependences()?;
    let kept = widener.cut_at_first_event();
    widener.commit_stores(&kept);
    partials.into_iter().for_each(|(variable, partial)| widener.commit_reduction(variable, partial, &kept));
    let (mut next_block, advance): (_, &dyn Fn(&Expr) -> Block) = match &plan.tail {
        Some(tail) => {
            widener.run_tail(plan, tail, &repeated.condition, &kept, finished);
            (Vec::new(), &|_| Vec::new())
        }
        None => (widener.commit_outputs(&plan.outputs, &kept), &|rounds| plan.induction.advance(rounds)),
    };
    // Counters that move by a constant keep the next block from waiting for this one's events.
    let pass = |rounds: Expr| {
        [advance(&rounds), vec![progress.set(progress.get().exact(Arithmetic::Add, rounds.to(Type::Long)))]]
            .concat()
    };
    let last = [pass(kept.count.clone()), vec![Stmt::made(StmtKind::Break)]].concat();
    next_block.push(Stmt::when(kept.count.below(lanes.count()), last));
    next_block.extend(pass(lanes.count()));

    let Widener {
        mut out, mut guard, setup, handover, room, events, covers_all, needs, is_irregular, ..
    } = widener;
    next_block.extend(handover);
    out.splice(..0, events.map(|events| events.set(Expr::boolean(false))));
    let covers_all = covers_all && events.is_none();
    guard
        .code
        .push(rounds.set(room.into_iter().fold(trip_count.clone().min(Expr::long(ENDLESS)), Expr::min)));
    if covers_all {
        guard.require(rounds.get().equals(trip_count));
    }
    Ok(Vectorized {
        guard,
        setup,
        block: out,
        next_block,
        finish,
        rounds,
        progress,
        finished,
        covers_all,
        needs,
        is_irregular,
    })
}

/// With masks, a last block that is not full runs like the others. A long loop finds out by a branch, which keeps
/// the mask out of the way of all other blocks.
fn mask_last_block(widener: &mut Widener<'_, '_>, repeated: &Loop, remaining: Expr) {
    let (lanes, count, mask) = (
        widener.lanes,
        widener.context.temporary("count", Type::Int),
        widener.vector("in.block", Type::Bool),
    );
    let (width, first_lanes) = (
        lanes.count().to(Type::Long),
        lanes.compare(Comparison::Less, lanes.numbers(), Wide::Uniform(count.get())),
    );
    let shorten = vec![
        count.set(remaining.clone().min(width.clone()).to(Type::Int)),
        mask.set(lanes.spread(first_lanes)),
    ];
    let induction = Induction::of(repeated, &widener.context.effects);
    if widener.context.cost().is_long(repeated, &induction) {
        widener.setup.extend([count.set(lanes.count()), mask.set(Expr::boolean(true))]);
        widener.out.push(Stmt::branch(remaining.at_least(width).likely(), Vec::new(), shorten));
    } else {
        widener.out.extend(shorten);
    }
    (widener.count, widener.in_block) = (count.get(), Wide::Varying(mask.get()));
}

fn strided(lanes: Lanes, counter: Scalar, stride: Expr) -> Wide {
    lanes.convert(Wide::Strided { first: counter.get().to(Type::Int), stride }, counter.ty)
}

fn used_in_subscripts(trial: &Block) -> BTreeSet<VarId> {
    let mut used = BTreeSet::new();
    trial.visit(&mut |expr| {
        for subscript in expr.place().into_iter().flat_map(|place| &place.subscripts) {
            subscript.index.visit(&mut |part| used.extend(part.variable()));
        }
    });
    used
}

/// Gives each variable of a reduction or a record with the vector in which each lane collects its own part.
fn collect_in_lanes(widener: &mut Widener<'_, '_>, plan: &Plan, finish: &mut Block) -> Vec<(Scalar, Scalar)> {
    let mut partials = Vec::new();
    for &(variable, kind) in &plan.reductions {
        let partial = widener.vector("partial", variable.ty);
        widener.setup.push(partial.set(identity(kind, variable.ty)));
        widener.values.insert(variable, Wide::Varying(partial.get()));
        let all_lanes =
            widener.lanes.operation(VectorOperation::Reduce(kind), variable.ty, vec![partial.get()]);
        finish.push(variable.set(combined(kind, variable.get(), all_lanes)));
        partials.push((variable, partial));
    }
    for record in &plan.records {
        for variable in record.each_variable() {
            let partial = widener.vector("partial", variable.ty);
            let is_read = plan.induction.carries(variable.id) || variable == record.when;
            widener.setup.push(partial.set(if is_read { variable.get() } else { Expr::zero(variable.ty) }));
            widener.values.insert(variable, Wide::Varying(partial.get()));
            partials.push((variable, partial));
        }
        finish.push(widener.pick_winner(record));
    }
    partials
}

fn keep_in_registers(widener: &mut Widener<'_, '_>, plan: &Plan, finish: &mut Block) {
    for it in &plan.totals {
        widener.guard.require(it.sum.get().at_least(Expr::int(0)) & it.sum.get().below(it.modulus.clone()));
        widener.setup.push(it.total.set(it.sum.get().to(Type::Long)));
        let remainder = it
            .total
            .get()
            .primitive(Primitive::Natural(Arithmetic::Remainder), it.modulus.clone().to(Type::Long));
        finish.push(it.sum.set(remainder.to(Type::Int)));
    }
    for held in &plan.held {
        widener.need(Transformation::HoistElements);
        finish.push(held.element().store(held.register.get()));
        widener.memory.held.push((held.array, held.offset()));
    }
}

pub fn with_fallback(
    context: &mut Context<'_>,
    plan: &Plan,
    vectorized: Vectorized,
    repeated: &Loop,
    span: Span,
) -> Block {
    let Vectorized {
        mut guard,
        setup,
        block,
        next_block,
        finish,
        rounds,
        progress,
        finished,
        covers_all,
        ..
    } = vectorized;
    let (lanes, has_masks) = (i64::from(context.target.lanes()), context.target.has_masks());
    let fewest = match (has_masks, repeated.is_innermost()) {
        (false, _) => lanes,
        (true, true) => 1,
        (true, false) => 3,
    };
    let has_rounds =
        (rounds.get() - progress.get()).at_least(Expr::long(if covers_all { 1 } else { fewest }));
    let fewest_to_scan = if plan.neighbours.is_empty() { lanes } else { SHORTEST_SCANNED_ROW };
    guard.require(rounds.get().at_least(Expr::long(if plan.scans.is_empty() {
        fewest
    } else {
        fewest_to_scan
    })));
    let blocks =
        [setup, vec![counted(has_rounds, [block, next_block].concat(), 0.0).at(span)], finish].concat();
    if covers_all {
        return guard.choose(blocks, vec![Stmt::looping(repeated.clone().left_as_written()).at(span)]);
    }
    let mut attempt = guard.choose(blocks, Vec::new());
    // A scan that has guessed wrong once will again, so the rest goes to a loop that is optimised in its own right.
    if !plan.scans.is_empty() && !plan.looks_ahead {
        attempt.push(Stmt::looping(repeated.clone()).at(span));
        return attempt;
    }
    attempt.push(Stmt::break_if(finished.get()));
    let went_well = progress.get().at_least(Expr::long(lanes));
    let warm_up = if plan.starts_eventful && repeated.is_innermost() { WARM_UP } else { 0 };
    let shortest_batch = if has_masks { 1 } else { lanes as u32 };
    alternate(context, repeated, span, attempt, went_well, [warm_up, shortest_batch])
}
