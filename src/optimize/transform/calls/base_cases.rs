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
use crate::optimize::tree::{Branch, always_leaves, continued};
use crate::typed::*;

const LARGEST_BASE_CASE: usize = 24;
const MOST_STEPS: usize = 12;

pub fn run(context: &mut Context<'_>) {
    context.each_function(peel);
}

fn peel(context: &mut Context<'_>, body: &mut Block) {
    let function = context.function;
    if !branches_out(function, body) || context.signature().recurses_forever {
        return;
    }
    let Some(tests) = base_cases(context, body, MOST_STEPS) else { return };
    if tests.size() * own_calls(function, body) > LARGEST_RECURSION {
        return;
    }
    let Some(template) = Template::new(context, function, tests) else { return };
    template.expand_own_calls(context, body);
    normal::simplify(context, body, &[]);
    let (span, name) = (context.signature().span, context.signature().source_name());
    context.done(span, format!("tested the base cases of `{name}` before it calls itself"));
}

/// The `if`s that the code opens with, as long as they lead to base cases; then a call for all else.
fn base_cases(context: &Context<'_>, code: &[Stmt], steps: usize) -> Option<Block> {
    let (first, rest) = code.split_first().filter(|_| steps > 0)?;
    match &first.kind {
        StmtKind::Declare { sizes, .. } if context.declares_array(&first.kind) => {
            base_cases(context, rest, steps).filter(|_| sizes.is_empty())
        }
        StmtKind::Declare { .. } => Some([&code[..1], &base_cases(context, rest, steps)?].concat()),
        _ if first.as_branch().is_some() => tested(context, first.as_branch()?, rest, steps),
        _ if !is_light(context, &code[..1]) => None,
        _ => match context.variable(first.scalar_assignment()?.0.id).storage {
            Storage::Local | Storage::Temporary => {
                Some([&code[..1], &base_cases(context, rest, steps - 1)?].concat())
            }
            _ => base_cases(context, &after_next_test(context, first, rest)?, steps - 1),
        },
    }
}

fn tested(context: &Context<'_>, branch: Branch<'_>, rest: &[Stmt], steps: usize) -> Option<Block> {
    if uses_own_array(context, branch.condition) {
        return None;
    }
    let [yes, no] = [branch.yes, branch.no].map(|side| continued(side, rest));
    let in_caller = |side: Block| match is_light(context, &side) {
        true => Some(side),
        false => base_cases(context, &side, steps - 1),
    };
    // Two sides that meet again would each take a copy of the rest.
    if !always_leaves(branch.yes) && !is_light(context, &yes) && !is_light(context, &no) {
        return None;
    }
    let (yes, no) = (in_caller(yes), in_caller(no));
    (yes.is_some() || no.is_some()).then(|| {
        let [yes, no] = [yes, no].map(|side| side.unwrap_or_else(|| same_call(context)));
        vec![Stmt::branch(branch.condition.clone(), yes, no)]
    })
}

/// Moves an assignment that must not be made twice, such as a count of calls, into both sides of the next `if`.
fn after_next_test(context: &Context<'_>, assignment: &Stmt, code: &[Stmt]) -> Option<Block> {
    let (target, value) = assignment.scalar_assignment()?;
    let branch = code.first()?.as_branch()?;
    let can_wait = value.is_total() && context.is_global(target.id) && !branch.condition.mentions(target.id);
    let [yes, no] =
        [branch.yes, branch.no].map(|side| [vec![assignment.clone()], continued(side, &code[1..])].concat());
    can_wait.then(|| vec![Stmt::branch(branch.condition.clone(), yes, no)])
}

fn is_light(context: &Context<'_>, code: &[Stmt]) -> bool {
    code.size() <= LARGEST_BASE_CASE
        && !code.any(Expr::is_call)
        && !uses_own_array(context, code)
        && !holds(code, &mut |kind| kind.is_loop() || context.declares_array(kind))
}

fn uses_own_array(context: &Context<'_>, code: &(impl Walk + ?Sized)) -> bool {
    let is_local = |place: &Place| context.variable(place.variable).storage == Storage::Local;
    code.any(|expr| expr.element().is_some_and(is_local))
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
