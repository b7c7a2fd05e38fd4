//! A second opinion on what programs mean: a model of them, a generator, an interpreter and a shrinker.
//!
//! It uses nothing of the compiler, so that the two cannot share a mistake. `tests/differential` includes this
//! folder by its path, where no other part of the compiler is in reach.

pub mod dialect;
pub mod generate;
pub mod interpret;
pub mod model;
pub mod print;
pub mod random;
pub mod shrink;
pub mod value;
mod walk;
