//! Who calls each function, and how often it may run.

use crate::optimize::context::Context;
use crate::optimize::tree::{always_leaves, each_statement, replace_statements};
use crate::typed::*;

pub struct Uses {
    /// For each function, the places that call it, in functions that can run.
    pub calls: Vec<usize>,
    /// Whether it is recursive, or is called from a loop or from a function that is hot.
    pub is_hot: Vec<bool>,
}

impl Uses {
    pub fn of(context: &Context<'_>) -> Uses {
        let count = context.program.functions.len();
        let is_hot = (0..count).map(|index| context.effects.is_recursive(FunctionId(index))).collect();
        let mut uses = Uses { calls: vec![0; count], is_hot };
        let mut waiting = vec![context.program.main];
        while let Some(caller) = waiting.pop() {
            context.program.functions[caller.0].body.visit(&mut |expr| {
                let Some(callee) = expr.callee() else { return };
                uses.calls[callee.0] += 1;
                waiting
                    .extend((uses.calls[callee.0] == 1 && callee != context.program.main).then_some(callee));
            });
        }
        for &caller in context.effects.bottom_up.iter().rev() {
            let caller_is_hot = uses.is_hot[caller.0];
            heat(&context.program.functions[caller.0].body, caller_is_hot, &mut uses.is_hot);
        }
        uses
    }
}

fn heat(block: &[Stmt], is_hot: bool, functions: &mut [bool]) {
    for statement in block {
        if is_hot || statement.kind.is_loop() {
            statement
                .visit(&mut |expr| expr.callee().into_iter().for_each(|callee| functions[callee.0] = true));
        } else {
            statement.parts(&mut |part| {
                if let Part::Block(inner) = part {
                    heat(inner, false, functions);
                }
            });
        }
    }
}

/// Empties the functions that nothing calls any more, so that no time goes into them, and no fact comes from them.
pub fn clear_unused(context: &mut Context<'_>) {
    context.analyze_again();
    let (calls, main) = (Uses::of(context).calls, context.program.main);
    for (index, function) in context.program.functions.iter_mut().enumerate() {
        if calls[index] == 0 && index != main.0 {
            function.body.clear();
        }
    }
    context.analyze_again();
}

/// Replaces the variables that the code names or declares.
pub fn rename_all(code: &mut Block, new_name: &mut impl FnMut(VarId) -> VarId) {
    code.rewrite(&mut |expr| expr.rename(new_name));
    replace_statements(code, &mut |statement| {
        if let StmtKind::Declare { variable, .. } = &mut statement.kind {
            *variable = new_name(*variable);
        }
        None
    });
}

pub fn own_calls(function: FunctionId, code: &[Stmt]) -> usize {
    let mut count = 0;
    code.visit(&mut |expr| count += usize::from(expr.callee() == Some(function)));
    count
}

/// Whether one run of the function can call it more than once.
pub fn branches_out(function: FunctionId, body: &[Stmt]) -> bool {
    let mut in_loop = false;
    each_statement(body, &mut |statement| {
        in_loop |= statement.as_loop().is_some_and(|inner| own_calls(function, &inner.body) > 0)
    });
    in_loop || most_calls(function, body) > 1
}

/// On any one path.
fn most_calls(function: FunctionId, block: &[Stmt]) -> usize {
    block.iter().rev().fold(0, |later, statement| match statement.as_branch() {
        Some(branch) => {
            let through =
                |side: &Block| most_calls(function, side) + if always_leaves(side) { 0 } else { later };
            through(branch.yes).max(through(branch.no))
        }
        None => later + own_calls(function, std::slice::from_ref(statement)),
    })
}
