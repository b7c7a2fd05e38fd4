//! Splits a loop at the round in which a test of its counter changes its answer: *index-set splitting*.
//!
//! ```text
//! while (j < n) { if (j < w) a; else b; j = j + 1; }
//!
//! while (j < n && j < w) { a; j = j + 1; }  while (j < n) { b; j = j + 1; }
//! ```
//!
//! Legal because the counter moves one way and is proven not to wrap, so the answer changes at most once.

use super::guard::Guard;
use super::invariants;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::LARGEST_LOOP;
use crate::optimize::normal;
use crate::optimize::tree::{Jump, Scalar, all, each_statement};
use crate::source::Span;
use crate::typed::*;

/// A test of a counter against a fixed limit, as it comes out in the first rounds.
#[derive(PartialEq)]
struct Border {
    counter: Scalar,
    /// What is added to the counter, which is proven not to wrap.
    offset: i32,
    comparison: Comparison,
    limit: Polynomial,
}

impl Border {
    /// The same test, of the counter alone. A limit that would wrap is cut off where that changes no answer.
    fn test(&self, context: &mut Context<'_>, out: &mut Block) -> Expr {
        use Comparison::{Greater, GreaterEqual, Less, LessEqual};
        let (comparison, shift) = match (self.comparison, self.offset.signum()) {
            (_, 0) => return self.counter.get().compare(self.comparison, self.limit.to_expr()),
            (LessEqual, 1) => (Less, 1),
            (Greater, 1) => (GreaterEqual, 1),
            (Less, -1) => (LessEqual, -1),
            (GreaterEqual, -1) => (Greater, -1),
            (comparison, _) => (comparison, 0),
        };
        let exact = self.limit.to_long() + Expr::long(shift - i64::from(self.offset));
        let limit = normal::folded(
            context,
            exact.max(Expr::long(i32::MIN.into())).min(Expr::long(i32::MAX.into())).to(Type::Int),
        );
        let limit = if limit.is_atom() { limit } else { context.bind("border", limit, out).get() };
        self.counter.get().compare(comparison, limit)
    }
}

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, repeated, span| {
        let parts = split(context, repeated, span, &mut { LARGEST_LOOP })
            .or_else(|| at_element(context, repeated, span))?;
        context.done(span, "split this loop where a test of its counter changes its answer");
        Some(parts)
    });
}

/// Splits at a border such as `w < weight[i]`, which a guard loads first.
fn at_element(context: &mut Context<'_>, repeated: &Loop, span: Span) -> Option<Block> {
    let ranks_element = |expr: &Expr| {
        let sides = expr.comparison().filter(|(comparison, ..)| !comparison.is_equality());
        sides.is_some_and(|(_, left, right)| {
            [left, right].iter().filter(|it| it.any(|part| part.element().is_some())).count() == 1
        })
    };
    if !repeated.is_innermost() || !repeated.body.any(ranks_element) || repeated.any(Expr::is_call) {
        return None;
    }
    let (mut copy, mut guard) = (repeated.clone(), Guard::new(context));
    (invariants::extract(context, &mut copy, &mut guard) > 0).then_some(())?;
    let parts = split(context, &copy, span, &mut { LARGEST_LOOP })?;
    Some(guard.choose(parts, vec![Stmt::looping(repeated.clone().left_as_written()).at(span)]))
}

fn split(context: &mut Context<'_>, repeated: &Loop, span: Span, budget: &mut usize) -> Option<Block> {
    let is_plain = repeated.is_innermost() && repeated.condition.is_silent() && !repeated.any(Expr::is_call);
    if !is_plain || Jump::Break.leaves(&repeated.body) || repeated.holds(StmtKind::is_declaration) {
        return None;
    }
    let (effects, induction) = (context.effects.clone(), Induction::of(repeated, &context.effects));
    let mut found = None;
    // Only in `j < n || carry > 0` is a test of the condition a border: elsewhere it ends the loop.
    let has_choice = matches!(repeated.condition.kind, ExprKind::Logical(Logical::Or, ..));
    let condition = if has_choice { repeated.condition.clone() } else { Expr::boolean(true) };
    let mut rounds = Loop { condition, ..repeated.clone() };
    Runner::new(&effects, |whole, values| {
        whole.visit(&mut |expr| found = found.take().or_else(|| border(expr, values, &induction, repeated)))
    })
    .round(&mut rounds);
    let (border, _) = found.filter(|_| has_choice || context.cost().is_long(repeated, &induction))?;
    *budget = budget.checked_sub(repeated.size())?;

    let mut parts = Vec::new();
    let early = border.test(context, &mut parts);
    for is_before in [true, false] {
        let mut part = rounds.clone();
        Runner::new(&effects, |whole, values| {
            whole.rewrite(&mut |expr| {
                if let Some((_, holds_before)) =
                    self::border(expr, values, &induction, repeated).filter(|(same, _)| *same == border)
                {
                    *expr = Expr::boolean(holds_before == is_before);
                }
            });
        })
        .round(&mut part);
        let own =
            if has_choice { normal::folded(context, part.condition) } else { repeated.condition.clone() };
        part.condition =
            if is_before { all([early.clone()].into_iter().chain(own.conjuncts())) } else { own };
        let constant_limit = early.comparison().and_then(|(.., limit)| limit.constant());
        part.hints.most_rounds = match constant_limit {
            // A counter that rises to a constant has seldom started below zero.
            Some(limit @ 0..) if is_before && border.comparison.holds(0, 1) => Some(limit as u32 + 1),
            _ => repeated.hints.most_rounds,
        };
        normal::tidy(context, &mut part.body);
        let loops = split(context, &part, span, budget).unwrap_or_else(|| vec![Stmt::looping(part).at(span)]);
        // With its border gone, the condition no longer tells whether the loop ended before it.
        parts.extend(if has_choice && !is_before { vec![Stmt::when(!early.clone(), loops)] } else { loops });
    }
    Some(parts)
}

/// The border that a comparison tests, and whether the comparison holds before it.
fn border(expr: &Expr, values: &Values, induction: &Induction, repeated: &Loop) -> Option<(Border, bool)> {
    let (comparison, left, right) = expr
        .comparison()
        .filter(|(comparison, left, _)| !comparison.is_equality() && left.ty == Type::Int)?;
    let (comparison, moving, limit) = if induction.is_invariant(&values.of(right)?) {
        (comparison, left, right)
    } else {
        (comparison.mirrored(), right, left)
    };
    let (limit, (variable_part, offset)) = (values.of(limit)?, values.of(moving)?.split());
    let (&counter, stride) = induction
        .strides
        .iter()
        .find(|(counter, _)| counter.ty == Type::Int && Polynomial::variable(**counter) == variable_part)?;
    if offset != 0 && !is_exact_offset(moving, counter, repeated) {
        return None;
    }
    let rises = stride.as_constant().filter(|&stride| stride != 0)? > 0;
    let holds_before = matches!(comparison, Comparison::Less | Comparison::LessEqual) == rises;
    let comparison = if holds_before { comparison } else { comparison.opposite() };
    (induction.is_invariant(&limit) && never_wraps(repeated, counter))
        .then_some((Border { counter, offset, comparison, limit }, holds_before))
}

/// Whether a value is the counter with a constant added without wrapping, or a variable that is only given such sums.
fn is_exact_offset(value: &Expr, counter: Scalar, repeated: &Loop) -> bool {
    let is_given_sums = |variable: Scalar| {
        variable != counter && all_assignments(repeated, variable, |value| is_exact_step(value, counter))
    };
    is_exact_step(value, counter) || value.scalar().is_some_and(is_given_sums)
}

fn never_wraps(repeated: &Loop, counter: Scalar) -> bool {
    repeated.step.is_empty() && all_assignments(repeated, counter, |value| is_exact_step(value, counter))
}

fn is_exact_step(value: &Expr, counter: Scalar) -> bool {
    match &value.kind {
        ExprKind::Primitive(Primitive::Exact(Arithmetic::Add), both) => {
            both[0].scalar() == Some(counter) && both[1].constant().is_some_and(|step| step.abs() < 1 << 16)
        }
        _ => false,
    }
}

fn all_assignments(repeated: &Loop, variable: Scalar, test: impl Fn(&Expr) -> bool) -> bool {
    let mut holds = true;
    each_statement(&repeated.body, &mut |statement| {
        holds &=
            statement.scalar_assignment().is_none_or(|(target, value)| target != variable || test(value));
    });
    holds
}
