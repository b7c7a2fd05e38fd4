//! Transformations of how arrays are stored.

pub mod narrow;
pub mod zeroing;
