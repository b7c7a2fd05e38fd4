//! Takes the remainder of a sum of two numbers that are probably remainders themselves by one subtraction.
//!
//! ```text
//! (a[i] + b) % m      becomes      t = a[i] + b; t < 2 * m ? (t < m ? t : t - m) : t % m
//! ```
//!
//! Legal because any other sum, compared without sign, takes the division as written.

use crate::optimize::context::Context;
use crate::optimize::tree::Division;
use crate::typed::*;

/// A smaller constant is more often a radix than a modulus.
const SMALLEST_MODULUS: i64 = 1 << 15;

pub fn looks_reduced(expr: &Expr) -> bool {
    let Some(Division { operator: Arithmetic::Remainder, dividend, divisor }) = expr.division() else {
        return false;
    };
    let is_modulus = divisor
        .constant()
        .map_or(divisor.is_atom(), |number| number >= SMALLEST_MODULUS && number.count_ones() > 1);
    let is_term = |term: &Expr| {
        term.is_atom()
            || term.element().is_some()
            || term.division().is_some_and(|it| it.divisor.same_as(divisor))
    };
    let is_sum = match dividend.operation() {
        Some((Arithmetic::Add, left, right)) => match left.operation() {
            Some((Arithmetic::Subtract, a, b)) if right.same_as(divisor) => is_term(a) && is_term(b),
            _ => is_term(left) && is_term(right),
        },
        _ => false,
    };
    expr.ty == Type::Int
        && is_modulus
        && is_sum
        && !matches!(expr.kind, ExprKind::Primitive(Primitive::Wrap, _))
}

/// For a remainder that [`looks_reduced`].
pub fn subtract_once(context: &mut Context<'_>, remainder: &mut Expr) {
    let Some(Division { dividend, divisor, .. }) = remainder.division() else { return };
    context.done(remainder.span, "took this remainder by a subtraction where that is enough");
    let sum = context.temporary("sum", Type::Int);
    let save = Expr::made(ExprKind::Assign(Place::whole(sum.id), Box::new(dividend.clone())), Type::Int);
    let limit = divisor.clone().max(Expr::int(0)).min(Expr::int(1 << 30)).to(Type::Uint) * Expr::uint(2);
    let as_written = sum.get().arithmetic(Arithmetic::Remainder, divisor.clone()).at(remainder.span);
    *remainder = save
        .to(Type::Uint)
        .below(limit)
        .likely()
        .choose(sum.get().primitive(Primitive::Wrap, divisor.clone()), as_written);
}
