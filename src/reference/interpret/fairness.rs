//! Watches a run for anything that courses leave open, and on which two right compilers may so differ.

use std::ops::Range;

use crate::reference::model::{Operator, Type};
use crate::reference::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfairness {
    Overflow,
    UnsetLocal,
    UnsetGlobal,
    Order,
    NegativeDivision,
    Rounding,
    MissingResult,
    Fault,
}

impl Unfairness {
    /// Completes "the program depends on".
    pub fn describe(self) -> &'static str {
        match self {
            Self::Overflow => "an overflow",
            Self::UnsetLocal => "a local variable that was never set",
            Self::UnsetGlobal => "a global variable that was never set",
            Self::Order => "the order of evaluation",
            Self::NegativeDivision => "the division of negative numbers",
            Self::Rounding => "the rounding of a float",
            Self::MissingResult => "a function that returns no result",
            Self::Fault => "a run-time fault",
        }
    }

    pub(super) fn of_operation(operator: Operator, left: Value, right: Value, result: Value) -> Option<Self> {
        let exact = match operator {
            Operator::Add => left.real() + right.real(),
            Operator::Subtract => left.real() - right.real(),
            Operator::Multiply => left.real() * right.real(),
            Operator::Divide | Operator::Remainder if matches!(result, Value::Int(_)) => {
                return (left.integer() < 0 || right.integer() < 0).then_some(Self::NegativeDivision);
            }
            Operator::Divide => left.real() / right.real(),
            _ => {
                let common = left.ty().common(right.ty());
                return Self::of_conversion(left, common).or(Self::of_conversion(right, common));
            }
        };
        Self::of_result(exact, result)
    }

    /// A float must be exact, since C computes some in double precision, and no negative zero.
    pub(super) fn of_result(exact: f64, result: Value) -> Option<Self> {
        match result {
            Value::Int(_) => (result.real() != exact).then_some(Self::Overflow),
            Value::Uint(_) => None,
            Value::Float(value) => {
                let is_negative_zero = value == 0.0 && value.is_sign_negative();
                (result.real() != exact || !value.is_finite() || is_negative_zero).then_some(Self::Rounding)
            }
        }
    }

    pub(super) fn of_conversion(value: Value, ty: Type) -> Option<Self> {
        match (value, ty) {
            (Value::Float(_), Type::Int) => Self::of_result(value.real().trunc(), value.convert(ty)),
            (_, Type::Float) => Self::of_result(value.real(), value.convert(ty)),
            _ => None,
        }
    }
}

/// When a cell, or the world outside, was last used. Zero is never.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    read: u32,
    written: u32,
}

/// Finds operands that give another result when they are evaluated in another order.
///
/// Time moves on with each operand. For each operation under way there is the time that its finished operands
/// took, and a use conflicts with an earlier one that lies in such a time, if either is a write.
#[derive(Default)]
pub(super) struct Sequencing {
    now: u32,
    finished: Vec<Range<u32>>,
}

impl Sequencing {
    pub fn begin_operands(&mut self) {
        self.now = self.now.saturating_add(1);
        self.finished.push(self.now..self.now);
    }

    pub fn next_operand(&mut self) {
        self.now = self.now.saturating_add(1);
        if let Some(finished) = self.finished.last_mut() {
            finished.end = self.now;
        }
    }

    pub fn end_operands(&mut self) {
        self.finished.pop();
    }

    fn is_in_other_operand(&self, time: u32) -> bool {
        let later = self.finished.partition_point(|finished| finished.start <= time);
        later > 0 && self.finished[later - 1].contains(&time)
    }

    /// Notes a read, and says whether it conflicts.
    pub fn read(&self, uses: &mut Uses) -> bool {
        // A write that follows must still find the other operand's read.
        if !self.is_in_other_operand(uses.read) {
            uses.read = self.now;
        }
        self.is_in_other_operand(uses.written)
    }

    /// Notes a write, and says whether it conflicts.
    pub fn write(&self, uses: &mut Uses) -> bool {
        let conflicts = self.is_in_other_operand(uses.read) || self.is_in_other_operand(uses.written);
        uses.written = self.now;
        conflicts
    }
}
