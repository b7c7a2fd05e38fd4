//! Recognises a *reduction*: a variable that only collects a sum, a minimum or a maximum.
//!
//! Wrapping addition, minimum and maximum are associative and commutative, so the terms of a reduction may be
//! taken in any order and grouping.

use crate::optimize::tree::{Scalar, each_statement};
use crate::typed::*;

/// The reduction that the code performs on the variable, if it has no other use for it.
pub fn reduction(code: &[Stmt], variable: Scalar) -> Option<Reduction> {
    let kinds = [Reduction::Sum, Reduction::Min, Reduction::Max];
    kinds.into_iter().find(|&kind| variable.ty.is_word() && only_accumulates(code, variable.id, kind))
}

fn only_accumulates(code: &[Stmt], id: VarId, kind: Reduction) -> bool {
    let mut holds = true;
    each_statement(code, &mut |statement| match statement.scalar_assignment() {
        Some((target, value)) if target.id == id => holds &= accumulates(value, id, kind),
        _ => statement.parts(&mut |part| holds &= !matches!(part, Part::Expr(expr) if expr.mentions(id))),
    });
    holds
}

/// Whether the value is the variable, combined with terms that do not depend on it.
fn accumulates(value: &Expr, id: VarId, kind: Reduction) -> bool {
    let onto = |old: &Expr, term: &Expr| !term.mentions(id) && accumulates(old, id, kind);
    match (kind, &value.kind, value.operation()) {
        (_, ExprKind::Conditional(condition, yes, no), _) => {
            onto(yes, condition) && accumulates(no, id, kind)
        }
        (Reduction::Sum, _, Some((Arithmetic::Add, left, right))) => onto(left, right) || onto(right, left),
        (Reduction::Sum, _, Some((Arithmetic::Subtract, left, right))) => onto(left, right),
        (Reduction::Min, ExprKind::Primitive(Primitive::Min, both), _)
        | (Reduction::Max, ExprKind::Primitive(Primitive::Max, both), _) => {
            onto(&both[0], &both[1]) || onto(&both[1], &both[0])
        }
        _ => value.variable() == Some(id),
    }
}

/// `sum = (sum + term) % modulus`, which is a reduction too while nothing in it is negative or wraps.
pub struct ModularSum {
    pub term: Expr,
    pub modulus: Expr,
}

impl ModularSum {
    pub fn of(sum: Scalar, value: &Expr) -> Option<ModularSum> {
        let (Arithmetic::Remainder, dividend, modulus) = value.operation()? else { return None };
        let adds = sum.ty == Type::Int
            && !dividend.any(is_choice_on(sum.id))
            && accumulates(dividend, sum.id, Reduction::Sum);
        if !adds || modulus.mentions(sum.id) {
            return None;
        }
        let mut term = dividend.clone().speculated();
        term.rewrite(&mut |part| {
            if part.scalar() == Some(sum) {
                *part = Expr::int(0);
            }
        });
        Some(ModularSum { term, modulus: modulus.clone() })
    }
}

fn is_choice_on(id: VarId) -> impl Fn(&Expr) -> bool {
    move |expr| matches!(expr.kind, ExprKind::Conditional(..)) && expr.mentions(id)
}
