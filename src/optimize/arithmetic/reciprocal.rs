//! Divides by a value that a loop does not change, with a multiplication and a shift.
//!
//! For `d > 0` let `s = 31 + ceil(log2 d)` and `m = 2^s / d + 1`. Legal because `t * m >> s` equals `t / d` for
//! all `0 <= t < 2^31` (Granlund and Montgomery, 1994), and any other dividend or divisor takes the division
//! as written.
//!
//! This leaves assignments inside expressions, so it runs after all that need their effects separated.

use crate::optimize::build::{Scalar, replace_loops};
use crate::optimize::pass::Pass;
use crate::typed::*;

/// Each one takes three registers.
const MOST_DIVISORS: usize = 4;

pub struct Reciprocal {
    divisor: Expr,
    /// Unsigned dividends below this may be multiplied: 2^31, or 0 if the divisor is not positive.
    limit: Scalar,
    multiplier: Scalar,
    shift: Scalar,
}

pub fn run(pass: &mut Pass<'_>) {
    pass.each_function(|pass, body| block(pass, body, &mut Vec::new()));
}

/// `known` holds the reciprocals that enclosing loops have prepared.
fn block(pass: &mut Pass<'_>, statements: &mut Block, known: &mut Vec<Reciprocal>) {
    replace_loops(statements, &mut |repeated, span| {
        let (mut out, enclosing) = (Vec::new(), known.len());
        for divisor in fixed_divisors(pass, repeated) {
            if known.len() < MOST_DIVISORS && !known.iter().any(|each| each.divisor.same_as(&divisor)) {
                pass.done(span, "replaced a division in this loop with a multiplication");
                known.push(Reciprocal::prepare(pass, divisor, &mut out));
            }
        }
        block(pass, &mut repeated.body, known);
        let mut multiply = |expr: &mut Expr| {
            let Some((.., divisor)) = expr.division().filter(|_| expr.ty == Type::Int) else { return };
            if let Some(reciprocal) = known.iter().find(|each| each.divisor.same_as(divisor)) {
                reciprocal.apply(pass, expr);
            }
        };
        outside_loops(&mut repeated.body, &mut multiply);
        known.truncate(enclosing);
        out.push(Stmt::looping(repeated.clone()).at(span));
        Some(out)
    });
}

fn fixed_divisors(pass: &Pass<'_>, repeated: &Loop) -> Vec<Expr> {
    // A loop that tests for divisibility seldom runs long enough to repay the preparation.
    if !repeated.any(Expr::has_variable_divisor) || tests_divisibility(repeated) {
        return Vec::new();
    }
    let (written, mut divisors) = (pass.effects.footprint(repeated).writes, Vec::new());
    in_hot_code(&repeated.body, &mut |expr| {
        let division = expr.division().filter(|_| expr.ty == Type::Int && expr.has_variable_divisor());
        divisors.extend(
            division.map(|(.., divisor)| divisor).filter(|divisor| divisor.is_fixed(&written)).cloned(),
        );
    });
    divisors
}

/// Whether a remainder decides at once if the loop goes on.
fn tests_divisibility(repeated: &Loop) -> bool {
    let exit = repeated
        .body
        .iter()
        .take(3)
        .position(|statement| holds(std::slice::from_ref(statement), &mut |kind| kind.is_jump()));
    repeated.condition.any(Expr::has_variable_divisor)
        || exit.is_some_and(|exit| repeated.body[..exit].any(Expr::has_variable_divisor))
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
    pub fn prepare(pass: &mut Pass<'_>, divisor: Expr, out: &mut Block) -> Reciprocal {
        let usable = divisor.clone().at_least(Expr::int(1));
        let limit = pass.bind(
            "limit",
            usable.select(Expr::integer(1 << 31, Type::Uint), Expr::zero(Type::Uint)),
            out,
        );
        let positive = pass.bind("divisor", divisor.clone().max(Expr::int(1)).to(Type::Long), out);
        let zeros = (positive.get() - Expr::long(1)).unary(Primitive::LeadingZeros, Type::Long);
        let shift = pass.bind("shift", Expr::long(31 + 64) - zeros, out);
        let power = Expr::long(1).primitive(Primitive::ShiftLeft, shift.get());
        let multiplier =
            pass.bind("multiplier", power.exact(Arithmetic::Divide, positive.get()) + Expr::long(1), out);
        Reciprocal { divisor, limit, multiplier, shift }
    }

    pub fn apply(&self, pass: &mut Pass<'_>, division: &mut Expr) {
        let ExprKind::Arithmetic(operator, dividend, _) = &mut division.kind else { return };
        let saved = pass.temporary("dividend", Type::Int);
        let save = Expr::made(ExprKind::Assign(Place::whole(saved.id), Box::new(dividend.take())), Type::Int);
        **dividend = saved.get();
        let product = saved.get().to(Type::Uint).to(Type::Long) * self.multiplier.get();
        let quotient = product.primitive(Primitive::ShiftRight, self.shift.get()).to(Type::Int);
        let fast = if *operator == Arithmetic::Divide {
            quotient
        } else {
            saved.get() - quotient * self.divisor.clone()
        };
        *division = save.to(Type::Uint).below(self.limit.get()).likely().choose(fast, division.take());
    }
}
