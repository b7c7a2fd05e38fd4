//! Transformations of integer division, the one slow operator.

pub mod doubles;
pub mod multiples;
pub mod reciprocal;
pub mod recurrent;
pub mod remainder;
