//! Transformations of loops. Most work on the copy without checks that `version` makes; see [`fast`].

pub mod carry;
pub mod chains;
pub mod dependence;
mod events;
pub mod exit;
pub mod fast;
pub mod guard;
pub mod hoist;
pub mod interchange;
mod invariants;
pub mod lookahead;
mod nest;
pub mod select;
mod speculate;
pub mod unroll;
pub mod vector;
pub mod version;
