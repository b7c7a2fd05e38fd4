//! Where cminus asks LLVM for something other than its defaults, for speed.

use inkwell::passes::PassBuilderOptions;

use super::Level;
use super::machine::{Family, Machine};

pub fn function_attributes(machine: &Machine) -> Vec<(&'static str, String)> {
    let mut attributes = Vec::new();
    if machine.family == Family::X86 && machine.level != Level::O0 && machine.features.is_empty() {
        attributes.push(("tune-cpu", "generic".into()));
    }
    attributes
}

/// The pipeline that a level runs, in the syntax of `opt -passes`.
pub fn pipeline(level: Level) -> String {
    format!("default<{}>", level.name())
}

pub fn pass_options(level: Level) -> PassBuilderOptions {
    let options = PassBuilderOptions::create();
    let vectorize = matches!(level, Level::O2 | Level::O3 | Level::Os);
    options.set_loop_vectorization(vectorize);
    options.set_loop_interleaving(vectorize);
    options.set_loop_slp_vectorization(vectorize);
    options.set_loop_unrolling(matches!(level, Level::O2 | Level::O3));
    options
}
