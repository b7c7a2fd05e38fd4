//! Recognises `a - a / b * b`, which is how C- spells a remainder.
//!
//! Legal because the two are equal even where they wrap, and `a` and `b` have no effects. The first mention of
//! each is the one kept, and the division keeps its position, so every fault is blamed where it was.

use crate::optimize::pass::Pass;
use crate::typed::*;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_expression(|pass, expr| {
        if let Some(remainder) = remainder(expr) {
            pass.done(expr.span, "computed this as a remainder");
            *expr = remainder;
        }
    });
}

fn remainder(expr: &Expr) -> Option<Expr> {
    let ExprKind::Arithmetic(Arithmetic::Subtract, whole, product) = &expr.kind else { return None };
    let ExprKind::Arithmetic(Arithmetic::Multiply, left, right) = &product.kind else { return None };
    let divisor_of = |quotient: &Expr, factor: &Expr| match quotient.division()? {
        (Arithmetic::Divide, dividend, divisor) if dividend.same_as(whole) && divisor.same_as(factor) => {
            Some(divisor.clone())
        }
        _ => None,
    };
    let (divisor, span) = match divisor_of(left, right) {
        Some(divisor) => (divisor, left.span),
        None => divisor_of(right, left).map(|_| (left.as_ref().clone(), right.span))?,
    };
    Some(Expr { span, ..whole.as_ref().clone().arithmetic(Arithmetic::Remainder, divisor) })
}
