//! Building, examining and editing the typed tree. Nothing here knows more than the piece at hand.

mod construct;
mod edit;
mod equality;
mod examine;
mod jumps;
mod shape;
mod statements;
mod var_map;

pub use construct::all;
pub use edit::{replace_loops, replace_statements};
pub use equality::same_statement;
pub use examine::Division;
pub use jumps::{Jump, without_jumps};
pub use shape::{Branch, always_leaves, continued, declares, each_statement};
pub use statements::Scalar;
pub use var_map::VarMap;
