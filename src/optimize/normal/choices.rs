//! The normal form of a choice between two values.
//!
//! ```text
//! c ? false : d                     becomes    !c && d
//! c ? (d ? x : y) : y                          c && d ? x : y
//! x < y ? x : y                                min(x, y)
//! open && x > best ? x : best                  open ? max(x, best) : best
//! ```
//!
//! Legal because each operand is still evaluated, or repeats one that just was.

use super::fold::Folder;
use crate::typed::*;

pub fn simpler(folder: &mut Folder<'_>, condition: &Expr, yes: &Expr, no: &Expr) -> Option<Expr> {
    if let Some(truth) = condition.constant() {
        return Some(if truth != 0 { yes } else { no }.clone());
    }
    if yes.is_atom() && yes.same_as(no) && condition.is_silent() {
        return Some(yes.clone());
    }
    if condition.is_likely() {
        return None;
    }
    if let ExprKind::Conditional(second, inner_yes, inner_no) = &yes.kind
        && no.is_atom()
        && inner_no.same_as(no)
        && !second.is_likely()
    {
        let both = condition.clone().and_then(second.as_ref().clone());
        return Some(both.choose(inner_yes.as_ref().clone(), no.clone()));
    }
    let test = || condition.clone();
    let simpler = match (yes.ty == Type::Bool, yes.constant(), no.constant()) {
        (true, Some(1), _) => test().or_else(no.clone()),
        (true, Some(_), _) => folder.negated(test()).and_then(no.clone()),
        (true, _, Some(0)) => test().and_then(yes.clone()),
        (true, _, Some(_)) => folder.negated(test()).or_else(yes.clone()),
        (false, Some(1), Some(0)) => test().to(yes.ty),
        (false, Some(0), Some(1)) => folder.negated(test()).to(yes.ty),
        _ => return extreme(folder, condition, yes, no),
    };
    Some(folder.folded(simpler))
}

fn extreme(folder: &Folder<'_>, condition: &Expr, yes: &Expr, no: &Expr) -> Option<Expr> {
    if let ExprKind::Logical(Logical::And, first, last) = &condition.kind {
        let inner = extreme(folder, last, yes, no).filter(|_| no.is_atom())?;
        return Some(first.as_ref().clone().choose(inner, no.clone()));
    }
    let (comparison, left, right) = condition.comparison().filter(|_| yes.ty.is_word())?;
    let left_is_smaller = match comparison {
        Comparison::Less | Comparison::LessEqual => true,
        Comparison::Greater | Comparison::GreaterEqual => false,
        Comparison::Equal | Comparison::NotEqual => return None,
    };
    let equal = |a, b| folder.definitions.are_equal(a, b);
    let takes_left = equal(left, yes) && equal(right, no);
    let kind = if takes_left == left_is_smaller { Primitive::Min } else { Primitive::Max };
    (takes_left || (equal(left, no) && equal(right, yes)))
        .then(|| left.clone().primitive(kind, right.clone()))
}
