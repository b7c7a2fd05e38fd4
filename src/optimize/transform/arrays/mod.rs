//! Transformations of how arrays are stored.

pub mod alias_facts;
pub mod narrow;
pub mod zeroing;

use crate::typed::{Program, Storage, Variable};

/// The bytes that a transformation may add to the globals. That keeps them far inside what the target can
/// address, and a frame that would overflow the stack on the stack.
pub fn room_for_globals(program: &Program) -> u64 {
    let globals = program.variables.iter().filter(|variable| matches!(variable.storage, Storage::Global(_)));
    if globals.filter_map(Variable::fixed_bytes).sum::<u64>() < 1 << 30 { 64 << 20 } else { 0 }
}
