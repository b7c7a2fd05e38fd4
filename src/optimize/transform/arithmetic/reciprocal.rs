//! Divides by a value that a loop does not change, with a multiplication and a shift.
//!
//! For `d > 0` let `s = 31 + ceil(log2 d)` and `m = 2^s / d + 1`. Legal because `t * m >> s` equals `t / d` for
//! all `0 <= t < 2^31` (Granlund and Montgomery, 1994), and any other dividend or divisor takes the division
//! as written.
//!
//! This leaves assignments inside expressions, so it runs after all that need their effects separated.

use crate::optimize::analysis::recurrence::is_slow_division;
use crate::optimize::context::Context;
use crate::optimize::tree::{Division, always_leaves, replace_loops};
use crate::typed::*;

/// Each one takes three registers.
const MOST_DIVISORS: usize = 4;

pub struct Reciprocal {
    divisor: Expr,
    /// Unsigned dividends below this may be multiplied: 2^31, or 0 if the divisor will not do.
    limit: Expr,
    multiplier: Expr,
    /// `None` for the upper half of a product of 128 bits, where not every positive divisor will do.
    shift: Option<Expr>,
}

pub fn run(context: &mut Context<'_>) {
    context.each_function(|context, body| block(context, body, &mut Vec::new()));
}

/// `known` holds the reciprocals that enclosing loops have prepared.
fn block(context: &mut Context<'_>, statements: &mut Block, known: &mut Vec<Reciprocal>) {
    replace_loops(statements, &mut |repeated, span| {
        let (mut out, enclosing) = (Vec::new(), known.len());
        for divisor in fixed_divisors(context, repeated) {
            if known.len() < MOST_DIVISORS && !known.iter().any(|each| each.divisor.same_as(&divisor)) {
                context.done(span, "replaced a division in this loop with a multiplication");
                known.push(Reciprocal::prepare(context, divisor, &mut out));
            }
        }
        block(context, &mut repeated.body, known);
        let mut multiply = |expr: &mut Expr| {
            let Some(Division { divisor, .. }) = expr.division().filter(|_| is_plain_division(expr)) else {
                return;
            };
            if let Some(reciprocal) = known.iter().find(|each| each.divisor.same_as(divisor)) {
                reciprocal.apply(context, expr);
            }
        };
        outside_loops(&mut repeated.body, &mut multiply);
        known.truncate(enclosing);
        out.push(Stmt::looping(repeated.clone()).at(span));
        Some(out)
    });
}

fn is_plain_division(expr: &Expr) -> bool {
    expr.ty == Type::Int && is_slow_division(expr) && !super::sums::looks_reduced(expr)
}

fn fixed_divisors(context: &Context<'_>, repeated: &Loop) -> Vec<Expr> {
    // A loop that tests for divisibility seldom runs long enough to repay the preparation.
    if !repeated.any(Expr::has_variable_divisor) || tests_divisibility(repeated) {
        return Vec::new();
    }
    let (written, mut divisors) = (context.effects.footprint(repeated).writes, Vec::new());
    in_hot_code(&repeated.body, &mut |expr| {
        let division = expr.division().filter(|_| is_plain_division(expr) && expr.has_variable_divisor());
        divisors.extend(
            division.map(|it| it.divisor.clone().speculated()).filter(|divisor| divisor.is_fixed(&written)),
        );
    });
    divisors
}

/// Whether a remainder decides at once if the loop goes on.
fn tests_divisibility(repeated: &Loop) -> bool {
    let mut exits =
        repeated.body.iter().filter_map(Stmt::as_branch).filter(|branch| always_leaves(branch.yes));
    repeated.condition.any(Expr::has_variable_divisor)
        || exits.any(|exit| exit.condition.any(Expr::has_variable_divisor))
}

/// Leaves out fallback loops.
fn in_hot_code<'a>(block: &'a [Stmt], each: &mut impl FnMut(&'a Expr)) {
    for statement in
        block.iter().filter(|each| !matches!(&each.kind, StmtKind::Loop(inner) if inner.hints.as_written))
    {
        statement.parts(&mut |part| match part {
            Part::Expr(expr) => expr.visit(each),
            Part::Block(inner) => in_hot_code(inner, each),
        });
    }
}

fn outside_loops(block: &mut [Stmt], each: &mut impl FnMut(&mut Expr)) {
    for statement in block.iter_mut().filter(|statement| !statement.kind.is_loop()) {
        statement.parts_mut(&mut |part| match part {
            Part::Expr(expr) => expr.rewrite(each),
            Part::Block(inner) => outside_loops(inner, each),
        });
    }
}

impl Reciprocal {
    fn prepare(context: &mut Context<'_>, divisor: Expr, out: &mut Block) -> Reciprocal {
        let usable = divisor.clone().at_least(Expr::int(1));
        let limit = context.bind(
            "limit",
            usable.select(Expr::integer(1 << 31, Type::Uint), Expr::zero(Type::Uint)),
            out,
        );
        let positive = context.bind("divisor", divisor.clone().max(Expr::int(1)).to(Type::Long), out);
        let zeros = (positive.get() - Expr::long(1)).unary(Primitive::LeadingZeros, Type::Long);
        let shift = context.bind("shift", Expr::long(31 + 64) - zeros, out);
        let power = Expr::long(1).primitive(Primitive::ShiftLeft, shift.get());
        let multiplier =
            context.bind("multiplier", power.exact(Arithmetic::Divide, positive.get()) + Expr::long(1), out);
        Reciprocal { divisor, limit: limit.get(), multiplier: multiplier.get(), shift: Some(shift.get()) }
    }

    /// For a divisor that changes, since a division of doubles is far quicker to start than one of integers. The
    /// multiplier is `2^64 / d`, too large by under one part in 2^39 and by 4: for `d <= 2^30` that adds less than
    /// `1 / d` to a quotient.
    pub fn in_doubles(divisor: &Expr) -> Reciprocal {
        let usable = (divisor.clone() - Expr::int(2)).to(Type::Uint).below(Expr::uint((1 << 30) - 1));
        let quarter = Expr::double(((1_u64 << 62) + (1 << 22)) as f64)
            .arithmetic(Arithmetic::Divide, divisor.clone().to(Type::Double));
        Reciprocal {
            divisor: divisor.clone(),
            limit: usable.select(Expr::uint(1 << 31), Expr::uint(0)),
            multiplier: (quarter.unary(Primitive::Truncate, Type::Long) + Expr::long(1)) * Expr::long(4),
            shift: None,
        }
    }

    /// For a positive `Int`.
    pub fn of_constant(divisor: i64) -> Reciprocal {
        let shift = 31 + 64 - i64::from((divisor - 1).leading_zeros());
        let (limit, multiplier) = (Expr::uint(1 << 31), Expr::long((1 << shift) / divisor + 1));
        Reciprocal {
            divisor: Expr::integer(divisor, Type::Int),
            limit,
            multiplier,
            shift: Some(Expr::long(shift)),
        }
    }

    pub fn apply(&self, context: &mut Context<'_>, division: &mut Expr) {
        let Some(Division { operator, dividend, .. }) = division.division() else { return };
        let saved = context.temporary("dividend", Type::Int);
        let save =
            Expr::made(ExprKind::Assign(Place::whole(saved.id), Box::new(dividend.clone())), Type::Int);
        let (wide, multiplier) = (saved.get().to(Type::Uint).to(Type::Long), self.multiplier.clone());
        let quotient = match self.shift.clone() {
            Some(shift) => (wide * multiplier).primitive(Primitive::ShiftRight, shift).to(Type::Int),
            None => wide.primitive(Primitive::MultiplyHigh, multiplier).to(Type::Int),
        };
        let fast = if operator == Arithmetic::Divide {
            quotient
        } else {
            saved.get() - quotient * self.divisor.clone()
        };
        let is_natural = matches!(division.kind, ExprKind::Primitive(Primitive::Natural(_), _));
        *division = if is_natural && self.shift.is_some() {
            Expr::made(ExprKind::Sequence(vec![save, fast]), Type::Int)
        } else {
            let as_written = saved.get().arithmetic(operator, self.divisor.clone()).at(division.span);
            save.to(Type::Uint).below(self.limit.clone()).likely().choose(fast, as_written)
        };
    }
}
