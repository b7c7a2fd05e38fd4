//! Typed tree to typed tree, and the whole-program facts that LLVM cannot work out for itself.
//!
//! Every transformation keeps what `-O0` does: the same output, and the same fault after it. Each has a file
//! that opens with the reason why it is legal, and an entry in [`Transformation`].

mod analysis;
mod arithmetic;
mod arrays;
mod build;
mod calls;
mod facts;
mod growth;
mod loops;
mod pass;
mod query;
mod separate;
mod transformation;

pub use facts::Facts;
pub use transformation::Transformation;

use crate::source::Span;
use crate::typed::Program;
use pass::Pass;

/// How much code a transformation may add for speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// Only transformations that add none.
    Modest,
    Full,
    /// Also those that cost more compile time than they usually save.
    Utmost,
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

pub fn optimize(program: &mut Program, plan: &Plan<'_>, observer: Observer<'_>) -> Optimized {
    if is_beyond_analyses(program) {
        return Optimized::default();
    }
    let mut pass = Pass::new(program);
    pass.facts.unoptimized = growth::unoptimized(&mut pass);
    for &transformation in Transformation::ALL {
        if transformation.effort() <= plan.effort && !plan.disabled.contains(&transformation) {
            pass.transformation = transformation;
            transformation.run(&mut pass);
            observer(transformation, pass.program);
        }
    }
    pass.facts.kept_apart = growth::kept_apart(&pass);
    Optimized { facts: pass.facts, remarks: pass.remarks }
}

/// The analyses take arrays to start at zero and to be passed whole.
fn is_beyond_analyses(program: &Program) -> bool {
    use crate::typed::{Argument, ExprKind, Io, Walk};
    let is_part =
        |argument: &Argument| matches!(argument, Argument::Array(array) if !array.subscripts.is_empty());
    program.variables.iter().any(|variable| !variable.initial_elements.is_empty())
        || program.functions.iter().any(|function| {
            function.recurses_forever
                || function.body.any(|expr| match &expr.kind {
                    ExprKind::Call(_, arguments) => arguments.iter().any(is_part),
                    ExprKind::Io(Io::ReadArray(_) | Io::WriteArray { .. }) => true,
                    _ => false,
                })
        })
}
