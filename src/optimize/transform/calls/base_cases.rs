//! Tests a recursive function's base cases where it calls itself, and calls only if none applies.
//!
//! ```text
//! x = f(n - 1);      becomes      if (n - 1 < 2) x = n - 1; else x = f(n - 1);
//! ```
//!
//! In a branching recursion most calls are base cases, and spend most of their time saving registers. Legal
//! because a [`Template`]'s copy does what the call did, and what the callee repeats has no effects.

use super::template::Template;
use super::uses::{branches_out, own_calls};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::LARGEST_RECURSION;
use crate::optimize::normal;
use crate::optimize::tree::continued;
use crate::typed::*;

const LARGEST_BASE_CASE: usize = 16;
const MOST_STEPS: usize = 8;

pub fn run(context: &mut Context<'_>) {
    context.each_function(peel);
}

fn peel(context: &mut Context<'_>, body: &mut Block) {
    let function = context.function;
    if !branches_out(function, body) || context.signature().recurses_forever {
        return;
    }
    let declared = body.iter().take_while(|first| first.kind.is_declaration()).count();
    let scalars = body[..declared].iter().filter(|it| !context.declares_array(&it.kind)).cloned();
    let Some(tests) = base_cases(context, &body[declared..], MOST_STEPS) else { return };
    if tests.size() * own_calls(function, body) > LARGEST_RECURSION {
        return;
    }
    let Some(template) = Template::new(context, function, scalars.chain(tests).collect()) else { return };
    template.expand_own_calls(context, body);
    normal::simplify(context, body, &[]);
    let (span, name) = (context.signature().span, context.signature().source_name());
    context.done(span, format!("tested the base cases of `{name}` before it calls itself"));
}

/// The `if`s that the code opens with, as long as one side of each is a base case; then a call for all else.
fn base_cases(context: &Context<'_>, code: &[Stmt], steps: usize) -> Option<Block> {
    let (first, rest) = code.split_first().filter(|_| steps > 0)?;
    let is_own_array =
        |id: VarId| context.variable(id).is_array() && context.variable(id).storage == Storage::Local;
    let is_light = |code: &[Stmt]| {
        code.size() <= LARGEST_BASE_CASE
            && !code
                .any(|expr| expr.is_call() || expr.place().is_some_and(|place| is_own_array(place.variable)))
            && !holds(code, &mut StmtKind::is_loop)
    };
    if let Some((target, _)) = first.scalar_assignment() {
        let is_local = matches!(context.variable(target.id).storage, Storage::Local | Storage::Temporary);
        let tests = (is_local && is_light(&code[..1])).then(|| base_cases(context, rest, steps - 1))??;
        return Some([&code[..1], &tests].concat());
    }
    let branch = first.as_branch().filter(|it| {
        !it.condition.any(|expr| expr.place().is_some_and(|place| is_own_array(place.variable)))
    })?;
    let [yes, no] = [branch.yes, branch.no].map(|side| continued(side, rest));
    let further = |side: &Block| base_cases(context, side, steps - 1).unwrap_or_else(|| same_call(context));
    match (is_light(&yes), is_light(&no)) {
        (true, false) => Some(vec![Stmt::branch(branch.condition.clone(), yes, further(&no))]),
        (false, true) => Some(vec![Stmt::branch(branch.condition.clone(), further(&yes), no)]),
        _ => None,
    }
}

fn same_call(context: &Context<'_>) -> Block {
    let call = call_with_parameters(context, context.function, &context.signature().parameters);
    // A template turns `return e` into an assignment, so the call's effect ends up separated.
    if call.ty == Type::Void {
        vec![Stmt::eval(call), Stmt::made(StmtKind::Return(None))]
    } else {
        vec![Stmt::made(StmtKind::Return(Some(call)))]
    }
}

/// A call that passes each of these variables as it is.
pub fn call_with_parameters(context: &Context<'_>, callee: FunctionId, variables: &[VarId]) -> Expr {
    let argument = |&id: &VarId| match context.variable(id).is_array() {
        true => Argument::Array(Place::whole(id)),
        false => Argument::Value(context.scalar(id).get()),
    };
    Expr::made(
        ExprKind::Call(callee, variables.iter().map(argument).collect()),
        context.program.functions[callee.0].result,
    )
}
