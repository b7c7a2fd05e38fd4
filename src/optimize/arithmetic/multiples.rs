//! After a test that `x % 2^k` is zero, divides `x` by `2^k` with a bare shift.
//!
//! A shift rounds down and a division toward zero, which normally takes three more instructions to mend.
//! Legal because a multiple needs no rounding, and `x` has not been assigned since the test.

use crate::optimize::pass::Pass;
use crate::typed::*;

/// A variable and a power of two that divides it.
type Multiple = (VarId, i64);

pub fn run(pass: &mut Pass<'_>) {
    pass.each_function(|pass, body| block(pass, body));
}

fn block(pass: &mut Pass<'_>, statements: &mut [Stmt]) {
    // An inlined helper leaves its result in a temporary just before the test.
    let mut previous = None;
    for statement in statements {
        statement.blocks_mut(&mut |inner| block(pass, inner));
        let (condition, yes, no) = match &mut statement.kind {
            StmtKind::If { arms, otherwise } if arms.len() == 1 => {
                let Arm { condition, body } = &mut arms[0];
                (&*condition, body, Some(otherwise))
            }
            StmtKind::Loop(repeated) => {
                previous = None;
                let Loop { condition, body, .. } = &mut **repeated;
                (&*condition, body, None)
            }
            _ => {
                previous = statement.assignment().and_then(|(place, value)| {
                    let multiple = remainder_of(value).filter(|&(id, _)| id != place.variable)?;
                    Some((place.variable, multiple))
                });
                continue;
            }
        };
        let previous = previous.take();
        let ExprKind::Compare(comparison, tested, zero) = &condition.kind else { continue };
        let saved = previous.filter(|&(id, _)| tested.variable() == Some(id)).map(|(_, multiple)| multiple);
        let Some(multiple) = remainder_of(tested).or(saved).filter(|_| zero.constant() == Some(0)) else {
            continue;
        };
        match (comparison, no) {
            (Comparison::Equal, _) => shift(pass, yes, multiple),
            (Comparison::NotEqual, Some(no)) => shift(pass, no, multiple),
            _ => {}
        }
    }
}

fn remainder_of(expr: &Expr) -> Option<Multiple> {
    let (Arithmetic::Remainder, dividend, divisor) = expr.division()? else { return None };
    let power = divisor.constant().filter(|&value| value > 1 && value.count_ones() == 1)?;
    dividend.variable().filter(|_| expr.ty == Type::Int).map(|id| (id, power))
}

fn shift(pass: &mut Pass<'_>, side: &mut [Stmt], (id, power): Multiple) {
    for statement in side.iter_mut().take_while(|statement| statement.assignment().is_some()) {
        statement.rewrite(&mut |expr| {
            if let Some((Arithmetic::Divide, dividend, divisor)) = expr.division()
                && (dividend.variable(), divisor.constant()) == (Some(id), Some(power))
            {
                pass.done(
                    expr.span,
                    format!("divided by a shift, since the value is a multiple of {power} here"),
                );
                *expr = dividend.clone().primitive(
                    Primitive::ShiftRight,
                    Expr::integer(power.trailing_zeros().into(), Type::Int),
                );
            }
        });
        if pass.effects.footprint(statement).writes.contains(&id) {
            break;
        }
    }
}
