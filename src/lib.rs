//! An optimising compiler for the C-Minus family of teaching languages.

mod source;
mod typed;
