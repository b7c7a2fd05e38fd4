//! Typed tree to LLVM IR.
//!
//! The IR is written to be read beside the source: it keeps the source's names, names blocks after their
//! role, and holds no block that cannot be reached. Fault blocks stand at the end of their function.

mod attributes;
mod backtrace;
mod call_graph;
mod debug;
mod division;
mod expr;
mod flow;
mod function;
mod global;
mod io;
mod place;
mod primitive;
mod raw;
mod runtime;
mod stmt;
mod subarray;
mod unit;
mod vector;
mod vector_memory;

use inkwell::builder::BuilderError;
use inkwell::module::Module;

use crate::optimize::Facts;
use crate::source::SourceFile;
use crate::typed::{FunctionId, Program};

/// The symbol through which the runtime enters a program.
pub const ENTRY_SYMBOL: &str = "cminus.start";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DebugInfo {
    #[default]
    None,
    /// Source positions only.
    Lines,
    /// Positions, variables and types.
    Full,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub debug: DebugInfo,
    /// The folder that a debugger should take the source's name to be relative to.
    pub directory: String,
    pub optimized: bool,
    /// Whether a fault prints the chain of calls.
    pub backtrace: bool,
    pub prefer_size: bool,
    /// Whether the C calling convention has callers extend 32-bit arguments to a whole register.
    pub extend_arguments: bool,
    /// String attributes for every function, such as the target CPU.
    pub function_attributes: Vec<(&'static str, String)>,
}

/// A fault of the compiler's own: a well-formed tree always has IR.
#[derive(Debug, thiserror::Error)]
pub enum Bug {
    #[error("could not build an instruction: {0}")]
    Builder(#[from] BuilderError),
    #[error("the typed tree is malformed: {0}")]
    Tree(&'static str),
    #[error("the generated IR is invalid: {0}")]
    Invalid(String),
}

type Result<T> = std::result::Result<T, Bug>;

/// Fills an empty module, whose triple and data layout are already set, and verifies it.
pub fn generate(
    module: &Module<'_>,
    program: &Program,
    facts: &Facts,
    source: &SourceFile,
    settings: &Settings,
) -> Result<()> {
    let unit = unit::Unit::declare(module, program, facts, source, settings)?;
    for index in 0..program.functions.len() {
        function::Emitter::define(&unit, FunctionId(index))?;
    }
    unit.finish()?;
    module.verify().map_err(|message| Bug::Invalid(message.to_string()))
}
