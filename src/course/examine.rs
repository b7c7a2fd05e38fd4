//! Has the reference interpreter run a program that was read from a file.

use super::import::import;
use crate::dialect::Dialect;
use crate::reference::interpret::{Behaviour, Budget, interpret};
use crate::source::SourceFile;
use crate::typed::Program;

/// A few seconds' work.
pub const AMPLE: Budget = Budget { steps: 10_000_000, call_depth: 10_000, cells: 1 << 23 };
/// About as long as a build takes.
pub const QUICK: Budget = Budget { steps: 200_000, ..AMPLE };

/// `None` if the program is beyond the interpreter, or the budget.
pub fn examine(
    program: &Program,
    dialect: Dialect,
    source: &SourceFile,
    input: &[u8],
    budget: Budget,
) -> Option<Behaviour> {
    interpret(&import(program, dialect, source)?, input, budget)
}
