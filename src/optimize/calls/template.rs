//! A function's body, made ready to stand in place of a call to it.
//!
//! A copy does what the call did: arguments are evaluated in order into fresh variables, locals start at zero,
//! and a fault keeps its position and the name that the callee gave the array.

use std::collections::{BTreeSet, HashMap};

use crate::optimize::pass::Pass;
use crate::optimize::query::{always_leaves, continued};
use crate::typed::*;

/// Code after an `if` may be copied into both its sides up to this size.
const LARGEST_SHARED_TAIL: usize = 3;

pub struct Template {
    parameters: Vec<VarId>,
    /// Returns only as the last step of a path.
    body: Block,
    written: BTreeSet<VarId>,
}

/// The function and arguments of a statement that is a call, or assigns a call's result.
pub fn call_in(statement: &Stmt) -> Option<(FunctionId, &Expr)> {
    let StmtKind::Eval(expr) = &statement.kind else { return None };
    let call = statement.assignment().map_or(expr, |(_, value)| value);
    match call.kind {
        ExprKind::Call(callee, _) => Some((callee, call)),
        _ => None,
    }
}

pub fn own_calls(function: FunctionId, code: &[Stmt]) -> usize {
    let mut count = 0;
    code.visit(&mut |expr| {
        count += usize::from(matches!(expr.kind, ExprKind::Call(callee, _) if callee == function))
    });
    count
}

impl Template {
    /// `None` for a body with a loop or an array, or whose returns cannot be brought to the ends of its paths.
    pub fn new(pass: &Pass<'_>, function: FunctionId, body: &Block) -> Option<Template> {
        if holds(body, &mut |kind| kind.is_loop() || pass.declares_array(kind)) {
            return None;
        }
        let Function { parameters, result, .. } = &pass.program.functions[function.0];
        let written = pass.effects.footprint(body.as_slice()).writes;
        let mut body = body.clone();
        if *result != Type::Void {
            body.push(Stmt::made(StmtKind::Return(Some(Expr::zero(*result)))));
        }
        Some(Template { parameters: parameters.clone(), body: returning_last(body)?, written })
    }

    /// What replaces a statement for which [`call_in`] names this function.
    pub fn expand(&self, pass: &mut Pass<'_>, statement: &Stmt) -> Block {
        let Some((_, Expr { kind: ExprKind::Call(_, arguments), .. })) = call_in(statement) else {
            return vec![statement.clone()];
        };
        let mut out = Vec::new();
        let mut copy = Copy {
            renamed: HashMap::new(),
            values: HashMap::new(),
            target: statement.assignment().map(|(place, _)| place),
        };
        for (&parameter, argument) in self.parameters.iter().zip(arguments) {
            match argument {
                Argument::Array(array) => _ = copy.renamed.insert(parameter, array.variable),
                Argument::Value(value) if self.can_stand_for(pass, parameter, value) => {
                    _ = copy.values.insert(parameter, value)
                }
                Argument::Value(value) => {
                    let local = pass.twin(parameter);
                    out.push(local.set(value.clone()).at(statement.span));
                    copy.renamed.insert(parameter, local.id);
                }
            }
        }
        out.extend(copy.block(pass, &self.body));
        out
    }

    /// For a template of the function at hand.
    pub fn expand_own_calls(&self, pass: &mut Pass<'_>, block: &mut Block) {
        for mut statement in std::mem::take(block) {
            if call_in(&statement).is_some_and(|(callee, _)| callee == pass.function) {
                block.extend(self.expand(pass, &statement));
            } else {
                statement.blocks_mut(&mut |inner| self.expand_own_calls(pass, inner));
                block.push(statement);
            }
        }
    }

    /// A constant, or a variable that the body leaves alone, needs no copy.
    fn can_stand_for(&self, pass: &Pass<'_>, parameter: VarId, value: &Expr) -> bool {
        let steady = |id: VarId| !pass.is_global(id) || !self.written.contains(&id);
        !self.written.contains(&parameter)
            && (matches!(value.kind, ExprKind::Constant(_)) || value.variable().is_some_and(steady))
    }
}

struct Copy<'a> {
    renamed: HashMap<VarId, VarId>,
    values: HashMap<VarId, &'a Expr>,
    target: Option<&'a Place>,
}

impl Copy<'_> {
    fn block(&mut self, pass: &mut Pass<'_>, block: &[Stmt]) -> Block {
        let mut out = Vec::new();
        for statement in block {
            let copied = match (&statement.kind, statement.as_branch()) {
                (_, Some((condition, yes, no))) => Stmt::branch(
                    self.expression(pass, condition),
                    self.block(pass, yes),
                    self.block(pass, no),
                ),
                (StmtKind::Declare { variable, .. }, _) => {
                    let id = self.variable(pass, *variable);
                    pass.scalar(id).set(Expr::zero(pass.variable(id).ty))
                }
                (StmtKind::Eval(expr), _) => Stmt::eval(self.expression(pass, expr)),
                (StmtKind::Return(Some(value)), _) => match (self.target, self.expression(pass, value)) {
                    (Some(target), value) => target.clone().store(value),
                    (None, value) => Stmt::eval(value),
                },
                (StmtKind::Return(None), _) => continue,
                _ => statement.clone(),
            };
            out.push(copied.at(statement.span));
        }
        out
    }

    fn expression(&mut self, pass: &mut Pass<'_>, expr: &Expr) -> Expr {
        let mut copy = expr.clone();
        copy.rewrite(&mut |part| match part.variable().and_then(|id| self.values.get(&id)) {
            Some(&value) => *part = value.clone(),
            None => part.rename(&mut |id| self.variable(pass, id)),
        });
        copy
    }

    fn variable(&mut self, pass: &mut Pass<'_>, id: VarId) -> VarId {
        if pass.is_global(id) { id } else { *self.renamed.entry(id).or_insert_with(|| pass.twin(id).id) }
    }
}

/// Moves what follows an `if` that may return into those of its sides that do not.
fn returning_last(mut block: Block) -> Option<Block> {
    let returns = |statement: &Stmt| {
        holds(std::slice::from_ref(statement), &mut |kind| matches!(kind, StmtKind::Return(_)))
    };
    let Some(position) = block.iter().position(returns) else { return Some(block) };
    let rest = block.split_off(position + 1);
    if let Some((condition, yes, no)) = block[position].as_branch() {
        if !always_leaves(yes) && !always_leaves(no) && (rest.len() > 1 || rest.size() > LARGEST_SHARED_TAIL)
        {
            return None;
        }
        let [yes, no] = [yes, no].map(|side| returning_last(continued(side, &rest)));
        block[position] = Stmt::branch(condition.clone(), yes?, no?);
    }
    Some(block)
}
