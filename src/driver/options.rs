//! What a build can be asked for.

use super::front::Language;
use crate::backend::{Level, Linker, Preferences};
use crate::codegen::DebugInfo;
use crate::optimize::Transformation;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub language: Language,
    pub level: Level,
    pub debug: DebugInfo,
    pub target: Option<String>,
    pub cpu: Option<String>,
    /// An LLVM pipeline that replaces all optimisation of the level, ours included.
    pub passes: Option<String>,
    pub disabled: Vec<Transformation>,
    pub preferences: Preferences,
    pub linker: Linker,
    /// Whether a fault prints the chain of calls.
    pub backtrace: bool,
    /// A line that an executable prints after any fault.
    pub fault_advice: Option<&'static str>,
}

/// The artefacts that come from LLVM IR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    Executable,
    Object,
    Assembly,
    Ir,
    Bitcode,
}
