//! Swaps a [`Nest`], so that a matrix product walks along rows where it walked down columns.
//!
//! The inner loop's results for many outer rounds are computed first, side by side in *lanes*, with the loops
//! swapped. Then the outer loop runs as before, but looks each result up.
//!
//! Legal because each lane does the inner loop's operations in their own order, on copies of the variables and
//! on elements that no other lane stores; and the guard has shown that none of them faults. All other stores and
//! faults stay in the outer loop, in order, and a fault ends the program before anything can read memory.

use std::collections::BTreeMap;

use super::guard::Guard;
use super::nest::Nest;
use crate::optimize::analysis::usage::ReadCounts;
use crate::optimize::context::Context;
use crate::optimize::transformation::Effort;
use crate::optimize::tree::{Scalar, replace_loops};
use crate::source::Span;
use crate::typed::*;

/// The lanes of one variable stay in the nearest cache.
const LANES: u32 = 1024;
/// So many rounds of a small inner loop share one load and store of each lane: *unroll-and-jam*.
const JAMMED: i32 = 4;
const LARGEST_JAMMED: usize = 40;
/// Fewer outer rounds would not fill a vector.
const FEWEST_LANES: i64 = 8;

pub fn run(context: &mut Context<'_>) {
    let variables = context.program.variables.len();
    context.each_function(|context, body| {
        let reads = ReadCounts::of(body.as_slice());
        replace_loops(body, &mut |outer, span| interchange(context, outer, span, &reads));
    });
    if context.program.variables.len() > variables {
        context.analyze_again();
    }
}

fn interchange(context: &mut Context<'_>, outer: &mut Loop, span: Span, reads: &ReadCounts) -> Option<Block> {
    let nest = Nest::of(context, outer).filter(|nest| nest.is_worth_swapping(context))?;
    let mut guard = Guard::new(context);
    let [left, depth] = nest.guard(context, &mut guard)?;
    guard.require(left.get().at_least(Expr::long(FEWEST_LANES)));
    context.done(span, "swapped this loop with the one inside it, so that the inner one can be vectorised");

    let lanes = Lanes::new(context, &nest, reads, span);
    let mut block = vec![lanes.width.set(left.get().min(Expr::long(LANES.into())).to(Type::Int))];
    block.extend(lanes.compute(context, &nest, depth));
    let finish = [
        nest.before.clone(),
        nest.inner_induction.advance(&depth.get().to(Type::Int)),
        lanes.load(),
        nest.after.clone(),
    ];
    block.extend(lanes.each(finish.concat(), true));
    block.push(left.set(left.get() - lanes.width.get().to(Type::Long)));
    let fast = Stmt::repeat(left.get().at_least(Expr::long(1)), block).at(span);
    Some(guard.choose(vec![fast], vec![Stmt::looping(outer.clone().left_as_written()).at(span)]))
}

struct Lanes {
    lane: Scalar,
    width: Scalar,
    /// Each variable whose value outlasts a round of the inner loop, and the array that holds it for each lane.
    arrays: Vec<(Scalar, VarId)>,
    span: Span,
}

impl Lanes {
    fn new(context: &mut Context<'_>, nest: &Nest, reads: &ReadCounts, span: Span) -> Lanes {
        let (induction, reads_inside) = (&nest.inner_induction, ReadCounts::of(&nest.inner));
        let mut arrays = Vec::new();
        for id in induction.others.iter().map(|scalar| scalar.id) {
            if induction.carries(id) || context.is_global(id) || reads.is_read_outside(&reads_inside, id) {
                let (name, scalar) = (format!("{}.lanes", context.variable(id).name), context.scalar(id));
                // A nest makes no calls, so one array serves every run of the function, and frames stay small.
                arrays.push((
                    scalar,
                    context.add_variable(&name, scalar.ty, vec![Extent::Fixed(LANES)], Storage::Global(None)),
                ));
            }
        }
        Lanes {
            lane: context.temporary("lane", Type::Int),
            width: context.temporary("width", Type::Int),
            arrays,
            span,
        }
    }

    fn compute(&self, context: &mut Context<'_>, nest: &Nest, depth: Scalar) -> Block {
        let changed = nest
            .outer_induction
            .written
            .iter()
            .filter(|&&id| !context.variable(id).is_array())
            .copied()
            .collect::<Vec<_>>();
        let copies: BTreeMap<VarId, Scalar> = changed.into_iter().map(|id| (id, context.twin(id))).collect();
        let on_copies = |parts: &[Block]| {
            let mut code = parts.concat();
            code.rewrite(&mut |expr| {
                expr.rename(&mut |id| copies.get(&id).map_or(id, |copy| copy.id));
                // Lanes run ahead of where the program may have faulted, so only the guard answers for them.
                *expr = expr.take().speculated();
                expr.place_mut()
                    .into_iter()
                    .flat_map(|place| &mut place.subscripts)
                    .for_each(|it| it.check = Check::None);
            });
            code
        };
        // Each lane starts from the outer counters as they will be in its round.
        let counters = nest.outer_induction.strides.iter().filter_map(|(counter, stride)| {
            Some(
                copies
                    .get(&counter.id)?
                    .set(counter.get() + (stride.to_expr() * self.lane.get()).to(counter.ty)),
            )
        });
        let sets_scalar =
            |statement: &&Stmt| statement.assignment().is_some_and(|(place, _)| place.subscripts.is_empty());
        let enter =
            [counters.collect(), on_copies(&[nest.before.iter().filter(sets_scalar).cloned().collect()])]
                .concat();

        let mut out: Block = self
            .arrays
            .iter()
            .filter_map(|(scalar, _)| Some(copies.get(&scalar.id)?.set(Expr::zero(scalar.ty))))
            .collect();
        out.extend(self.each([enter.clone(), on_copies(&[self.store()])].concat(), true));
        let round = context.bind("depth", Expr::int(0), &mut out);
        let one_round: Block = nest.inner.round().cloned().collect();
        let is_light = context.effort == Effort::Utmost
            && one_round.size() <= LARGEST_JAMMED
            && !one_round.any(|expr| expr.is_store() && expr.element().is_some());
        for jammed in [JAMMED, 1].into_iter().filter(|&jammed| is_light || jammed == 1) {
            let rounds = std::iter::repeat_n(one_round.clone(), jammed as usize).flatten().collect();
            let lane =
                on_copies(&[nest.inner_induction.advance(&round.get()), self.load(), rounds, self.store()]);
            let mut body = self.each([enter.clone(), lane].concat(), is_light && jammed == 1);
            body.push(round.set(round.get() + Expr::int(jammed)));
            let has_rounds = (depth.get().to(Type::Int) - round.get()).at_least(Expr::int(jammed));
            out.push(Stmt::repeat(has_rounds, body).at(self.span));
        }
        out
    }

    fn each(&self, body: Block, is_minor: bool) -> Block {
        let step = vec![self.lane.set(self.lane.get() + Expr::int(1))];
        let lanes = Loop {
            condition: self.lane.get().below(self.width.get()),
            body,
            step,
            hints: LoopHints { is_minor, ..LoopHints::default() },
        };
        vec![self.lane.set(Expr::int(0)), Stmt::looping(lanes).at(self.span)]
    }

    fn element(&self, array: VarId) -> Place {
        Place::proven(array, self.lane.get()).checked_by(Check::None)
    }

    fn load(&self) -> Block {
        self.arrays.iter().map(|&(scalar, array)| scalar.set(self.element(array).load(scalar.ty))).collect()
    }

    fn store(&self) -> Block {
        self.arrays.iter().map(|&(scalar, array)| self.element(array).store(scalar.get())).collect()
    }
}
