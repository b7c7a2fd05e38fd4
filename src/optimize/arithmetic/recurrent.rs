//! Shortens a division by a constant where the next round waits for the result, as a bignum's carry does.
//!
//! LLVM multiplies by a reciprocal too, but then mends the sign. A branch that nearly always finds the dividend
//! positive takes that off the chain. Legal because a [`Reciprocal`] is exact.

use super::reciprocal::Reciprocal;
use crate::optimize::analysis::recurrence::{is_slow_division, recurrent_divisions};
use crate::optimize::pass::Pass;
use crate::typed::*;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_loop(|pass, repeated, span| {
        let recurrent = repeated.is_innermost().then(|| recurrent_divisions(repeated))?;
        let mut out = Vec::new();
        repeated.body.rewrite(&mut |expr| {
            let Some((.., divisor)) = expr.division() else { return };
            let suits = expr.ty == Type::Int && divisor.constant() > Some(0) && is_slow_division(expr);
            if suits && recurrent.contains(&expr.span) {
                pass.done(span, "shortened a division that each round of this loop waits for");
                Reciprocal::prepare(pass, divisor.clone(), &mut out).apply(pass, expr);
            }
        });
        out.push(Stmt::looping(repeated.clone()).at(span));
        Some(out)
    });
}
