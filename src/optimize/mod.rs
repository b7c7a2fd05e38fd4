//! Typed tree to typed tree, and the whole-program facts that LLVM cannot work out for itself.

mod facts;
mod transformation;

pub use facts::Facts;
pub use transformation::Transformation;

use crate::source::Span;
use crate::typed::Program;

/// How much code a transformation may add for speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// Only transformations that add none.
    Modest,
    Full,
}

pub struct Plan<'a> {
    pub effort: Effort,
    pub disabled: &'a [Transformation],
}

/// What a transformation did at a place in the source, or why it could not.
#[derive(Clone, Debug)]
pub struct Remark {
    pub transformation: Transformation,
    pub span: Span,
    pub done: bool,
    pub message: String,
}

#[derive(Default)]
pub struct Optimized {
    pub facts: Facts,
    pub remarks: Vec<Remark>,
}

/// Shown the program after each transformation that ran, whether or not it changed anything. To compare
/// two stages, print them with [`Program::print_function`] and [`Program::print_globals`].
pub type Observer<'a> = &'a mut dyn FnMut(Transformation, &Program);

pub fn optimize(_program: &mut Program, _plan: &Plan<'_>, _observer: Observer<'_>) -> Optimized {
    Optimized::default()
}
