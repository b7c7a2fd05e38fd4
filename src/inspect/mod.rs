//! Shows what the optimiser did: levels compared, the history of passes, remarks, graphs and the report.
//!
//! Everything here compiles through `driver` and reads the text that LLVM prints.

mod assembly;
mod compare;
mod diff;
mod glossary;
mod graph;
mod history;
mod ir;
mod race;
mod remarks;
mod report;
mod summary;
mod table;
mod timers;

pub use compare::{CompareError, Plan, compare};
pub use graph::graphviz;
pub use history::{Step, history};
pub use race::MAX_STREAM_BYTES;
pub use remarks::{Remark, explain as remarks};
pub use report::report;
pub use summary::{Summary, summarize};
