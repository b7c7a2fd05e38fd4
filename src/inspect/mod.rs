//! Shows what the optimiser did: builds compared, runs counted, the history of passes, remarks, graphs and the report.
//!
//! Everything here compiles through `driver` and reads the text that LLVM prints.

mod assembly;
mod assignment;
mod bisection;
mod column;
mod compare;
mod diff;
mod dump;
mod export;
mod focus;
mod gains;
mod glossary;
mod graph;
mod history;
mod insight;
mod ir;
mod metered;
mod outline;
mod problems;
mod profile;
mod race;
mod remarks;
mod report;
mod summary;
mod table;
mod texts;
mod timers;
mod timing;
mod trial;
mod versions;

pub use assignment::Assignment;
pub use column::{Column, Recipe};
pub use compare::{CompareError, Plan, compare};
pub use export::{csv, markdown_table, markdown_text};
pub use gains::{Gains, Stretch};
pub use graph::graphviz;
pub use history::{History, Step, history};
pub use metered::Metered;
pub use profile::{Profile, hottest};
pub use race::MAX_STREAM_BYTES;
pub use remarks::{Remark, explain as remarks};
pub use report::{prepare_report, report};
pub use summary::{COUNT_IS_NO_TIME, Summary, summarize};
pub use table::Table;
pub use trial::{Trial, count_steps};
