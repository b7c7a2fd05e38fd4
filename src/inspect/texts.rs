//! A program as the lines of each function, which is what its history compares.

use super::ir;
use crate::backend;
use crate::typed::Program;

/// Stands where a function's name would, for changes to global variables.
pub const GLOBALS: &str = "(globals)";

pub type Texts = Vec<(String, Vec<String>)>;

pub fn tree_texts(program: &Program) -> Texts {
    let lines = |text: String| text.lines().map(str::to_owned).collect();
    let functions = program
        .functions
        .iter()
        .map(|function| (function.name.clone(), lines(program.print_function(function))));
    [(GLOBALS.to_owned(), lines(program.print_globals()))].into_iter().chain(functions).collect()
}

pub fn ir_texts(text: &str, is_module: bool) -> Texts {
    // Relays are scaffolding that no pipeline leaves standing.
    let functions = ir::functions(text)
        .into_iter()
        .filter(|function| !backend::is_relay(&function.name))
        .map(|function| {
            (
                function.name,
                function.lines.into_iter().map(|line| backend::without_relays(&line.text)).collect(),
            )
        });
    is_module.then(|| (GLOBALS.to_owned(), ir::globals(text))).into_iter().chain(functions).collect()
}
