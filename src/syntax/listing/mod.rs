//! The scanner's and the parser's results as text for people to read.

mod abstract_tree;
mod outline;
mod parse_tree;
mod tokens;

pub use abstract_tree::abstract_tree;
pub use parse_tree::parse_tree;
pub use tokens::tokens;
