//! What the optimiser can know about a program without changing it.

pub mod aliases;
pub mod effects;
pub mod motion;
pub mod polynomial;
pub mod ranges;
pub mod recurrence;
pub mod symbolic;
