//! Runs a trial's inner loops in all lanes together, and its head in one lane after the other.
//!
//! A loop whose lanes leave at different times goes on until the last has left. Each lane's variables are set
//! aside as it leaves; what it computes after that is never used.

use std::collections::BTreeMap;

use super::Obstacle;
use super::lanes::Wide;
use super::widen::{Values, Widener};
use crate::optimize::analysis::induction::{Induction, assigned_scalars};
use crate::optimize::tree::{Jump, Scalar};
use crate::typed::*;

/// A lane may run a round that the loop never reaches, and whose inner loop never ends. After so many rounds of
/// one inner loop the block is given up.
const PATIENCE: i32 = 1 << 16;
/// The slowest lane takes about this many times the rounds of the average one.
const DIVERGENCE: f64 = 1.7;

/// For each variable that a loop assigns, the vector that holds what each lane had as it left.
pub type Departures = BTreeMap<Scalar, Scalar>;

/// The variable that holds a value from one round to the next. Its shape is the value's.
type Homes = BTreeMap<Scalar, Wide>;

impl Widener<'_, '_> {
    pub fn inner_loop(&mut self, inner: &Loop) -> Result<(), Obstacle> {
        self.is_irregular = true;
        let assigned = assigned_scalars(inner);
        let unset = |variable: Scalar| Wide::Uniform(Expr::zero(variable.ty));
        let entry: Values =
            assigned.iter().map(|&it| (it, self.values.get(&it).cloned().unwrap_or(unset(it)))).collect();
        let (outside, mask, before) = (self.values.clone(), self.mask.clone(), std::mem::take(&mut self.out));
        // The shapes, and whether lanes can part, are first guessed, and the guess is corrected until it holds.
        let mut guess = Guess { shapes: entry.clone(), diverges: Jump::Break.leaves(&inner.body) };
        while let Some(better) = self.try_loop(inner, &entry, &guess)? {
            (self.values, self.mask, self.out, guess) = (outside.clone(), mask.clone(), Vec::new(), better);
        }
        self.mask = mask;
        self.out.splice(..0, before);
        self.out.push(Stmt::branch(
            (!self.abandoned.get()).likely(),
            Vec::new(),
            vec![Stmt::made(StmtKind::Break)],
        ));
        Ok(())
    }

    /// Writes the loop, or gives a better guess.
    fn try_loop(&mut self, inner: &Loop, entry: &Values, guess: &Guess) -> Result<Option<Guess>, Obstacle> {
        let lanes = self.lanes;
        let homes: Homes =
            guess.shapes.iter().map(|(&variable, shape)| (variable, self.home(variable, shape))).collect();
        let parting = entry.keys().filter(|_| guess.diverges);
        let departures: Departures =
            parting.map(|&variable| (variable, self.vector("left.with", variable.ty))).collect();
        self.move_home(&homes, entry);
        self.out.extend(departures.values().map(|vector| vector.set(Expr::zero(vector.ty))));
        let patience = self.context.bind("patience", Expr::int(PATIENCE), &mut self.out);
        let staying = guess.diverges.then(|| self.vector("staying", Type::Bool));
        self.out.extend(staying.map(|staying| staying.set(lanes.spread(self.active()))));
        self.mask = staying.map_or(self.mask.clone(), |staying| Wide::Varying(staying.get()));
        let (goes_on, setup) = (lanes.any(self.mask.clone()), std::mem::take(&mut self.out));

        self.values.extend(homes.clone());
        self.loops.push(departures);
        let test = self.expression(&inner.condition)?;
        let test = self.bind("test", test);
        if guess.diverges {
            self.under(lanes.not(test.clone()), |this| this.block(&[Stmt::made(StmtKind::Break)]))?;
            self.mask = self.bind("mask", lanes.and(self.mask.clone(), test.clone()));
        } else if test.is_uniform() {
            self.out.push(Stmt::break_if(!lanes.spread(test.clone())));
        }
        self.block(&inner.body)?;
        let departures = self.loops.pop().unwrap_or_default();
        if let Some(better) = guess.corrected(&homes, &self.values, &test) {
            return Ok(Some(better));
        }

        let troubled = self.events.map_or(Wide::truth(false), |events| Wide::Varying(events.get()));
        self.out.extend(
            staying
                .map(|staying| staying.set(lanes.spread(lanes.and(self.mask.clone(), lanes.not(troubled))))),
        );
        self.move_home(&homes, &self.values.clone());
        self.out.push(patience.set(patience.get() - Expr::int(1)));
        self.insist(patience.get().at_least(Expr::int(1)));
        let rounds = self.context.cost().trip_count(inner, &Induction::of(inner, &self.context.effects));
        let body = std::mem::replace(&mut self.out, setup);
        self.out.push(counted(goes_on, body, rounds * if guess.diverges { DIVERGENCE } else { 1.0 }));
        self.values.extend(homes);
        self.values
            .extend(departures.into_iter().map(|(variable, vector)| (variable, Wide::Varying(vector.get()))));
        Ok(None)
    }

    /// The lanes that are here leave the innermost loop.
    pub fn depart(&mut self) {
        for (variable, vector) in self.loops.last().cloned().unwrap_or_default() {
            let kept =
                self.lanes.select(self.mask.clone(), self.value_of(variable), Wide::Varying(vector.get()));
            self.out.push(vector.set(self.lanes.spread(kept)));
        }
        self.mask = Wide::truth(false);
    }

    fn home(&mut self, variable: Scalar, shape: &Wide) -> Wide {
        match shape {
            Wide::Uniform(_) => Wide::Uniform(self.context.twin(variable.id).get()),
            Wide::Strided { stride, .. } => {
                Wide::Strided { first: self.context.twin(variable.id).get(), stride: stride.clone() }
            }
            Wide::Varying(_) => Wide::Varying(
                self.vector(&self.context.variable(variable.id).name.clone(), variable.ty).get(),
            ),
        }
    }

    /// All values are computed before any home changes, since one may be another's old value.
    fn move_home(&mut self, homes: &Homes, values: &Values) {
        let mut moves = Vec::new();
        for (variable, home) in homes {
            let (Wide::Uniform(target) | Wide::Strided { first: target, .. } | Wide::Varying(target)) = home;
            let (Some(target), Some(value)) = (target.scalar(), values.get(variable).cloned()) else {
                continue;
            };
            let (next, value) = match home {
                Wide::Varying(_) => (self.vector("next", target.ty), self.lanes.spread(value)),
                _ => (self.context.temporary("next", target.ty), self.lanes.lane(value, Expr::int(0))),
            };
            self.out.push(next.set(value));
            moves.push(target.set(next.get()));
        }
        self.out.append(&mut moves);
    }

    /// Runs the head for each lane in turn, and leaves each variable that it sets as a vector.
    pub fn head(&mut self, head: &[Stmt]) -> Result<(), Obstacle> {
        let (lanes, outside) = (self.lanes, self.values.clone());
        let lane = self.context.bind("lane", Expr::int(0), &mut self.out);
        self.values
            .values_mut()
            .for_each(|counter| *counter = Wide::Uniform(lanes.lane(counter.clone(), lane.get())));
        let assigned = assigned_scalars(head);
        let carried = assigned.iter().filter(|variable| !outside.contains_key(variable));
        let entry: Values = carried.map(|&variable| (variable, Wide::Uniform(variable.get()))).collect();
        let homes: Homes =
            entry.iter().map(|(&variable, shape)| (variable, self.home(variable, shape))).collect();
        self.move_home(&homes, &entry);
        self.values.extend(homes.clone());

        let setup = std::mem::take(&mut self.out);
        self.loops.push(Departures::new());
        self.block(head)?;
        self.loops.pop();
        let arrays: Vec<_> = assigned.iter().map(|&variable| (variable, self.lane_array(variable))).collect();
        for &(variable, array) in &arrays {
            self.out.push(
                Place::proven(array, lane.get())
                    .checked_by(Check::None)
                    .store(lanes.spread(self.value_of(variable))),
            );
        }
        self.move_home(&homes, &self.values.clone());
        self.out.push(lane.advance(1));
        let body = std::mem::replace(&mut self.out, setup);
        self.out.extend([
            counted(lane.get().below(self.count.clone()), body, lanes.width.into()),
            Stmt::break_if(self.abandoned.get()),
        ]);
        self.values = outside;
        for (variable, array) in arrays {
            let value =
                self.bind("head", self.load_neighbours(array, &lanes.numbers(), self.in_block.clone()));
            self.values.insert(variable, value);
        }
        Ok(())
    }

    /// Room for a variable's value in each lane.
    pub fn lane_array(&mut self, variable: Scalar) -> VarId {
        let name = format!("{}.lanes", self.context.variable(variable.id).name);
        self.context.add_variable(
            &name,
            variable.ty,
            vec![Extent::Fixed(self.lanes.width)],
            Storage::Temporary,
        )
    }
}

/// A loop that later transformations leave alone, and whose trip count the cost model is told.
pub fn counted(condition: Expr, body: Block, rounds: f64) -> Stmt {
    let hints = LoopHints { as_written: true, most_rounds: Some(rounds as u32), ..LoopHints::default() };
    Stmt::looping(Loop { condition, body, step: Vec::new(), hints })
}

struct Guess {
    /// Each variable's shape at the start of every round. Only a stride's value counts.
    shapes: Values,
    diverges: bool,
}

impl Guess {
    fn corrected(&self, homes: &Homes, at_end: &Values, test: &Wide) -> Option<Guess> {
        let mut better = Guess { shapes: self.shapes.clone(), diverges: self.diverges || !test.is_uniform() };
        let mut is_wrong = better.diverges != self.diverges;
        for (variable, home) in homes {
            let fits = match (home, at_end.get(variable)) {
                (Wide::Varying(_), _) | (Wide::Uniform(_), Some(Wide::Uniform(_))) | (_, None) => true,
                (Wide::Strided { stride, .. }, Some(Wide::Strided { stride: at_end, .. })) => {
                    stride.same_as(at_end)
                }
                _ => false,
            };
            if !fits {
                better.shapes.insert(*variable, Wide::Varying(variable.get()));
                is_wrong = true;
            }
        }
        is_wrong.then_some(better)
    }
}
