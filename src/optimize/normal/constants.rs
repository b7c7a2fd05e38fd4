//! Computes an operation whose operands are constants, exactly as the program would.

use crate::typed::*;

/// The number that a mathematical value wraps to in an integer type.
pub fn wrap(value: i64, ty: Type) -> i64 {
    let spare_bits = 64 - 8 * ty.bytes() as u32;
    match ty {
        Type::Bool => value & 1,
        _ if ty.is_signed() => value << spare_bits >> spare_bits,
        _ => (value.cast_unsigned() << spare_bits >> spare_bits).cast_signed(),
    }
}

pub fn evaluate(expr: &Expr) -> Option<Constant> {
    if expr.ty.is_floating() {
        // A NaN's bits would depend on the machine that compiles.
        return floating(expr)
            .filter(|number| !number.is_nan())
            .map(|number| Constant::Floating(number.into()));
    }
    integer(expr).map(|number| Constant::Integer(wrap(number, expr.ty)))
}

fn integer(expr: &Expr) -> Option<i64> {
    if let Some((operator, left, right)) = expr.operation() {
        let (left, right) = (left.constant()?, right.constant()?);
        return match operator {
            Arithmetic::Add => Some(left.wrapping_add(right)),
            Arithmetic::Subtract => Some(left.wrapping_sub(right)),
            Arithmetic::Multiply => Some(left.wrapping_mul(right)),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
        };
    }
    match &expr.kind {
        ExprKind::Negate(operand) => Some(operand.constant()?.wrapping_neg()),
        ExprKind::Not(operand) => Some(1 - operand.constant()?),
        ExprKind::Convert(operand) => operand.constant(),
        ExprKind::Compare(comparison, left, right) if left.ty.is_floating() => {
            Some(comparison.holds(float(left)?, float(right)?).into())
        }
        ExprKind::Compare(comparison, left, right) => {
            Some(comparison.holds(left.constant()?, right.constant()?).into())
        }
        ExprKind::Primitive(Primitive::Min, both) => Some(both[0].constant()?.min(both[1].constant()?)),
        ExprKind::Primitive(Primitive::Max, both) => Some(both[0].constant()?.max(both[1].constant()?)),
        ExprKind::Primitive(Primitive::Likely, operand) => operand[0].constant(),
        _ => None,
    }
}

fn floating(expr: &Expr) -> Option<f32> {
    match &expr.kind {
        _ if expr.ty != Type::Float => None,
        ExprKind::Negate(operand) => Some(-float(operand)?),
        ExprKind::Convert(operand) => Some(operand.constant()? as f32),
        ExprKind::Arithmetic(Arithmetic::Add, left, right) => Some(float(left)? + float(right)?),
        ExprKind::Arithmetic(Arithmetic::Subtract, left, right) => Some(float(left)? - float(right)?),
        ExprKind::Arithmetic(Arithmetic::Multiply, left, right) => Some(float(left)? * float(right)?),
        ExprKind::Arithmetic(Arithmetic::Divide, left, right) => Some(float(left)? / float(right)?),
        _ => None,
    }
}

fn float(expr: &Expr) -> Option<f32> {
    match expr.kind {
        ExprKind::Constant(Constant::Floating(number)) if expr.ty == Type::Float => Some(number as f32),
        _ => None,
    }
}
