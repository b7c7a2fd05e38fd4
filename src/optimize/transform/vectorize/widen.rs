//! Writes a trial's statements as code that runs them in all lanes.
//!
//! Both sides of an `if` run, each under a *mask* of the lanes that take it, and afterwards each variable is
//! selected from the two. Every value gets a variable of its own, so nothing but a loop's end ever overwrites one.

use std::collections::{BTreeMap, BTreeSet};

use super::Obstacle;
use super::lanes::{Lanes, Wide};
use super::memory::Memory;
use super::nested::Departures;
use crate::optimize::context::Context;
use crate::optimize::transform::loops::guard::Guard;
use crate::optimize::transformation::Transformation;
use crate::optimize::tree::{Branch, Jump, Scalar};
use crate::typed::*;

/// A larger scalar value is computed once. Smaller ones stay in view, so that equal subscripts look equal.
const LARGEST_REPEATED: usize = 40;

/// A variable that is absent still has the value from before the loop.
pub type Values = BTreeMap<Scalar, Wide>;

pub struct Widener<'a, 'p> {
    pub context: &'a mut Context<'p>,
    pub lanes: Lanes,
    /// What can be tested once, before the first block.
    pub guard: Guard,
    /// For each walk that the guard answers for, the rounds before it would leave its row.
    pub room: Vec<Expr>,
    /// The rounds that earlier blocks have run, as a `Long`.
    pub progress: Scalar,
    /// No block can be given up, and a loop that the guard refuses is about to fault.
    pub covers_all: bool,
    pub has_tested_counter: bool,
    /// This variable and later ones have values only within a block.
    pub first_own: VarId,
    /// All that the trial assigns.
    pub written: BTreeSet<VarId>,
    /// Runs before the first block, and after each that is full.
    pub setup: Block,
    pub handover: Block,
    /// What the setup computes once and for all.
    pub hoisted: BTreeSet<VarId>,
    pub out: Block,
    pub values: Values,
    /// How many lanes have a round, as an `Int`, and which.
    pub count: Expr,
    pub in_block: Wide,
    /// The lanes that reach the code at hand, of those in the block.
    pub mask: Wide,
    /// A mask, or `None` until some lane can have an event.
    pub events: Option<Scalar>,
    /// A `Bool` that is set where the whole block is given up.
    pub abandoned: Scalar,
    /// One for each inner loop around the code at hand.
    pub loops: Vec<Departures>,
    pub memory: Memory,
    /// The variables that stand in subscripts, and whether the value at hand will.
    pub indices: BTreeSet<VarId>,
    pub in_subscript: bool,
    /// The released transformations whose work this does.
    pub needs: Vec<Transformation>,
    /// It has done something else that LLVM's vectoriser cannot.
    pub is_irregular: bool,
}

impl Widener<'_, '_> {
    pub fn need(&mut self, transformation: Transformation) {
        if !self.needs.contains(&transformation) {
            self.needs.push(transformation);
        }
    }

    pub fn vector(&mut self, name: &str, ty: Type) -> Scalar {
        Scalar { id: self.context.add_variable(name, ty, Vec::new(), Storage::Vector(self.lanes.width)), ty }
    }

    /// The value in a form that is cheap to use several times.
    pub fn bind(&mut self, name: &str, value: Wide) -> Wide {
        match value {
            Wide::Varying(expr) if !expr.is_atom() => {
                let vector = self.vector(name, expr.ty);
                self.out.push(vector.set(expr));
                Wide::Varying(vector.get())
            }
            Wide::Uniform(expr) => Wide::Uniform(self.bind_scalar(name, expr)),
            Wide::Strided { first, stride } => {
                Wide::Strided { first: self.bind_scalar(name, first), stride: self.bind_scalar(name, stride) }
            }
            varying => varying,
        }
    }

    /// The same, but computed before the first block if it is the same in all.
    pub fn bind_once(&mut self, name: &str, value: Wide) -> Wide {
        let home = match &value {
            _ if !self.is_invariant(&value) => return self.bind(name, value),
            Wide::Uniform(expr) if !expr.is_atom() => self.context.temporary(name, expr.ty),
            Wide::Varying(expr) if !expr.is_atom() => self.vector(name, expr.ty),
            _ => return value,
        };
        self.hoisted.insert(home.id);
        self.setup.push(home.set(self.lanes.spread(value.clone())));
        if value.is_uniform() { Wide::Uniform(home.get()) } else { Wide::Varying(home.get()) }
    }

    pub fn is_invariant(&self, value: &Wide) -> bool {
        let varies =
            |id: VarId| self.written.contains(&id) || (id >= self.first_own && !self.hoisted.contains(&id));
        !self.lanes.spread(value.clone()).any(|part| part.variable().is_some_and(varies))
    }

    fn bind_scalar(&mut self, name: &str, value: Expr) -> Expr {
        if value.size() <= LARGEST_REPEATED {
            value
        } else {
            self.context.bind(name, value, &mut self.out).get()
        }
    }

    pub fn value_of(&self, variable: Scalar) -> Wide {
        self.values.get(&variable).cloned().unwrap_or_else(|| Wide::Uniform(variable.get()))
    }

    pub fn is_known_on_entry(&self, value: &Expr) -> bool {
        !value.any(|part| part.variable().is_some_and(|id| id >= self.first_own))
    }

    pub fn active(&self) -> Wide {
        self.lanes.and(self.in_block.clone(), self.mask.clone())
    }

    pub fn is_unconditional(&self) -> bool {
        self.mask.constant() == Some(1)
    }

    /// The lanes that are here, and in which `happens` holds, have an event.
    pub fn event(&mut self, happens: Wide) {
        let lanes = self.lanes.and(self.mask.clone(), happens);
        let events = self.events.unwrap_or_else(|| self.vector("events", Type::Bool));
        self.events = Some(events);
        self.out.push(events.set(self.lanes.spread(self.lanes.or(Wide::Varying(events.get()), lanes))));
    }

    /// Gives up the whole block unless a scalar condition holds.
    pub fn insist(&mut self, condition: Expr) {
        self.covers_all = false;
        let give_up = vec![self.abandoned.set(Expr::boolean(true)), Stmt::made(StmtKind::Break)];
        self.out.push(Stmt::branch(condition.likely(), Vec::new(), give_up));
    }

    /// What must hold in every lane that is here.
    pub fn require(&mut self, condition: Wide) {
        match condition {
            Wide::Uniform(condition) if self.mask.is_uniform() => {
                let is_idle = self.lanes.not(self.mask.clone());
                let condition = self.lanes.spread(self.lanes.or(is_idle, Wide::Uniform(condition)));
                if self.loops.is_empty() && self.is_known_on_entry(&condition) {
                    self.guard.require(condition)
                } else {
                    self.insist(condition)
                }
            }
            _ => self.event(self.lanes.not(condition)),
        }
    }

    /// Runs `work` for those of the lanes here in which `condition` holds. Also gives the lanes that come out.
    pub fn under<T>(
        &mut self,
        condition: Wide,
        work: impl FnOnce(&mut Self) -> Result<T, Obstacle>,
    ) -> Result<(T, Wide), Obstacle> {
        let outer = self.mask.clone();
        self.mask = self.bind("mask", self.lanes.and(outer.clone(), condition));
        let result = work(self)?;
        Ok((result, std::mem::replace(&mut self.mask, outer)))
    }

    pub fn block(&mut self, block: &[Stmt]) -> Result<(), Obstacle> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Stmt) -> Result<(), Obstacle> {
        if let Some(branch) = statement.as_branch() {
            return self.branch(branch);
        }
        if let Some((target, value)) = statement.scalar_assignment() {
            self.in_subscript = self.indices.contains(&target.id);
            let (value, name) = (self.expression(value)?, self.context.variable(target.id).name.clone());
            self.in_subscript = false;
            let value = self.bind(&name, value);
            self.values.insert(target, value);
            return Ok(());
        }
        match (&statement.kind, statement.assignment()) {
            (_, Some((place, value))) => return self.store(place, value),
            (StmtKind::Eval(checked), _) => _ = self.expression(checked)?,
            (StmtKind::Loop(inner), _) => return self.inner_loop(inner),
            (StmtKind::Break, _) => self.depart(),
            (StmtKind::Exit, _) => self.event(Wide::truth(true)),
            _ => return Err(""),
        }
        Ok(())
    }

    fn branch(&mut self, Branch { condition, yes, no }: Branch<'_>) -> Result<(), Obstacle> {
        let test = self.expression(condition)?;
        let test = self.bind("test", test);
        self.is_irregular |= condition.is_likely();
        // What lanes compute after their event is never used, so the other side needs no mask.
        for (event, usual, happens) in [(yes, no, test.clone()), (no, yes, self.lanes.not(test.clone()))] {
            if let [Stmt { kind: StmtKind::Exit, .. }] = &event[..] {
                self.event(happens);
                return self.block(usual);
            }
        }
        if !test.is_uniform() && self.loops.is_empty() {
            self.need(Transformation::RemoveBranches);
        }
        let before = self.values.clone();
        let ((), from_yes) = self.under(test.clone(), |this| this.block(yes))?;
        let after_yes = std::mem::replace(&mut self.values, before);
        let ((), from_no) = self.under(self.lanes.not(test.clone()), |this| this.block(no))?;
        match (from_yes.constant(), from_no.constant()) {
            (Some(0), _) => {}
            (_, Some(0)) => self.values = after_yes,
            _ => self.merge(&test, &after_yes),
        }
        if [yes, no].iter().any(|side| Jump::Break.leaves(side)) {
            self.mask = self.bind("mask", self.lanes.or(from_yes, from_no));
        }
        Ok(())
    }

    fn merge(&mut self, test: &Wide, after_yes: &Values) {
        let variables: BTreeSet<Scalar> = after_yes.keys().chain(self.values.keys()).copied().collect();
        for variable in variables {
            // Where one side has no value, the variable is not read on that path.
            let merged = match (after_yes.get(&variable), self.values.get(&variable)) {
                (Some(yes), Some(no)) => self.lanes.select(test.clone(), yes.clone(), no.clone()),
                (Some(only), None) | (None, Some(only)) => only.clone(),
                (None, None) => continue,
            };
            let merged = self.bind(&self.context.variable(variable.id).name.clone(), merged);
            self.values.insert(variable, merged);
        }
    }
}
