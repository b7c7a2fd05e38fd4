//! Lets equal calls within one run of a function share a result: whichever is reached first computes it.
//!
//! Legal in a function that writes nothing that outlives it and does no input or output, since memory then
//! stands still while it runs. A call with the same arguments must give the same result, and cannot fault or
//! run for ever if the first did not.

use std::collections::BTreeMap;

use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::build::Scalar;
use crate::optimize::pass::Pass;
use crate::typed::*;

/// A callee and its arguments, in terms of the values with which the caller was entered.
type Key = (FunctionId, Vec<Polynomial>);

/// Whether a call has been made, and what it gave.
struct Shared {
    known: Scalar,
    result: Scalar,
}

pub fn run(pass: &mut Pass<'_>) {
    pass.each_function(merge);
}

fn merge(pass: &mut Pass<'_>, body: &mut Block) {
    let summary = pass.effects.summary(pass.function);
    let changes_memory = !summary.writes.is_empty() || holds(body, &mut |kind| pass.declares_array(kind));
    if !pass.effects.is_recursive(pass.function) || summary.does_io || changes_memory {
        return;
    }

    // Each call assigns a variable of its own for a moment, by which it is found again.
    let mut marked = body.clone();
    mark_calls(pass, &mut marked);
    let mut groups: BTreeMap<Key, Vec<VarId>> = BTreeMap::new();
    Runner::new(&pass.effects, |expr, values| {
        if let ExprKind::Assign(place, call) = &expr.kind
            && let Some(key) = key(call, values)
        {
            groups.entry(key).or_default().push(place.variable);
        }
    })
    .block(&mut marked, Values::default());

    groups.retain(|_, calls| calls.len() > 1);
    if groups.is_empty() {
        return;
    }
    let mut start = Vec::new();
    let mut shared = BTreeMap::new();
    for ((callee, _), calls) in groups {
        let known = pass.bind("known", Expr::boolean(false), &mut start);
        let result = pass.bind("shared", Expr::zero(pass.variable(calls[0]).ty), &mut start);
        let (span, name) = (pass.program.functions[pass.function.0].span, pass.function_name(callee));
        pass.done(span, format!("merged calls of `{name}` that have equal arguments"));
        shared.extend(calls.into_iter().map(|call| (call, Shared { known, result })));
    }
    share(&mut marked, &shared);
    start.append(&mut marked);
    *body = start;
}

fn key(call: &Expr, values: &Values) -> Option<Key> {
    let ExprKind::Call(callee, arguments) = &call.kind else { return None };
    let arguments = arguments.iter().map(|argument| match argument {
        Argument::Value(value) => values.of(value),
        Argument::Array(array) => Some(Polynomial::variable(array.variable)),
    });
    Some((*callee, arguments.collect::<Option<_>>()?))
}

fn mark_calls(pass: &mut Pass<'_>, block: &mut Block) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut(&mut |inner| mark_calls(pass, inner));
        match statement.assignment().filter(|(_, value)| value.is_call()) {
            Some((place, call)) => {
                let own = pass.temporary("call", call.ty);
                block.extend(
                    [own.set(call.clone()), place.clone().store(own.get())]
                        .map(|each| each.at(statement.span)),
                );
            }
            None => block.push(statement),
        }
    }
}

fn share(block: &mut Block, shared: &BTreeMap<VarId, Shared>) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut(&mut |inner| share(inner, shared));
        match statement
            .assignment()
            .and_then(|(place, call)| Some((place, call, shared.get(&place.variable)?)))
        {
            Some((place, call, Shared { known, result })) => {
                let compute = vec![result.set(call.clone()), known.set(Expr::boolean(true))];
                block.push(Stmt::branch(!known.get(), compute, Vec::new()).at(statement.span));
                block.push(place.clone().store(result.get()));
            }
            None => block.push(statement),
        }
    }
}
