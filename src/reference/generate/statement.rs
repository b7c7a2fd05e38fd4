//! Makes up statements. Every loop counts, and nothing in its body sets its counter.

use super::{Feature, Writer};
use crate::reference::dialect::Form;
use crate::reference::model::{Action, Block, Expr, Operator, Place, Stmt, Type, VarId};

const COUNTERS: [&str; 3] = ["i", "j", "k"];

/// The parts of a counted loop's head.
struct Head {
    start: Expr,
    condition: Expr,
    step: Expr,
    /// The counter's value after the last round. There is at least one.
    end: i32,
}

impl Writer<'_> {
    /// `depth` is how many more statements may nest.
    pub(super) fn statement(&mut self, depth: u32) -> Vec<Stmt> {
        if depth > 0 && self.tries(Feature::Loops, 25) {
            return self.random_loop(depth - 1);
        }
        let action = if let Some(own) = self.own_statement(depth) {
            own
        } else if depth > 0 && self.tries(Feature::Branches, 35) {
            self.branch(depth - 1)
        } else if depth > 0 && self.has(Form::InnerDeclaration) && self.random.percent(12) {
            Action::Block(self.block_with_local())
        } else if self.random.percent(30) {
            let ty = self.new_type();
            Action::Print(self.expression(ty, 2))
        } else if let Some(call) = self.random.percent(15).then(|| self.any_call(Type::Void, 1)).flatten() {
            Action::Eval(call)
        } else {
            self.assignment()
        };
        vec![action.into()]
    }

    /// Now and then, one of those that only this dialect has.
    fn own_statement(&mut self, depth: u32) -> Option<Action> {
        let may_nest = depth > 0 && self.has(Form::SharifStatements);
        if may_nest && self.tries(Feature::Branches, 15) {
            Some(self.switch(depth - 1))
        } else if may_nest && self.tries(Feature::Loops, 12) {
            self.loop_over_list(depth - 1)
        } else if self.has(Form::Structs) && self.random.percent(18) {
            self.copy()
        } else {
            None
        }
    }

    pub(super) fn assignment(&mut self) -> Action {
        let Some(target) = self.target() else { return Action::Print(self.expression(Type::Int, 2)) };
        let ty = if self.random.percent(20) { self.new_type() } else { self.variable(target.variable).ty };
        let mut value = self.expression(ty, 2);
        if self.recipe.dialect.assigns_in_expressions()
            && self.random.percent(8)
            && let Some(other) = self.target().filter(|other| other.variable != target.variable)
        {
            value = other.assign(value);
        } else if self.random.percent(30) || value == Expr::Load(target.clone()) {
            value = Operator::Add.of(Expr::Load(target.clone()), value);
        }
        Action::Eval(target.assign(value))
    }

    fn target(&mut self) -> Option<Place> {
        let variable = self.random.try_pick(&self.visible(|variable| !variable.is_const))?;
        Some(self.element_of(variable))
    }

    pub(super) fn block(&mut self, depth: u32) -> Block {
        (0..self.random.pick(&[1, 1, 2])).flat_map(|_| self.statement(depth)).collect::<Vec<_>>().into()
    }

    /// The local often hides another variable.
    fn block_with_local(&mut self) -> Block {
        let outer = self.draft.scope.variables.clone();
        let (name, mut statements) = (self.random.pick(&["a", "b", "total", "inner"]), vec![]);
        let local = self.declare(name, Type::Int, 0, &mut statements);
        statements.push(self.assignment().into());
        statements.push(Action::Print(Expr::variable(local)).into());
        self.draft.scope.variables = outer;
        Block { locals: vec![local], statements }
    }

    fn branch(&mut self, depth: u32) -> Action {
        let condition = self.condition();
        let only = |action: Action| Block::from(vec![action.into()]);
        match (self.random.below(10), self.draft.scope.result) {
            (0 | 1, Some(ty)) => {
                Action::If(condition, only(Action::Return(Some(self.expression(ty, 1)))), Block::default())
            }
            (2, _) => {
                let inner = Action::If(self.condition(), only(self.assignment()), only(self.assignment()));
                Action::If(condition, only(inner), Block::default())
            }
            (3..=7, _) => Action::If(condition, self.block(depth), self.block(depth)),
            _ => Action::If(condition, self.block(depth), Block::default()),
        }
    }

    /// Counts through every subscript, upward.
    pub(super) fn loop_over_all(&mut self, body: impl FnOnce(&mut Self, VarId) -> Vec<Stmt>) -> Vec<Stmt> {
        let counter = self.free_counter();
        let head = Head::new(counter, 0, Operator::Less, self.draft.length);
        self.counted_loop(counter, head, |writer| body(writer, counter))
    }

    fn random_loop(&mut self, depth: u32) -> Vec<Stmt> {
        let (counter, last) = (self.free_counter(), self.draft.length - 1);
        let head = match self.random.below(6) {
            0 => Head::new(counter, 1, Operator::LessEqual, last),
            1 => Head::new(counter, last, Operator::GreaterEqual, 0),
            2 => Head::new(counter, last, Operator::Greater, 0),
            3 => Head::new(counter, 0, Operator::NotEqual, last),
            _ => Head::new(counter, 0, Operator::Less, last + 1),
        };
        let step = head.step.clone();
        self.counted_loop(counter, head, |writer| {
            let mut body = writer.block(depth).statements;
            if writer.recipe.dialect.has_loop_control() && writer.tries(Feature::Branches, 40) {
                // Sharif's courses have no `continue`.
                let jump = match writer.random.percent(50) || writer.has(Form::SharifStatements) {
                    true => vec![Action::Break.into()],
                    false if writer.has(Form::For) => vec![Action::Continue.into()],
                    false => vec![step.into(), Action::Continue.into()],
                };
                let at = writer.random.pick(&[0, body.len()]);
                body.insert(at, Action::If(writer.condition(), jump.into(), Block::default()).into());
            }
            body
        })
    }

    /// The function's counter for loops that nest this deep.
    fn free_counter(&mut self) -> VarId {
        let name = COUNTERS[self.draft.scope.counters.len()];
        let known = self.draft.scope.locals.iter().copied().find(|&id| self.variable(id).name == name);
        known.unwrap_or_else(|| {
            let counter = self.draft.program.add_variable(name, Type::Int, vec![]);
            self.draft.scope.locals.push(counter);
            counter
        })
    }

    fn counted_loop(
        &mut self,
        counter: VarId,
        head: Head,
        body: impl FnOnce(&mut Self) -> Vec<Stmt>,
    ) -> Vec<Stmt> {
        self.draft.scope.counters.push(counter);
        let mut body = body(self);
        self.draft.scope.counters.pop();
        let Head { start, condition, step, end } = head;
        if self.has(Form::For) {
            return vec![Action::For([start, condition, step], body.into()).into()];
        }
        body.push(step.into());
        if self.has(Form::SharifStatements) && self.random.percent(50) {
            let until = Operator::Equal.of(Expr::variable(counter), Expr::Int(end));
            return vec![start.into(), Action::Repeat { body: body.into(), until, until_line: 0 }.into()];
        }
        vec![start.into(), Action::While(condition, body.into()).into()]
    }
}

impl Head {
    fn new(counter: VarId, first: i32, comparison: Operator, bound: i32) -> Self {
        let toward_bound = if first <= bound { Operator::Add } else { Operator::Subtract };
        let end = match comparison {
            Operator::LessEqual => bound + 1,
            Operator::GreaterEqual => bound - 1,
            _ => bound,
        };
        Head {
            end,
            start: Place::whole(counter).assign(Expr::Int(first)),
            condition: comparison.of(Expr::variable(counter), Expr::Int(bound)),
            step: Place::whole(counter).assign(toward_bound.of(Expr::variable(counter), Expr::Int(1))),
        }
    }
}
