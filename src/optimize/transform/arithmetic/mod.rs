//! Transformations of single computations, above all of division, the one slow operator.

pub mod generators;
pub mod known_operands;
pub mod lookup;
pub mod reciprocal;
pub mod recurrent;
mod sums;
