//! Transformations of calls.

pub mod inline;
pub mod merge;
pub mod recursion;
mod template;
