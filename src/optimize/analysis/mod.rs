//! What the optimiser can know about a program without changing it.

pub mod accumulation;
pub mod aliases;
pub mod dependence;
pub mod effects;
pub mod induction;
pub mod outcome;
pub mod piecemeal;
pub mod polynomial;
pub mod ranges;
pub mod recurrence;
pub mod scan;
pub mod symbolic;
pub mod usage;
