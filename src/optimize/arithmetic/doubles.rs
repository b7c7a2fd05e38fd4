//! Divides through doubles in a loop that could then be vectorised: no processor divides vectors of integers.
//!
//! The divisor `d` is positive and fixed, and `r` is `1 / d` made larger by one part in 2^40. Legal because,
//! with three roundings of 2^-53 each, `|t| * r` is no less than `|t| / d` and exceeds it by less than
//! `2^31 / d * 2^-39`, which is under `1 / d`: so both have the same integer part.

use crate::optimize::build::Scalar;
use crate::optimize::loops::fast::{Site, each_fast_loop};
use crate::optimize::loops::vector;
use crate::optimize::pass::Pass;
use crate::typed::*;

const JUST_OVER_ONE: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, divide);
}

fn divide(pass: &mut Pass<'_>, site: &mut Site) {
    let written = pass.effects.footprint(&site.repeated).writes;
    let suits = |expr: &Expr| {
        expr.ty == Type::Int && expr.division().is_some_and(|(.., divisor)| divisor.is_fixed(&written))
    };
    if site.repeated.any(|expr| expr.has_variable_divisor() && !suits(expr))
        || !vector::is_candidate(pass, site)
    {
        return;
    }
    let mut reciprocals: Vec<(Expr, Scalar)> = Vec::new();
    site.repeated.rewrite(&mut |expr| {
        let Some((operator, dividend, divisor)) = expr.division().filter(|_| expr.has_variable_divisor())
        else {
            return;
        };
        let reciprocal =
            reciprocals.iter().find(|(known, _)| known.same_as(divisor)).map(|&(_, reciprocal)| reciprocal);
        let reciprocal = reciprocal.unwrap_or_else(|| {
            site.guard.require(divisor.clone().at_least(Expr::int(1)));
            let over_one = Expr::made(ExprKind::Constant(Constant::Floating(JUST_OVER_ONE)), Type::Double);
            let value = over_one.arithmetic(Arithmetic::Divide, divisor.clone().to(Type::Double));
            let reciprocal = site.guard.bind(pass, "reciprocal", value);
            reciprocals.push((divisor.clone(), reciprocal));
            reciprocal
        });
        pass.done(site.fast.span, "divided through doubles, so that this loop can be vectorised");
        let quotient =
            (dividend.clone().to(Type::Double) * reciprocal.get()).unary(Primitive::Truncate, Type::Int);
        *expr = match operator {
            Arithmetic::Divide => quotient,
            _ => dividend.clone() - quotient * divisor.clone(),
        };
    });
}
