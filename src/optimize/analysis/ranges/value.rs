//! What is known of one integer, and how arithmetic changes it.

use crate::typed::{Arithmetic, Type};

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub least: i64,
    pub most: i64,
}

impl Range {
    pub const ALL: Range = Range { least: i64::MIN / 2, most: i64::MAX / 2 };

    pub fn new(least: i64, most: i64) -> Range {
        Range { least, most }
    }

    pub fn only(value: i64) -> Range {
        Range::new(value, value)
    }

    /// Types of more than 32 bits, and floats, are not followed.
    pub fn of(ty: Type) -> Range {
        let bits = 8 * ty.bytes();
        match ty {
            Type::Bool => Range::new(0, 1),
            Type::Void | Type::Float | Type::Long | Type::Double => Range::ALL,
            _ if ty.is_signed() => Range::new(-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            _ => Range::new(0, (1 << bits) - 1),
        }
    }

    pub fn contains(self, value: i64) -> bool {
        (self.least..=self.most).contains(&value)
    }

    pub fn is_within(self, other: Range) -> bool {
        other.contains(self.least) && other.contains(self.most)
    }

    pub fn join(self, other: Range) -> Range {
        Range::new(self.least.min(other.least), self.most.max(other.most))
    }

    pub fn meet(self, other: Range) -> Option<Range> {
        Some(Range::new(self.least.max(other.least), self.most.min(other.most)))
            .filter(|met| met.least <= met.most)
    }

    /// The exact results, before any wrapping. A zero divisor gives none, since it faults.
    pub fn apply(self, operator: Arithmetic, right: Range) -> Range {
        match operator {
            Arithmetic::Add => self.at_corners(right, i64::saturating_add),
            Arithmetic::Subtract => self.at_corners(right, i64::saturating_sub),
            Arithmetic::Multiply => self.at_corners(right, i64::saturating_mul),
            Arithmetic::Divide => {
                let signs = [Range::new(Range::ALL.least, -1), Range::new(1, Range::ALL.most)];
                let divisors = signs.into_iter().filter_map(|sign| right.meet(sign));
                divisors
                    .map(|divisor| self.at_corners(divisor, i64::saturating_div))
                    .reduce(Range::join)
                    .unwrap_or(self)
            }
            Arithmetic::Remainder => {
                let largest = right.largest_remainder();
                Range::new(self.least.clamp(-largest, 0), self.most.clamp(0, largest))
            }
        }
    }

    fn largest_remainder(self) -> i64 {
        (self.least.saturating_abs().max(self.most.saturating_abs()) - 1).max(0)
    }

    /// For an operation that takes its extremes where both operands do.
    fn at_corners(self, other: Range, operation: fn(i64, i64) -> i64) -> Range {
        let row =
            |left| Range::only(operation(left, other.least)).join(Range::only(operation(left, other.most)));
        row(self.least).join(row(self.most))
    }

    fn clamped(self, to: Range) -> Range {
        Range::new(self.least.clamp(to.least, to.most), self.most.clamp(to.least, to.most))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub range: Range,
    /// How many times 2 divides it, at least.
    pub twos: u32,
    /// At most one of its bits is set: C- has no shifts, so its programs multiply and divide by these.
    pub is_single_bit: bool,
    /// A guess at how far the range will have grown in the end, from the limits that it has passed under. It
    /// only steers widening.
    pub(super) trend: Range,
}

impl Value {
    pub fn within(range: Range) -> Value {
        Value { range, twos: 0, is_single_bit: false, trend: range }
    }

    pub fn any(ty: Type) -> Value {
        Value::within(Range::of(ty))
    }

    pub fn only(number: i64) -> Value {
        let is_single_bit = (number as u32).count_ones() <= 1;
        Value { twos: number.trailing_zeros().min(32), is_single_bit, ..Value::within(Range::only(number)) }
    }

    pub fn as_constant(self) -> Option<i64> {
        (self.range.least == self.range.most).then_some(self.range.least)
    }

    pub fn join(self, other: Value) -> Value {
        Value {
            range: self.range.join(other.range),
            twos: self.twos.min(other.twos),
            is_single_bit: self.is_single_bit && other.is_single_bit,
            trend: self.trend.join(other.trend),
        }
    }

    pub(super) fn covers(self, other: Value) -> bool {
        other.range.is_within(self.range)
            && self.twos <= other.twos
            && (other.is_single_bit || !self.is_single_bit)
    }

    /// What is left of it within a limit.
    pub(super) fn limited(self, limit: Value) -> Option<Value> {
        let range = self.range.meet(limit.range)?;
        let nearer = |own: i64, end: i64, new: i64, pick: fn(i64, i64) -> i64| match Range::ALL {
            all if new <= all.least || new >= all.most => own,
            _ if own == end => new,
            _ => pick(own, new),
        };
        let least = nearer(self.trend.least, self.range.least, limit.trend.least, i64::max);
        let most = nearer(self.trend.most, self.range.most, limit.trend.most, i64::min);
        Some(Value { range, trend: range.join(Range::new(least, most)), ..self })
    }

    /// The exact result, which may lie outside every type.
    pub(super) fn exactly(self, operator: Arithmetic, right: Value) -> Value {
        let range = self.range.apply(operator, right.range);
        let both_single = self.is_single_bit && right.is_single_bit;
        let mut result =
            Value { trend: self.trend.apply(operator, right.trend).join(range), ..Value::within(range) };
        match operator {
            Arithmetic::Add | Arithmetic::Subtract => result.twos = self.twos.min(right.twos),
            Arithmetic::Multiply => {
                (result.twos, result.is_single_bit) = ((self.twos + right.twos).min(32), both_single)
            }
            Arithmetic::Divide => {
                result.is_single_bit = both_single && self.range.least >= 0 && right.range.least >= 0
            }
            Arithmetic::Remainder => {
                let largest = right.trend.largest_remainder();
                result.trend = Range::new(-largest, largest).join(range);
            }
        }
        result
    }

    pub(super) fn wrapped(self, ty: Type) -> Value {
        let all = Range::of(ty);
        match self {
            _ if all == Range::ALL => Value::any(ty),
            _ if self.range.is_within(all) => Value { trend: self.trend.clamped(all), ..self },
            _ if ty.is_word() => Value { range: all, trend: all, ..self },
            _ => Value::any(ty),
        }
    }

    pub(super) fn extreme(self, other: Value, pick: fn(i64, i64) -> i64) -> Value {
        Value {
            range: self.range.at_corners(other.range, pick),
            trend: self.trend.at_corners(other.trend, pick),
            ..self.join(other)
        }
    }
}
