//! Divides through doubles in a loop that could then be vectorised: no processor divides vectors of integers.
//!
//! For `d > 0`, the exact `|t| / d` is a whole number or at least `1 / d` below the next one. Legal because the
//! double that stands for it is not below that whole number, and is off by less than `1 / d`:
//!
//! - A quotient of doubles is exact where it is whole, and otherwise off by at most `2^31 / d * 2^-53`.
//! - A fixed divisor's reciprocal is made larger by one part in 2^40. After three roundings of 2^-53 each, the
//!   product is too large, by less than `2^31 / d * 2^-39`.

use crate::optimize::analysis::motion::Motion;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::loops::fast::{Site, each_fast_loop};
use crate::optimize::loops::guard::reach;
use crate::optimize::loops::vector;
use crate::optimize::pass::Pass;
use crate::typed::*;

/// A remainder names its operands twice, so nested ones would double in size at each level.
const LARGEST_DIVISION: usize = 200;
const JUST_OVER_ONE: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, divide);
}

fn divide(pass: &mut Pass<'_>, site: &mut Site) {
    if !site.repeated.any(Expr::has_variable_divisor)
        || !vector::is_candidate(pass, &site.fast, &mut site.repeated)
    {
        return;
    }
    let (effects, mut converted) = (pass.effects.clone(), site.repeated.clone());
    let motion = Motion::of(&mut converted, &effects);
    let guard_length = site.guard.code.len();
    let mut convert = |expr: &mut Expr, values: &Values| {
        let (operator, dividend, divisor) =
            expr.division().filter(|_| expr.has_variable_divisor() && is_convertible(expr))?;
        let line = motion.line(values.of(divisor)?)?;
        let [down, up] = reach(line.stride.to_long(), site.fast.count.get());
        site.guard.require((line.start.to_long() + down).at_least(Expr::long(1)));
        site.guard.require((line.start.to_long() + up).below(Expr::long(1 << 31)));
        let quotient = if line.is_still() {
            let over_one = Expr::made(ExprKind::Constant(Constant::Floating(JUST_OVER_ONE)), Type::Double);
            let reciprocal = over_one.arithmetic(Arithmetic::Divide, line.start.to_expr().to(Type::Double));
            dividend.clone().to(Type::Double) * site.guard.bind(pass, "reciprocal", reciprocal).get()
        } else {
            quotient(dividend, divisor)
        };
        *expr = finish(operator, quotient, dividend, divisor);
        Some(())
    };
    Runner::new(&effects, |whole, values| whole.rewrite(&mut |expr| _ = convert(expr, values)))
        .round(&mut converted);
    if converted.any(Expr::has_variable_divisor) {
        site.guard.code.truncate(guard_length);
    } else {
        site.repeated = converted;
        pass.done(site.fast.span, "divided through doubles, so that this loop can be vectorised");
    }
}

pub fn is_convertible(division: &Expr) -> bool {
    division.ty == Type::Int && division.size() <= LARGEST_DIVISION
}

/// An `Int` division or remainder that cannot fault, and is right if the divisor is positive.
pub fn without_fault(operator: Arithmetic, dividend: &Expr, divisor: &Expr) -> Expr {
    let positive = divisor.clone().max(Expr::int(1));
    finish(operator, quotient(dividend, &positive), dividend, &positive)
}

fn quotient(dividend: &Expr, divisor: &Expr) -> Expr {
    dividend.clone().to(Type::Double).arithmetic(Arithmetic::Divide, divisor.clone().to(Type::Double))
}

fn finish(operator: Arithmetic, quotient: Expr, dividend: &Expr, divisor: &Expr) -> Expr {
    let quotient = quotient.unary(Primitive::Truncate, Type::Int);
    if operator == Arithmetic::Divide { quotient } else { dividend.clone() - quotient * divisor.clone() }
}
