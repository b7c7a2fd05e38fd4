//! Shortens the divisions that later work must wait for, as it does for a bignum's carry or a running hash.
//!
//! LLVM multiplies by a constant's reciprocal too, but then mends the sign. A branch that nearly always finds the
//! dividend positive takes that off the chain. Legal because a [`Reciprocal`] is exact.

use std::collections::BTreeSet;

use super::reciprocal::Reciprocal;
use super::sums::{looks_reduced, subtract_once};
use crate::optimize::analysis::recurrence::{is_slow_division, recurrent_divisions};
use crate::optimize::context::Context;
use crate::source::Span;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_function(|context, body| block(context, body, None));
}

/// `awaited` holds the recurrent divisions of the innermost loop, if the block is in one that LLVM may vectorise.
fn block(context: &mut Context<'_>, statements: &mut Block, awaited: Option<&BTreeSet<Span>>) {
    for mut statement in std::mem::take(statements) {
        let own = match statement.as_loop() {
            Some(repeated) if repeated.hints.as_written && repeated.hints.most_rounds.is_none() => {
                statements.push(statement);
                continue;
            }
            Some(repeated) => Some(repeated.is_innermost().then(|| recurrent_divisions(repeated))),
            None => None,
        };
        let awaited = own.as_ref().map_or(awaited, Option::as_ref);
        statement.parts_mut(&mut |part| match part {
            Part::Block(inner) => block(context, inner, awaited),
            Part::Expr(whole) => whole.rewrite(&mut |expr| shorten(context, expr, awaited)),
        });
        statements.push(statement);
    }
}

fn shorten(context: &mut Context<'_>, expr: &mut Expr, awaited: Option<&BTreeSet<Span>>) {
    let is_awaited = awaited.is_some_and(|awaited| awaited.contains(&expr.span));
    if looks_reduced(expr) && (awaited.is_none_or(|all| !all.is_empty()) || expr.has_variable_divisor()) {
        return subtract_once(context, expr);
    }
    let divisor =
        expr.division().and_then(|division| division.divisor.constant()).filter(|&divisor| divisor > 0);
    if let Some(divisor) = divisor.filter(|_| is_awaited && expr.ty == Type::Int && is_slow_division(expr)) {
        context.done(expr.span, "shortened a division that each round of this loop waits for");
        Reciprocal::of_constant(divisor).apply(context, expr);
    }
}
