//! Tests a recursive function's base cases where it calls itself, and calls only if none applies.
//!
//! In a branching recursion most calls are base cases, and spend most of their time saving registers. Legal
//! because a [`Template`]'s copy does what the call did, and the tests that the callee repeats have no effects.

use super::template::{Template, own_calls};
use crate::optimize::pass::Pass;
use crate::optimize::query::continued;
use crate::typed::*;

const LARGEST_BASE_CASE: usize = 12;
const MOST_BASE_CASES: usize = 6;
/// How much one function may grow.
const BUDGET: usize = 400;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_function(peel);
}

fn peel(pass: &mut Pass<'_>, body: &mut Block) {
    let function = pass.function;
    let calls = own_calls(function, body);
    let calls_in_loop =
        |kind: &StmtKind| matches!(kind, StmtKind::Loop(inner) if own_calls(function, &inner.body) > 0);
    if calls < 2 && !holds(body, &mut { calls_in_loop }) {
        return;
    }
    let locals = body.iter().take_while(|first| first.kind.is_declaration()).count();
    let Some(tests) =
        base_cases(pass, &body[locals..], MOST_BASE_CASES).filter(|tests| tests.size() * calls <= BUDGET)
    else {
        return;
    };
    let Some(template) = Template::new(pass, function, &[&body[..locals], &[tests]].concat()) else { return };
    template.expand_own_calls(pass, body);
    let Function { name, span, .. } = &pass.program.functions[function.0];
    pass.done(*span, format!("tested the base cases of `{name}` before it calls itself"));
}

/// The `if`s that the code opens with, as long as one side of each is a base case; then a call for all else.
fn base_cases(pass: &Pass<'_>, code: &[Stmt], most: usize) -> Option<Stmt> {
    let (first, rest) = code.split_first().filter(|_| most > 0)?;
    let (condition, yes, no) = first.as_branch()?;
    let [yes, no] = [yes, no].map(|side| continued(side, rest));
    let is_base = |side: &Block| {
        side.size() <= LARGEST_BASE_CASE
            && !side.any(Expr::is_call)
            && !holds(side, &mut |kind| kind.is_loop())
    };
    let further = |side: &Block| vec![base_cases(pass, side, most - 1).unwrap_or_else(|| same_call(pass))];
    match (is_base(&yes), is_base(&no)) {
        (true, false) => Some(Stmt::branch(condition.clone(), yes, further(&no))),
        (false, true) => Some(Stmt::branch(condition.clone(), further(&yes), no)),
        _ => None,
    }
}

fn same_call(pass: &Pass<'_>) -> Stmt {
    let Function { parameters, result, .. } = &pass.program.functions[pass.function.0];
    let argument = |&id: &VarId| {
        if pass.variable(id).is_array() {
            Argument::Array(Place::whole(id))
        } else {
            Argument::Value(pass.scalar(id).get())
        }
    };
    let call = Expr::made(ExprKind::Call(pass.function, parameters.iter().map(argument).collect()), *result);
    // A template turns `return e` into an assignment, so the call's effect ends up separated.
    if *result == Type::Void { Stmt::eval(call) } else { Stmt::made(StmtKind::Return(Some(call))) }
}
