//! Computes expressions that depend on nothing but literals, exactly as the program would.

use crate::typed::{Arithmetic, Comparison, Constant, Expr, ExprKind, Logical, Type};

/// None if the expression reads a variable, has an effect or faults.
pub fn evaluate(expr: &Expr) -> Option<Constant> {
    let truth = |value: bool| Constant::Integer(value.into());
    Some(match &expr.kind {
        ExprKind::Constant(value) => *value,
        ExprKind::Convert(operand) => convert(evaluate(operand)?, expr.ty),
        ExprKind::Negate(operand) => match evaluate(operand)? {
            Constant::Integer(value) => convert(Constant::Integer(-value), expr.ty),
            Constant::Floating(value) => Constant::Floating(-value),
        },
        ExprKind::Not(operand) => truth(!holds(operand)?),
        ExprKind::Logical(Logical::And, left, right) => truth(holds(left)? && holds(right)?),
        ExprKind::Logical(Logical::Or, left, right) => truth(holds(left)? || holds(right)?),
        ExprKind::Conditional(condition, first, second) => {
            evaluate(if holds(condition)? { first } else { second })?
        }
        ExprKind::Arithmetic(operator, left, right) => {
            convert(arithmetic(*operator, evaluate(left)?, evaluate(right)?)?, expr.ty)
        }
        ExprKind::Compare(operator, left, right) => {
            truth(compare(*operator, evaluate(left)?, evaluate(right)?))
        }
        _ => return None,
    })
}

/// The first part of an expression that keeps it from being computed.
pub fn obstacle(expr: &Expr) -> &Expr {
    let mut first = None;
    expr.operands(&mut |operand| first = first.or_else(|| evaluate(operand).is_none().then_some(operand)));
    first.map_or(expr, obstacle)
}

/// Whether a variable holds this value without being given it. A negative zero differs.
pub fn is_zero(value: Constant) -> bool {
    match value {
        Constant::Integer(value) => value == 0,
        Constant::Floating(value) => value.to_bits() == 0,
    }
}

/// The value of a constant `Bool`.
pub fn holds(condition: &Expr) -> Option<bool> {
    Some(evaluate(condition)? != Constant::Integer(0))
}

pub fn convert(value: Constant, ty: Type) -> Constant {
    match (value, ty) {
        (Constant::Integer(value), Type::Float) => Constant::Floating((value as f32).into()),
        (Constant::Integer(value), Type::Char) => Constant::Integer((value as i8).into()),
        (Constant::Integer(value), Type::Uint) => Constant::Integer((value as u32).into()),
        (Constant::Integer(value), _) => Constant::Integer((value as i32).into()),
        (Constant::Floating(value), Type::Float) => Constant::Floating((value as f32).into()),
        (Constant::Floating(value), _) => Constant::Integer((value as i32).into()),
    }
}

/// Works in a wider type. Rounding a `Float` result afterwards gives the same as computing it directly.
fn arithmetic(operator: Arithmetic, left: Constant, right: Constant) -> Option<Constant> {
    match (left, right) {
        (Constant::Integer(left), Constant::Integer(right)) => Some(Constant::Integer(match operator {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left.wrapping_mul(right),
            Arithmetic::Divide => left.checked_div(right)?,
            Arithmetic::Remainder => left.checked_rem(right)?,
        })),
        (Constant::Floating(left), Constant::Floating(right)) => Some(Constant::Floating(match operator {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Remainder => return None,
        })),
        _ => None,
    }
}

fn compare(operator: Comparison, left: Constant, right: Constant) -> bool {
    // Every value of the source languages is exact as an `f64`.
    let [left, right] = [left, right].map(|value| match value {
        Constant::Integer(value) => value as f64,
        Constant::Floating(value) => value,
    });
    operator.holds(left, right)
}
