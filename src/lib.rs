//! An optimising compiler for the C-Minus family of teaching languages.

mod backend;
mod cli;
mod codegen;
mod course;
mod diagnostic;
mod dialect;
mod driver;
mod inspect;
mod lsp;
mod optimize;
mod os;
mod reference;
mod sema;
mod source;
mod syntax;
mod typed;

pub use cli::main;
#[cfg(fuzzing)]
pub use driver::fuzzing::exercise;
