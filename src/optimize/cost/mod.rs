//! The one cost model. A transformation decides what is legal, and asks here what is worth doing.
//!
//! Everything in this folder is a guess, and no transformation's legality rests on it.

pub mod branches;
mod cycles;
pub mod growth;
mod profit;
mod target;
mod trip_count;

pub use profit::VectorLoop;
pub use target::Target;

use super::analysis::aliases::Aliases;
use super::analysis::effects::Effects;
use crate::typed::Program;

#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub program: &'a Program,
    pub effects: &'a Effects,
    pub aliases: &'a Aliases,
    pub target: Target,
}
