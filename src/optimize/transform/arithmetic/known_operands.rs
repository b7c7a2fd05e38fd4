//! Gives a division the cheapest form that the ranges of its operands allow.
//!
//! ```text
//! x % 1000     with x in 0..1999           x < 1000 ? x : x - 1000
//! x / 8        with x a multiple of 8      x >> 3
//! x / bit[i]   with only powers of two     x >> log2(bit[i]), rounded toward zero
//! x / d        with x >= 0 and d > 0       unsigned, with no test of d
//! ```
//!
//! Legal because each form equals the division for all values in those ranges.

use crate::optimize::analysis::ranges::{Range, Value};
use crate::optimize::context::Context;
use crate::optimize::transformation::Transformation;
use crate::typed::*;

/// A shift names its operands several times.
const LARGEST_REPEATED: usize = 16;

#[derive(Clone, Copy)]
pub struct Operands {
    pub dividend: Value,
    pub divisor: Value,
}

pub fn simplify(context: &mut Context<'_>, expr: &mut Expr, known: Operands) {
    let shifted = context.is_enabled(Transformation::ShiftMultiples).then(|| as_shift(expr, known)).flatten();
    if shifted.is_some() {
        context.done_by(
            Transformation::ShiftMultiples,
            expr.span,
            "divided by a shift, since the divisor is a power of two",
        );
    }
    if let Some(simpler) = shifted.or_else(|| without_tests(expr, known)) {
        *expr = simpler.in_place_of(expr);
    }
}

fn without_tests(expr: &Expr, Operands { dividend, divisor }: Operands) -> Option<Expr> {
    let division = expr.division()?;
    let (left, right) = (division.dividend.clone(), division.divisor.clone());
    let (is_remainder, least) = (division.operator == Arithmetic::Remainder, divisor.range.least);
    let is_natural = dividend.range.least >= 0 && least >= 1;
    let is_near = expr.ty == Type::Int
        && least <= 1 << 30
        && dividend.range.is_within(Range::new(1 - 2 * least, 2 * least - 1));
    let is_shift = right.constant().is_some_and(|number| number.count_ones() == 1);
    if is_remainder && dividend.range.is_within(Range::new(1 - least, least - 1)) && right.is_silent() {
        Some(left)
    } else if is_remainder && is_natural && dividend.range.most < 2 * least && !is_shift {
        Some(left.primitive(Primitive::Wrap, right))
    } else if is_remainder
        && is_near
        && !is_natural
        && !is_shift
        && right.constant().is_some()
        && expr.size() <= LARGEST_REPEATED
    {
        let (above, below) =
            (left.clone().at_least(right.clone()), left.clone().below(Expr::integer(1 - least, expr.ty)));
        Some(above.select(left.clone() - right.clone(), below.select(left.clone() + right, left)))
    } else if is_natural {
        Some(left.primitive(Primitive::Natural(division.operator), right))
    } else {
        (least >= 1 && right.constant().is_none()).then(|| left.exact(division.operator, right))
    }
}

fn as_shift(expr: &Expr, known: Operands) -> Option<Expr> {
    let division = expr.division().filter(|_| expr.ty == Type::Int && known.divisor.is_single_bit)?;
    let (dividend, divisor) = (|| division.dividend.clone(), || division.divisor.clone());
    if let Some(power) = division.divisor.constant() {
        let leaves_nothing = power > 1
            && known.dividend.twos >= power.trailing_zeros()
            && division.operator == Arithmetic::Divide;
        return leaves_nothing
            .then(|| dividend().primitive(Primitive::ShiftRight, Expr::int(power.trailing_zeros() as i32)));
    }
    // The divisor is now evaluated first.
    if expr.size() > LARGEST_REPEATED
        || !(division.dividend.is_silent() || division.divisor.is_silent() || known.divisor.range.least >= 1)
    {
        return None;
    }
    let below = || divisor() - Expr::int(1);
    let rounded = match known.dividend.range.least {
        0.. => dividend(),
        _ => dividend() + (dividend().primitive(Primitive::ShiftRight, Expr::int(31)) & below()),
    };
    let logarithm = (Expr::int(31) - divisor().unary(Primitive::LeadingZeros, Type::Int)) & Expr::int(31);
    let fast = match division.operator {
        Arithmetic::Divide => rounded.primitive(Primitive::ShiftRight, logarithm),
        _ => dividend() - (rounded & (Expr::int(0) - divisor())),
    };
    Some(if known.divisor.range.least >= 1 {
        fast
    } else {
        divisor().at_least(Expr::int(1)).likely().choose(fast, expr.clone())
    })
}
