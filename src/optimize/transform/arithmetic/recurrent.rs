//! Shortens the divisions that later work must wait for, as it does for a bignum's carry or a running hash.
//!
//! LLVM multiplies by a constant's reciprocal too, but then mends the sign. A branch that nearly always finds the
//! dividend positive takes that off the chain. Legal because a [`Reciprocal`] is exact.

use std::collections::BTreeSet;

use super::reciprocal::Reciprocal;
use super::sums::{looks_reduced, subtract_once};
use crate::optimize::analysis::recurrence::{
    is_slow_division, recurrent_divisions, recurrent_with_early_divisor,
};
use crate::optimize::context::Context;
use crate::optimize::cost::Target;
use crate::source::Span;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_function(|context, body| block(context, body, None));
}

/// `awaited` holds the recurrent divisions of the innermost loop, if the block is in one that LLVM may vectorise.
fn block(context: &mut Context<'_>, statements: &mut Block, awaited: Option<&BTreeSet<Span>>) {
    for mut statement in std::mem::take(statements) {
        if let StmtKind::Loop(repeated) = &mut statement.kind
            && repeated.is_innermost()
            && !repeated.hints.as_written
        {
            invert_early_divisors(context, repeated);
        }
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

/// A divisor that does not wait for the chain, such as a counter, is inverted while the chain is still busy.
fn invert_early_divisors(context: &mut Context<'_>, repeated: &mut Loop) {
    let is_variable =
        |expr: &Expr| expr.ty == Type::Int && expr.has_variable_divisor() && is_slow_division(expr);
    if !repeated.any(is_variable) || context.target == Target::Scalar {
        return;
    }
    let (early, mut divisors) = (recurrent_with_early_divisor(repeated), Vec::new());
    repeated.body.visit(&mut |expr| {
        let division = expr.division().filter(|_| is_variable(expr) && early.contains(&expr.span));
        divisors.extend(division.map(|it| it.divisor.clone()));
    });
    let written = context.effects.footprint(repeated).writes;
    divisors.retain(|divisor| divisor.is_total() && !divisor.is_fixed(&written));
    repeated.body.rewrite(&mut |expr| {
        let division = expr.division().filter(|_| is_variable(expr) && !looks_reduced(expr));
        if let Some(divisor) =
            division.map(|it| it.divisor.clone()).filter(|it| divisors.iter().any(|early| early.same_as(it)))
        {
            context.done(expr.span, "inverted this divisor ahead of the rounds that wait for the division");
            Reciprocal::in_doubles(&divisor).apply(context, expr);
        }
    });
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
