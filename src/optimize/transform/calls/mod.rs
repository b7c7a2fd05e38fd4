//! Transformations of functions and their calls.

pub mod base_cases;
pub mod inline;
pub mod memoize;
pub mod recursion;
pub mod specialize;
pub mod split;
pub mod tail_calls;
mod template;
pub mod uses;
