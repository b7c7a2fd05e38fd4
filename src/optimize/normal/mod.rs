//! The *normal form*: one way to write what a program can write in many, so that the analyses and the
//! transformations see what it means and not how it is spelled.

mod choices;
mod constants;
mod control;
mod dead_code;
mod definitions;
pub mod elements;
pub mod exits;
mod fold;
mod propagate;
pub mod separate;

use super::context::Context;
use super::transformation::Transformation;
use super::tree::VarMap;
use crate::typed::{Block, Expr, VarId, Walk};

/// Each step opens the way for the others. What is left after so many turns is left to LLVM.
const MOST_TURNS: usize = 5;

pub fn run(context: &mut Context<'_>) {
    context.each_function(|context, body| simplify(context, body, &[]));
}

/// An expression in the normal form, as far as that shows without the code around it.
pub fn folded(context: &Context<'_>, mut expr: Expr) -> Expr {
    let definitions = definitions::Definitions::new(context.aliases.clone());
    expr.rewrite(&mut |part| fold::Folder { definitions: &definitions, remainders: None }.fold(part));
    expr
}

/// Only the part of [`simplify`] that needs to know nothing of the code around.
pub fn tidy(context: &mut Context<'_>, code: &mut Block) {
    if context.is_enabled(Transformation::Simplify) {
        propagate::run(context, code);
        control::run(context, code);
    }
}

/// Brings code whose effects are separated into the normal form. `outputs` are the locals that are read after it.
pub fn simplify(context: &mut Context<'_>, code: &mut Block, outputs: &[VarId]) {
    if !context.is_enabled(Transformation::Simplify) {
        return;
    }
    let mut live = VarMap::default();
    outputs.iter().for_each(|&id| live.insert(id, ()));
    let mut size = code.size();
    for _ in 0..MOST_TURNS {
        propagate::run(context, code);
        control::run(context, code);
        dead_code::run(context, code, live.clone());
        if std::mem::replace(&mut size, code.size()) == size {
            break;
        }
    }
}
