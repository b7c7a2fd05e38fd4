//! Transformations of calls.

pub mod base;
pub mod inline;
pub mod merge;
pub mod recursion;
mod template;
