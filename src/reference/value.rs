//! The interpreter's numbers and their arithmetic.

use std::cmp::Ordering;
use std::fmt;

use super::model::{Operator, Type};

/// A `bool` or a `char` is held as the `int` that it promotes to.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Int(i32),
    Uint(u32),
    Float(f32),
}

impl Value {
    pub fn ty(self) -> Type {
        match self {
            Value::Int(_) => Type::Int,
            Value::Uint(_) => Type::Uint,
            Value::Float(_) => Type::Float,
        }
    }

    /// The mathematical value, a float being truncated and saturated to an `int` first.
    pub fn integer(self) -> i64 {
        match self {
            Value::Int(value) => value.into(),
            Value::Uint(value) => value.into(),
            Value::Float(value) => (value as i32).into(),
        }
    }

    /// The mathematical value.
    pub fn real(self) -> f64 {
        match self {
            Value::Float(value) => value.into(),
            _ => self.integer() as f64,
        }
    }

    fn float(self) -> f32 {
        match self {
            Value::Float(value) => value,
            _ => self.integer() as f32,
        }
    }

    pub fn convert(self, ty: Type) -> Value {
        match ty {
            Type::Float => Value::Float(self.float()),
            Type::Uint => Value::Uint(self.integer() as u32),
            Type::Char => Value::Int((self.integer() as i8).into()),
            Type::Bool => Value::from(self.integer() != 0),
            Type::Int | Type::Void => Value::Int(self.integer() as i32),
        }
    }

    /// As SysY prints it: a `float` as C's `%a`.
    pub fn exactly(self) -> String {
        let Value::Float(value) = self else { return self.to_string() };
        if !value.is_finite() {
            return self.to_string();
        }
        let bits = f64::from(value.abs()).to_bits();
        let sign = if value.is_sign_negative() { "-" } else { "" };
        let (leading, exponent) = if bits == 0 { (0, 0) } else { (1, (bits >> 52) as i64 - 1023) };
        let fraction = format!(".{:013x}", bits & ((1 << 52) - 1));
        format!("{sign}0x{leading}{}p{exponent:+}", fraction.trim_end_matches('0').trim_end_matches('.'))
    }

    pub fn negate(self) -> Value {
        match self {
            Value::Int(value) => Value::Int(value.wrapping_neg()),
            Value::Uint(value) => Value::Uint(value.wrapping_neg()),
            Value::Float(value) => Value::Float(-value),
        }
    }

    /// Applies an arithmetic operator or a comparison. `None` is an integer division by zero.
    pub fn apply(self, operator: Operator, other: Value) -> Option<Value> {
        let ty = self.ty().common(other.ty());
        if ty == Type::Float {
            let (left, right) = (self.float(), other.float());
            return Some(match operator {
                Operator::Add => Value::Float(left + right),
                Operator::Subtract => Value::Float(left - right),
                Operator::Multiply => Value::Float(left * right),
                Operator::Divide => Value::Float(left / right),
                _ => holds(operator, left.partial_cmp(&right)).into(),
            });
        }
        let (left, right) = (self.convert(ty).integer(), other.convert(ty).integer());
        let wide = match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left.wrapping_mul(right),
            Operator::Divide => left.checked_div(right)?,
            Operator::Remainder => left.checked_rem(right)?,
            _ => return Some(holds(operator, Some(left.cmp(&right))).into()),
        };
        Some(Value::Int(wide as i32).convert(ty))
    }
}

fn holds(comparison: Operator, order: Option<Ordering>) -> bool {
    match comparison {
        Operator::Less => order.is_some_and(Ordering::is_lt),
        Operator::LessEqual => order.is_some_and(Ordering::is_le),
        Operator::Greater => order.is_some_and(Ordering::is_gt),
        Operator::GreaterEqual => order.is_some_and(Ordering::is_ge),
        Operator::Equal => order == Some(Ordering::Equal),
        Operator::NotEqual => order != Some(Ordering::Equal),
        _ => unreachable!("{comparison:?} is no comparison"),
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Value::Int(truth.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Value::Float(value) if value.is_nan() => write!(out, "nan"),
            Value::Float(value) => write!(out, "{:.6}", f64::from(value)),
            _ => write!(out, "{}", self.integer()),
        }
    }
}
