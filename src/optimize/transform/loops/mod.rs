//! Transformations of loops and of nests of loops.

pub mod best_element;
pub mod carry;
pub mod closed_form;
pub mod evaluate;
pub mod fallback;
pub mod guard;
pub mod if_conversion;
pub mod interchange;
pub mod invariants;
mod nest;
pub mod peel;
pub mod regroup;
mod speculate;
pub mod split;
pub mod unroll;
pub mod version;
pub mod wide_subscripts;
