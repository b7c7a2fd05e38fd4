//! Swaps a [`Nest`], so that a matrix product walks along rows where it walked down columns.
//!
//! The inner loop's results for many outer rounds are computed first, side by side in *lanes*, with the loops
//! swapped. Then the outer loop runs as before, but looks each result up.
//!
//! Legal because each lane does the inner loop's operations in their own order, on copies of the variables and
//! on arrays that the nest does not write; and the guard has shown that none of them faults. All stores and
//! other faults stay in the outer loop, in order.

use std::collections::{BTreeMap, HashMap};

use super::guard::Guard;
use super::nest::Nest;
use crate::optimize::analysis::motion::Motion;
use crate::optimize::build::{Scalar, replace_loops};
use crate::optimize::pass::Pass;
use crate::source::Span;
use crate::typed::*;

/// The lanes of one variable stay in the nearest cache.
const LANES: u32 = 1024;
/// Fewer outer rounds would not fill a vector.
const FEWEST_LANES: i64 = 8;

pub fn run(pass: &mut Pass<'_>) {
    let variables = pass.program.variables.len();
    pass.each_function(|pass, body| {
        let reads = count_reads(body.as_slice());
        replace_loops(body, &mut |outer, span| interchange(pass, outer, span, &reads));
    });
    if pass.program.variables.len() > variables {
        pass.analyze_again();
    }
}

fn count_reads(code: &(impl Walk + ?Sized)) -> HashMap<VarId, usize> {
    let mut reads = HashMap::new();
    code.visit(&mut |expr| expr.variable().into_iter().for_each(|id| *reads.entry(id).or_default() += 1));
    reads
}

fn interchange(
    pass: &mut Pass<'_>,
    outer: &mut Loop,
    span: Span,
    reads: &HashMap<VarId, usize>,
) -> Option<Block> {
    let nest = Nest::of(pass, outer).filter(|nest| nest.is_worth_swapping(pass))?;
    let mut guard = Guard::new(pass);
    let [left, depth] = nest.guard(pass, &mut guard)?;
    guard.require(left.get().at_least(Expr::long(FEWEST_LANES)));
    pass.done(span, "swapped this loop with the one inside it, so that the inner one can be vectorised");

    let lanes = Lanes::new(pass, &nest, reads, span);
    let mut block = vec![lanes.width.set(left.get().min(Expr::long(LANES.into())).to(Type::Int))];
    block.extend(lanes.compute(pass, &nest, depth));
    let finish =
        [nest.before.clone(), advance(&nest.inner_motion, depth.get()), lanes.load(), nest.after.clone()];
    block.extend(lanes.each(finish.concat()));
    block.push(left.set(left.get() - lanes.width.get().to(Type::Long)));
    let fast = Stmt::repeat(left.get().at_least(Expr::long(1)), block).at(span);
    Some(guard.choose(vec![fast], vec![Stmt::looping(outer.clone().left_as_written()).at(span)]))
}

/// Moves a loop's counters on by so many rounds.
fn advance(motion: &Motion, rounds: Expr) -> Block {
    let counters = motion.steps.iter().map(|(&id, step)| (Scalar { id, ty: Type::Int }, step));
    counters
        .map(|(counter, step)| counter.set(counter.get() + step.to_expr() * rounds.clone().to(Type::Int)))
        .collect()
}

struct Lanes {
    lane: Scalar,
    width: Scalar,
    /// Each variable whose value outlasts a round of the inner loop, and the array that holds it for each lane.
    arrays: Vec<(Scalar, VarId)>,
    span: Span,
}

impl Lanes {
    fn new(pass: &mut Pass<'_>, nest: &Nest, reads: &HashMap<VarId, usize>, span: Span) -> Lanes {
        let (motion, reads_inside) = (&nest.inner_motion, count_reads(&nest.inner));
        let mut arrays = Vec::new();
        for &id in motion.written.iter().filter(|id| !motion.steps.contains_key(id)) {
            if motion.carries(&nest.inner, id)
                || pass.is_global(id)
                || reads.get(&id) != reads_inside.get(&id)
            {
                let (name, scalar) = (format!("{}.lanes", pass.variable(id).name), pass.scalar(id));
                // A nest makes no calls, so one array serves every run of the function, and frames stay small.
                arrays.push((
                    scalar,
                    pass.add_variable(&name, scalar.ty, vec![Extent::Fixed(LANES)], Storage::Global(None)),
                ));
            }
        }
        Lanes {
            lane: pass.temporary("lane", Type::Int),
            width: pass.temporary("width", Type::Int),
            arrays,
            span,
        }
    }

    fn compute(&self, pass: &mut Pass<'_>, nest: &Nest, depth: Scalar) -> Block {
        let changed = nest
            .outer_motion
            .written
            .iter()
            .filter(|&&id| !pass.variable(id).is_array())
            .copied()
            .collect::<Vec<_>>();
        let copies: BTreeMap<VarId, Scalar> = changed.into_iter().map(|id| (id, pass.twin(id))).collect();
        let on_copies = |parts: &[Block]| {
            let mut code = parts.concat();
            code.rewrite(&mut |expr| expr.rename(&mut |id| copies.get(&id).map_or(id, |copy| copy.id)));
            code
        };
        // Each lane starts from the outer counters as they will be in its round.
        let counters = nest.outer_motion.steps.iter().filter_map(|(id, step)| {
            Some(copies.get(id)?.set(pass.scalar(*id).get() + step.to_expr() * self.lane.get()))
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
        out.extend(self.each([enter.clone(), on_copies(&[self.store()])].concat()));
        let round = pass.bind("depth", Expr::int(0), &mut out);
        let one_round = on_copies(&[
            advance(&nest.inner_motion, round.get()),
            self.load(),
            nest.inner.round().cloned().collect(),
            self.store(),
        ]);
        let mut body = self.each([enter, one_round].concat());
        body.push(round.set(round.get() + Expr::int(1)));
        out.push(Stmt::repeat(round.get().below(depth.get().to(Type::Int)), body).at(self.span));
        out
    }

    fn each(&self, body: Block) -> Block {
        let step = vec![self.lane.set(self.lane.get() + Expr::int(1))];
        let lanes = Loop {
            condition: self.lane.get().below(self.width.get()),
            body,
            step,
            hints: LoopHints::default(),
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
