//! Makes real what a trial computed, for the lanes before its first event.

use super::lanes::Wide;
use super::nested::counted;
use super::plan::{Output, Plan};
use super::widen::Widener;
use crate::optimize::tree::Scalar;
use crate::typed::*;
use VectorOperation as V;

/// The lanes to commit.
pub struct Kept {
    /// An `Int`, at least 1.
    pub count: Expr,
    pub mask: Wide,
}

impl Widener<'_, '_> {
    /// Leaves the block if no lane is to be kept. Without masks it is all or none.
    pub fn cut_at_first_event(&mut self) -> Kept {
        let lanes = self.lanes;
        let whole = Kept { count: self.count.clone(), mask: self.in_block.clone() };
        let Some(events) = self.events else { return whole };
        let events = self.bind("events", lanes.and(Wide::Varying(events.get()), self.in_block.clone()));
        let is_quiet = !lanes.any(events.clone());
        if !self.context.target.has_masks() {
            self.insist(is_quiet);
            return whole;
        }
        let (count, mask) =
            (self.context.bind("done", whole.count, &mut self.out), self.vector("kept", Type::Bool));
        self.out.push(mask.set(lanes.spread(whole.mask)));
        let cut = vec![
            count.set(lanes.first_set(events)),
            Stmt::break_if(count.get().equals(Expr::int(0))),
            mask.set(lanes.spread(lanes.compare(
                Comparison::Less,
                lanes.numbers(),
                Wide::Uniform(count.get()),
            ))),
        ];
        self.out.push(Stmt::branch(is_quiet.likely(), Vec::new(), cut));
        Kept { count: count.get(), mask: Wide::Varying(mask.get()) }
    }

    pub fn commit_stores(&mut self, kept: &Kept) {
        let lanes = self.lanes;
        for store in self.memory.touches.clone().into_iter().filter(|touch| touch.is_store) {
            let (mut mask, mut value) = (lanes.and(kept.mask.clone(), store.mask), store.value);
            // With one thread, nobody can see that an element is stored with the value that it has.
            if !self.context.target.has_masks() {
                let old = self.load_neighbours(store.array, &store.offset, Wide::truth(true));
                value = lanes.select(std::mem::replace(&mut mask, Wide::truth(true)), value, old);
            }
            let (start, in_memory_order) = self.in_memory(&store.offset);
            let operands =
                vec![start, lanes.spread(in_memory_order(value)), lanes.spread(in_memory_order(mask))];
            self.out.push(Stmt::eval(lanes.operation(V::Store(store.array), Type::Void, operands)));
        }
    }

    pub fn commit_reduction(&mut self, variable: Scalar, partial: Scalar, kept: &Kept) {
        let value =
            self.lanes.select(kept.mask.clone(), self.value_of(variable), Wide::Varying(partial.get()));
        self.out.push(partial.set(self.lanes.spread(value)));
    }

    /// Gives each variable the value from the last round that set it.
    pub fn commit_outputs(&mut self, outputs: &[Output], kept: &Kept) -> Block {
        let (lanes, mut commit) = (self.lanes, Vec::new());
        for &Output { variable, was_set } in outputs {
            let value = self.value_of(variable);
            let Some(was_set) = was_set else {
                commit.push(variable.set(lanes.lane(value, kept.count.clone() - Expr::int(1))));
                continue;
            };
            let setters = lanes.and(self.value_of(was_set), kept.mask.clone());
            let from_the_end = lanes.first_set(lanes.reversed(setters.clone()));
            let last = lanes.lane(value, lanes.count() - Expr::int(1) - from_the_end);
            commit.push(Stmt::when(lanes.any(setters), vec![variable.set(last)]));
        }
        commit
    }

    /// Runs the rest of each round, with what the lanes computed for it. Sets `finished` if the loop ends there.
    pub fn run_tail(&mut self, plan: &Plan, tail: &Block, condition: &Expr, kept: &Kept, finished: Scalar) {
        let lane = self.context.bind("lane", Expr::int(0), &mut self.out);
        let mut round = Vec::new();
        for &Output { variable, was_set } in &plan.outputs {
            let fetch = variable.set(self.set_aside(variable, lane));
            round.push(match was_set {
                Some(was_set) => Stmt::when(self.set_aside(was_set, lane), vec![fetch]),
                None => fetch,
            });
        }
        round.extend(tail.iter().cloned().chain([lane.advance(1)]));
        let has_lane = lane.get().below(kept.count.clone());
        self.out.push(counted(has_lane.clone().and_then(condition.clone()), round, self.lanes.width.into()));
        self.out
            .push(Stmt::when(has_lane, vec![finished.set(Expr::boolean(true)), Stmt::made(StmtKind::Break)]));
    }

    /// Stores a variable's lanes, and gives the expression that reads one back.
    fn set_aside(&mut self, variable: Scalar, lane: Scalar) -> Expr {
        let array = self.lane_array(variable);
        let operands = vec![
            Expr::long(0),
            self.lanes.in_lane_order(self.lanes.spread(self.value_of(variable))),
            Expr::boolean(true),
        ];
        self.out.push(Stmt::eval(self.lanes.operation(V::Store(array), Type::Void, operands)));
        Place::proven(array, lane.get()).checked_by(Check::None).load(variable.ty)
    }
}
