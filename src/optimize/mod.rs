//! Typed tree to typed tree, and the whole-program facts that LLVM cannot work out for itself.
//!
//! Every transformation keeps what `-O0` does: the same output, and the same fault after it. Each has a file
//! that opens with the reason why it is legal. [`pipeline`] gives their order.

mod analysis;
mod context;
mod cost;
mod normal;
mod pipeline;
mod report;
mod transform;
mod transformation;
mod tree;
mod verify;

pub use cost::Target;
pub use pipeline::{Observer, Optimized, Plan, optimize};
pub use report::{Facts, Remark};
pub use transformation::{Effort, Transformation};
