//! Spends what value ranges have shown.
//!
//! ```text
//! P = 1000000007; ...                        all[j] = wrap(all[j] +! all[j - i], 1000000007);
//! all[j] = (all[j] + all[j - i]) % P;
//! ```
//!
//! A value that is always the same becomes a constant, a check that cannot fail goes, and a division loses the
//! tests and the sign correction that it does not need. Legal because a range holds in every run of the program.

use std::collections::BTreeSet;

use super::arithmetic::known_operands::{self, Operands};
use super::calls::uses::Uses;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::ranges::{Range, Ranges, Value};
use crate::optimize::context::Context;
use crate::optimize::cost::growth;
use crate::optimize::normal;
use crate::optimize::tree::{replace_loops, replace_statements};
use crate::typed::*;

/// Only constants, which leaves the code free to be moved.
pub fn constants(context: &mut Context<'_>) {
    let Some(ranges) = Ranges::of(context.program, &context.effects, &context.aliases) else { return };
    context.each_function(|context, body| {
        rewrite_with_values(body, &ranges.expressions[context.function.0], |expr, value, _| {
            _ = make_constant(expr, value)
        });
        normal::simplify(context, body, &[]);
    });
    context.analyze_again();
}

pub fn everything(context: &mut Context<'_>) {
    let Some(ranges) = Ranges::of(context.program, &context.effects, &context.aliases) else { return };
    let arrays =
        (0..context.program.variables.len()).map(VarId).filter(|&id| context.variable(id).is_array());
    context.element_ranges =
        arrays.filter_map(|id| Some((id, *ranges.elements.get(&context.aliases.region(id))?))).collect();
    let uses = Uses::of(context);
    context.each_function(|context, body| {
        let counters = note_trip_counts(context, &ranges, body);
        if !uses.is_hot[context.function.0] {
            mark_minor_loops(body);
        }
        rewrite_with_values(body, &ranges.expressions[context.function.0], |expr, value, operands| {
            drop_checks(context, &ranges, expr, operands);
            if !make_constant(expr, value) {
                order_counter(expr, operands, &counters);
                strengthen(context, expr, operands);
            }
        });
        normal::simplify(context, body, &[]);
    });
}

/// Shows each expression that is ever evaluated, with its value and those of its operands.
fn rewrite_with_values(
    body: &mut Block,
    values: &[Option<Value>],
    mut rewrite: impl FnMut(&mut Expr, Value, &[Value]),
) {
    let (mut values, mut evaluated) = (values.iter().copied(), Vec::new());
    body.rewrite(&mut |expr| {
        let mut count = 0;
        expr.operands(&mut |_| count += 1);
        let operands: Option<Vec<Value>> = evaluated.drain(evaluated.len() - count..).collect();
        let value = values.next().flatten();
        evaluated.push(value);
        if let Some(value) = value {
            rewrite(expr, value, &operands.unwrap_or_default());
        }
    });
}

fn make_constant(expr: &mut Expr, value: Value) -> bool {
    let known = value.as_constant().filter(|_| expr.is_silent());
    known.map(|number| *expr = Expr::integer(number, expr.ty).at(expr.span)).is_some()
}

fn drop_checks(context: &mut Context<'_>, ranges: &Ranges, expr: &mut Expr, operands: &[Value]) {
    let Some(place) = expr.place_mut() else { return };
    let mut dropped = false;
    for (dimension, (subscript, index)) in place.subscripts.iter_mut().zip(operands).enumerate() {
        let existing = Range::new(0, ranges.extent(context.program, place.variable, dimension).least - 1);
        if index.range.is_within(existing) {
            dropped |= subscript.is_checked() && subscript.index.constant().is_none();
            subscript.check =
                if subscript.index.constant().is_some() { Check::Proven } else { Check::Implied };
        }
    }
    if dropped {
        context.done(
            place.span,
            format!("dropped a check on `{}` that cannot fail", context.variable(place.named).name),
        );
    }
}

/// `j == 0` is `j <= 0` if `j` is never negative, and a loop can be split at that. Other variables keep their
/// equalities, of which LLVM makes jump tables.
fn order_counter(expr: &mut Expr, operands: &[Value], counters: &BTreeSet<VarId>) {
    let (ExprKind::Compare(comparison, left, right), [value, _]) = (&mut expr.kind, operands) else { return };
    let is_at_start = right.constant() == Some(value.range.least) && value.range.most - value.range.least > 1;
    if is_at_start && left.variable().is_some_and(|id| counters.contains(&id)) {
        *comparison = match *comparison {
            Comparison::Equal => Comparison::LessEqual,
            Comparison::NotEqual => Comparison::Greater,
            ordering => ordering,
        };
    }
}

fn strengthen(context: &mut Context<'_>, expr: &mut Expr, operands: &[Value]) {
    let (ExprKind::Arithmetic(operator, left, right), &[left_value, right_value]) =
        (&mut expr.kind, operands)
    else {
        return;
    };
    match *operator {
        Arithmetic::Divide | Arithmetic::Remainder if expr.ty.is_word() => {
            known_operands::simplify(context, expr, Operands { dividend: left_value, divisor: right_value });
        }
        operator
            if expr.ty == Type::Int
                && left_value.range.apply(operator, right_value.range).is_within(Range::of(Type::Int)) =>
        {
            *expr = left.take().exact(operator, right.take()).at(expr.span);
        }
        _ => {}
    }
}

/// A counter that stays within a range cannot take more steps than fit in it. Gives all the counters.
fn note_trip_counts(context: &Context<'_>, ranges: &Ranges, body: &mut Block) -> BTreeSet<VarId> {
    let mut counters = BTreeSet::new();
    replace_statements(body, &mut |statement| {
        let StmtKind::Loop(repeated) = &mut statement.kind else { return None };
        let induction = Induction::of(repeated, &context.effects);
        let rounds = induction.strides.iter().filter_map(|(counter, stride)| {
            let range = ranges.after_round(repeated, counter.id)?;
            u32::try_from((range.most - range.least).checked_div(i64::from(stride.as_constant()?).abs())? + 1)
                .ok()
        });
        repeated.hints.most_rounds = rounds.min();
        counters.extend(induction.strides.keys().map(|counter| counter.id));
        None
    });
    counters
}

/// For code that runs once.
fn mark_minor_loops(body: &mut Block) {
    replace_loops(body, &mut |outermost, span| {
        outermost.hints.is_minor =
            outermost.hints.most_rounds.is_some_and(|rounds| rounds <= growth::MOST_MINOR_ROUNDS);
        Some(vec![Stmt::looping(outermost.clone()).at(span)])
    });
}
