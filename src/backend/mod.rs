//! LLVM's pipelines, the target machine, object files and the linker.

mod blends;
mod c_compiler;
mod counters;
mod cross;
mod cross_runtime;
mod family;
mod fault_notes;
mod gnu_as;
mod hooks;
mod link;
mod machine;
mod pipeline;
mod preferences;
mod relay;
mod switches;
mod tuning;
mod void_main;

pub use c_compiler::{CProgram, link_c};
pub use counters::{Counters, Counts, Jump, add_counters};
pub use cross::{Cross, Elf, MissingTool, is_host_target, launcher};
pub use fault_notes::{advise_after_fault, name_functions};
pub use hooks::{Focus, focus_on, listen, on_fatal_error, trace_passes, with_remarks};
pub use link::{LinkError, Linker, link, link_with_libc};
pub use machine::{Code, Machine, TargetError, code_bytes};
pub use pipeline::{PipelineError, run_pipeline};
pub use preferences::{Preferences, Syntax};
pub use relay::{is_relay, without_relays};
pub use void_main::wrap_void_main;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Level {
    O0,
    O1,
    #[default]
    O2,
    O3,
    Os,
}

impl Level {
    pub const ALL: [Level; 5] = [Level::O0, Level::O1, Level::O2, Level::O3, Level::Os];

    /// As it is written after `-`.
    pub fn name(self) -> &'static str {
        match self {
            Level::O0 => "O0",
            Level::O1 => "O1",
            Level::O2 => "O2",
            Level::O3 => "O3",
            Level::Os => "Os",
        }
    }
}

pub fn llvm_version() -> String {
    let (major, minor, patch) = inkwell::support::get_llvm_version();
    format!("{major}.{minor}.{patch}")
}
