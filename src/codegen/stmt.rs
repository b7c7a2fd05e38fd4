//! Statements.

use super::function::{Emitter, LoopTargets, Scope};
use super::runtime::Routine;
use super::{Bug, Result};
use crate::source::Span;
use crate::typed::{Arm, Loop, Stmt, StmtKind};

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn statements(&mut self, statements: &[Stmt]) -> Result<()> {
        for statement in statements {
            if !self.reachable {
                break;
            }
            self.statement(statement)?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Stmt) -> Result<()> {
        self.locate(statement.span);
        match &statement.kind {
            StmtKind::Declare { variable, sizes } => self.declare(*variable, sizes),
            StmtKind::Eval(expr) => self.expression(expr).map(drop),
            StmtKind::Block(block) => self.block(block),
            StmtKind::If { arms, otherwise } => self.if_statement(arms, otherwise),
            StmtKind::Loop(repeated) => self.loop_statement(repeated, statement.span),
            StmtKind::Break | StmtKind::Continue => {
                let targets = *self.loops.last().ok_or(Bug::Tree("a jump stands outside any loop"))?;
                self.release_arrays(targets.depth)?;
                self.jump(if matches!(statement.kind, StmtKind::Break) {
                    targets.exit
                } else {
                    targets.next_round
                })
            }
            StmtKind::Return(value) => {
                let value = value.as_ref().map(|value| self.expression(value)).transpose()?;
                self.locate(statement.span);
                self.builder.build_return(value.as_ref().map(|value| value as _))?;
                self.reachable = false;
                Ok(())
            }
            StmtKind::Exit => {
                self.call_runtime(Routine::Exit, &[self.unit.int(0).into()])?;
                self.builder.build_unreachable()?;
                self.reachable = false;
                Ok(())
            }
        }
    }

    fn block(&mut self, block: &[Stmt]) -> Result<()> {
        let mut debug = self.debug_scope();
        if let (Some(debugger), Some(parent)) = (&self.unit.debugger, debug)
            && let Some(declaration) =
                block.iter().find(|inner| matches!(inner.kind, StmtKind::Declare { .. }))
        {
            debug = Some(debugger.block_scope(parent, declaration.span));
        }
        self.scopes.push(Scope { debug, saved_stack: None });
        self.statements(block)?;
        if self.reachable {
            self.release_arrays(self.scopes.len() - 1)?;
        }
        self.scopes.pop();
        Ok(())
    }

    /// Frees the arrays of run-time size in all scopes from `depth` inwards.
    fn release_arrays(&self, depth: usize) -> Result<()> {
        if let Some(saved) = self.scopes[depth..].iter().find_map(|scope| scope.saved_stack) {
            self.call(self.intrinsic("llvm.stackrestore", &[saved.get_type()])?, &[saved.into()], "")?;
        }
        Ok(())
    }

    fn if_statement(&mut self, arms: &[Arm], otherwise: &[Stmt]) -> Result<()> {
        let end = self.new_block("if.end");
        for (index, arm) in arms.iter().enumerate() {
            let then = self.new_block("if.then");
            let nothing_follows = index + 1 == arms.len() && otherwise.is_empty();
            let next = if nothing_follows { end } else { self.new_block("if.else") };
            self.branch(&arm.condition, then, next)?;
            if self.enter(then) {
                self.block(&arm.body)?;
                self.jump(end)?;
            }
            if nothing_follows || !self.enter(next) {
                break;
            }
        }
        self.block(otherwise)?;
        self.jump(end)?;
        self.enter(end);
        Ok(())
    }

    fn loop_statement(&mut self, repeated: &Loop, span: Span) -> Result<()> {
        let keyword = if repeated.step.is_empty() { "while" } else { "for" };
        let [test, body, exit] =
            ["cond", "body", "end"].map(|role| self.new_block(&format!("{keyword}.{role}")));
        self.jump(test)?;
        self.enter(test);
        self.branch(&repeated.condition, body, exit)?;
        if self.enter(body) {
            let next_round = if repeated.step.is_empty() { test } else { self.new_block("for.step") };
            self.loops.push(LoopTargets { next_round, exit, depth: self.scopes.len() });
            self.block(&repeated.body)?;
            self.loops.pop();
            if next_round != test {
                self.jump(next_round)?;
                self.enter(next_round);
                self.block(&repeated.step)?;
            }
            if self.reachable {
                self.locate(span);
                self.unit.tag_loop(self.builder.build_unconditional_branch(test)?, repeated.hints)?;
            }
        }
        self.enter(exit);
        Ok(())
    }
}
