//! Gives an expression its normal form, once its operands have theirs.
//!
//! ```text
//! 1 + (n - 3)          becomes    n + -2
//! 0 < x                           x > 0
//! a - a / b * b                   a % b
//! (i < n) * (k == 0) != 0         i < n && k == 0
//! ```
//!
//! Legal because each rule is an identity of wrapping arithmetic, and neither drops nor reorders an operand that
//! could fault.

use super::choices;
use super::constants::{self, wrap};
use super::definitions::Definitions;
use crate::source::Span;
use crate::typed::*;

pub struct Folder<'a> {
    pub definitions: &'a Definitions,
    /// Where remainders were recognised, or `None` if none are to be.
    pub remainders: Option<&'a mut Vec<Span>>,
}

impl Folder<'_> {
    pub fn fold(&mut self, expr: &mut Expr) {
        order_operands(expr);
        if let Some(simpler) = self.simpler(expr) {
            *expr = simpler.in_place_of(expr);
        }
    }

    pub fn folded(&mut self, mut expr: Expr) -> Expr {
        self.fold(&mut expr);
        expr
    }

    fn simpler(&mut self, expr: &Expr) -> Option<Expr> {
        if let Some(value) = constants::evaluate(expr) {
            return Some(Expr::made(ExprKind::Constant(value), expr.ty));
        }
        match &expr.kind {
            ExprKind::Arithmetic(operator, left, right) if expr.ty.is_word() => {
                self.arithmetic(*operator, left, right)
            }
            ExprKind::Compare(comparison, left, right) => self.comparison(*comparison, left, right),
            ExprKind::Not(operand) => self.negation(operand),
            ExprKind::Logical(operator, left, right) => logical(*operator, left, right),
            ExprKind::Conditional(condition, yes, no) => choices::simpler(self, condition, yes, no),
            _ => None,
        }
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: &Expr, right: &Expr) -> Option<Expr> {
        use Arithmetic::{Add, Divide, Multiply, Subtract};
        let number = |value: i64| Expr::integer(wrap(value, left.ty), left.ty);
        match (operator, right.constant()) {
            (Add | Subtract, Some(0)) | (Multiply | Divide, Some(1)) => Some(left.clone()),
            (Multiply, Some(0)) if left.is_silent() => Some(number(0)),
            (Subtract, Some(value)) if left.ty.is_signed() => {
                Some(self.folded(left.clone() + number(-value)))
            }
            (Add | Multiply, Some(outer)) => {
                let ExprKind::Arithmetic(inner_operator, operand, inner) = &left.kind else { return None };
                let inner = inner.constant().filter(|_| *inner_operator == operator)?;
                let both = if operator == Add { inner + outer } else { inner.wrapping_mul(outer) };
                Some(self.folded(operand.as_ref().clone().arithmetic(operator, number(both))))
            }
            (Add, None) if left.is_atom() && left.same_as(right) => Some(left.clone() * number(2)),
            (Subtract, None) => self.remainder(left, right),
            _ => None,
        }
    }

    /// `whole % d`, if `product` is `whole / d * d`. The division keeps its position, so a fault is blamed where
    /// it was.
    fn remainder(&mut self, whole: &Expr, product: &Expr) -> Option<Expr> {
        let (Arithmetic::Multiply, left, right) = self.definitions.resolve(product).operation()? else {
            return None;
        };
        let divides = |quotient: &Expr, factor: &Expr| {
            let quotient = self.definitions.resolve(quotient);
            let division = quotient.division().filter(|division| division.operator == Arithmetic::Divide)?;
            let matches = self.definitions.are_equal(division.dividend, whole)
                && self.definitions.are_equal(division.divisor, factor);
            matches.then(|| (division.divisor.clone(), quotient.span))
        };
        let (divisor, span) =
            divides(left, right).or_else(|| divides(right, left).map(|(_, span)| (left.clone(), span)))?;
        self.remainders.as_mut()?.push(span);
        Some(whole.clone().arithmetic(Arithmetic::Remainder, divisor).at(span))
    }

    fn comparison(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Option<Expr> {
        if let Some(number) = right.constant() {
            return self.against_constant(
                left,
                &|value| comparison.holds(value, number),
                &|operand: &Expr| operand.clone().compare(comparison, right.clone()),
            );
        }
        let multiple =
            |whole: &Expr| (comparison.is_equality() && left.ty.is_word()).then(|| Expr::zero(whole.ty));
        let zero = multiple(left)?;
        // `n / 2 * 2 == n` evaluates `n` first too, inside its division.
        let remainder = self
            .remainder(left, right)
            .or_else(|| right.is_atom().then(|| self.remainder(right, left))?)?;
        Some(remainder.compare(comparison, zero))
    }

    /// A test of a value that is itself made from tests.
    fn against_constant(
        &mut self,
        value: &Expr,
        holds: &dyn Fn(i64) -> bool,
        test: &dyn Fn(&Expr) -> Expr,
    ) -> Option<Expr> {
        if let ExprKind::Conditional(condition, yes, no) = &value.kind
            && (yes.constant().is_some() || no.constant().is_some())
        {
            let (yes, no) = (self.folded(test(yes)), self.folded(test(no)));
            return Some(self.folded(condition.as_ref().clone().choose(yes, no)));
        }
        if let Some((truth, number)) = as_gated(value) {
            let when_true = self.folded(test(number));
            return Some(self.folded(truth.clone().choose(when_true, Expr::boolean(holds(0)))));
        }
        let (truth, most) = as_truth(value)?;
        let when_true = Some(holds(1)).filter(|&first| (2..=most).all(|value| holds(value) == first))?;
        Some(self.folded(truth.choose(Expr::boolean(when_true), Expr::boolean(holds(0)))))
    }

    pub fn negated(&mut self, condition: Expr) -> Expr {
        self.folded(!condition)
    }

    fn negation(&mut self, operand: &Expr) -> Option<Expr> {
        match &operand.kind {
            ExprKind::Not(inner) => Some(inner.as_ref().clone()),
            ExprKind::Compare(comparison, left, right) if !left.ty.is_floating() => Some(
                left.as_ref().clone().compare(comparison.opposite(), right.as_ref().clone()).at(operand.span),
            ),
            ExprKind::Logical(operator, left, right) => {
                let (left, right) =
                    (self.negated(left.as_ref().clone()), self.negated(right.as_ref().clone()));
                Some(if *operator == Logical::And { left.or_else(right) } else { left.and_then(right) })
            }
            _ => None,
        }
    }
}

/// The truth and the number of `(i < n) * going`.
fn as_gated(value: &Expr) -> Option<(&Expr, &Expr)> {
    let (Arithmetic::Multiply, left, right) = value.operation()? else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(gate, number)| match &gate.kind {
        ExprKind::Convert(truth) if truth.ty == Type::Bool && number.is_atom() => {
            Some((truth.as_ref(), number))
        }
        _ => None,
    })
}

/// For a number made by adding and multiplying truths: whether it is above zero, and the most that it can be.
fn as_truth(value: &Expr) -> Option<(Expr, i64)> {
    const LARGEST: i64 = 16;
    match (&value.kind, value.operation()) {
        _ if value.ty == Type::Bool => Some((value.clone(), 1)),
        (ExprKind::Convert(operand), _) if operand.ty == Type::Bool => as_truth(operand),
        (_, Some((operator @ (Arithmetic::Add | Arithmetic::Multiply), left, right))) => {
            let ((right, second), (left, first)) =
                (as_truth(right).filter(|(right, _)| right.is_silent())?, as_truth(left)?);
            let both = if operator == Arithmetic::Add {
                (left.or_else(right), first + second)
            } else {
                (left.and_then(right), first * second)
            };
            Some(both).filter(|(_, most)| *most <= LARGEST)
        }
        _ => None,
    }
}

fn logical(operator: Logical, left: &Expr, right: &Expr) -> Option<Expr> {
    let decisive = i64::from(operator == Logical::Or);
    match (left.constant(), right.constant()) {
        (Some(value), _) => Some(if value == decisive { left } else { right }.clone()),
        (_, Some(value)) if value != decisive => Some(left.clone()),
        (_, Some(_)) if left.is_silent() => Some(right.clone()),
        _ => None,
    }
}

/// Constants go last, and variables before them in the order of their declarations. Neither can fault.
fn order_operands(expr: &mut Expr) {
    let rank = |operand: &Expr| (matches!(operand.kind, ExprKind::Constant(_)), operand.variable());
    match &mut expr.kind {
        ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Multiply, left, right)
            if !expr.ty.is_floating() && rank(left) > rank(right) =>
        {
            std::mem::swap(left, right);
        }
        ExprKind::Compare(comparison, left, right) if rank(left).0 && !rank(right).0 => {
            *comparison = comparison.mirrored();
            std::mem::swap(left, right);
        }
        _ => {}
    }
}
