//! Cuts a failing program down for as long as it keeps failing.

use crate::generate::Sample;
use crate::model::{Block, Expr, FunctionId, Program};

pub fn shrink(sample: Sample, still_fails: impl Fn(&Sample) -> bool) -> Sample {
    let mut shrinker = Shrinker { sample, still_fails };
    loop {
        let before = shrinker.sample.source.len();
        shrinker.each_function(Shrinker::shrink_statements);
        shrinker.each_function(Shrinker::shrink_expressions);
        shrinker.drop_initial_values();
        shrinker.drop_aliases();
        if shrinker.sample.source.len() == before {
            return shrinker.sample;
        }
    }
}

struct Shrinker<F> {
    sample: Sample,
    still_fails: F,
}

impl<F: Fn(&Sample) -> bool> Shrinker<F> {
    /// Callers come first, so that what they stop calling costs no more builds.
    fn each_function(&mut self, shrink: fn(&mut Self, FunctionId)) {
        for function in self.sample.program.defined.clone().into_iter().rev() {
            if self.sample.program.defined.contains(&function) {
                shrink(self, function);
            }
        }
    }

    fn body(&mut self, function: FunctionId) -> &mut Block {
        &mut self.sample.program.functions[function].body
    }

    /// Keeps an edit that leaves a valid, shorter program which still fails.
    fn attempt(&mut self, function: FunctionId, edit: impl FnOnce(&mut Block) -> bool) -> bool {
        let mut program = self.sample.program.clone();
        if !edit(&mut program.functions[function].body) {
            return false;
        }
        let shorter =
            Sample::new(program).filter(|candidate| candidate.source.len() < self.sample.source.len());
        shorter.filter(&self.still_fails).map(|smaller| self.sample = smaller).is_some()
    }

    fn drop_initial_values(&mut self) {
        for variable in 0..self.sample.program.variables.len() {
            if self.sample.program.variables[variable].initial.is_some() {
                self.keep_if_failing(|program| {
                    program.variables[variable].initial = None;
                    program.variables[variable].is_const = false;
                });
            }
        }
    }

    /// A name from the C library that is left in the end is part of the fault.
    fn drop_aliases(&mut self) {
        for function in self.sample.program.defined.clone() {
            if self.sample.program.functions[function].alias.is_some() {
                self.keep_if_failing(|program| program.functions[function].alias = None);
            }
        }
    }

    fn keep_if_failing(&mut self, edit: impl FnOnce(&mut Program)) {
        let mut program = self.sample.program.clone();
        edit(&mut program);
        let is_new = |edited: &Sample| edited.source != self.sample.source;
        if let Some(edited) = Sample::new(program).filter(is_new).filter(&self.still_fails) {
            self.sample = edited;
        }
    }

    fn shrink_statements(&mut self, function: FunctionId) {
        let mut position = 0;
        while position < self.body(function).count_blocks() {
            let mut length = 0;
            self.body(function).edit_block(position, |block| length = block.statements.len());
            for at in (0..length).rev() {
                for keep in [None, Some(0), Some(1)] {
                    let edit = |body: &mut Block| {
                        let mut changed = false;
                        body.edit_block(position, |block| changed = replace_statement(block, at, keep));
                        changed
                    };
                    if self.attempt(function, edit) {
                        break;
                    }
                }
            }
            position += 1;
        }
    }

    fn shrink_expressions(&mut self, function: FunctionId) {
        let mut position = 0;
        while position < self.body(function).count_expressions() {
            let mut simpler = vec![];
            self.body(function).edit_expression(position, |expr| simpler = simpler_than(expr));
            let shrunk = simpler.into_iter().any(|replacement| {
                self.attempt(function, |body| {
                    body.edit_expression(position, |expr| *expr = replacement);
                    true
                })
            });
            position += usize::from(!shrunk);
        }
    }
}

/// Removes a statement, but for the contents of its block number `keep`.
fn replace_statement(block: &mut Block, at: usize, keep: Option<usize>) -> bool {
    let mut action = block.statements.remove(at).action;
    let Some(keep) = keep else { return true };
    let Some(inner) = action.blocks().into_iter().nth(keep) else { return false };
    block.locals.append(&mut inner.locals);
    block.statements.splice(at..at, inner.statements.drain(..));
    true
}

fn simpler_than(expr: &mut Expr) -> Vec<Expr> {
    match expr {
        Expr::Int(value) => vec![Expr::Int(0), Expr::Int(1), Expr::Int(*value / 10)],
        _ => [Expr::Int(0), Expr::Int(1)]
            .into_iter()
            .chain(expr.children().into_iter().map(|child| child.clone()))
            .collect(),
    }
}
