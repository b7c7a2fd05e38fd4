//! Transformations of integer division, the one slow operator.

pub mod generators;
pub mod known_operands;
pub mod reciprocal;
pub mod recurrent;
mod sums;
