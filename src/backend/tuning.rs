//! Where cminus asks LLVM for something other than its defaults, for speed.

use std::ffi::CStr;
use std::sync::Once;

use inkwell::passes::PassBuilderOptions;

use super::family::Family;
use super::machine::Machine;
use super::{Level, hooks};
use crate::optimize::Target;

const SWITCHES: [&CStr; 5] = [
    // A program has one thread, so a global may stay in a register through a loop that only sometimes stores it.
    c"-licm-force-thread-model-single",
    // A stride that is a variable is a row's length, and no use testing for 1.
    c"-enable-mem-access-versioning=false",
    // It would turn the minima and maxima of a dynamic program back into branches that nothing can predict.
    c"-x86-cmov-converter=false",
    // Tests that should share one branch come marked as unpredictable. The others are quicker with a branch each.
    c"-x86-br-merging-base-cost=-1",
    // The terms of a sum of floats may be computed in vectors, as long as they are added in their order.
    c"-force-ordered-reductions",
];

/// LLVM cannot be asked what a named processor has, so these are the starts of the names of those with more than SSE2.
const WITH_AVX512: [&str; 10] = [
    "x86-64-v4",
    "skylake-avx512",
    "cascadelake",
    "icelake",
    "tigerlake",
    "rocketlake",
    "sapphirerapids",
    "graniterapids",
    "znver4",
    "znver5",
];
const WITH_AVX2: [&str; 7] =
    ["x86-64-v3", "haswell", "broadwell", "skylake", "alderlake", "raptorlake", "znver"];

impl Machine {
    /// The vectors that our own optimiser may count on.
    pub fn vectors(&self) -> Target {
        let has = |feature, cpus: &[&str]| {
            self.features.split(',').any(|each| each == feature)
                || (self.features.is_empty() && cpus.iter().any(|cpu| self.cpu.starts_with(cpu)))
        };
        match self.family {
            Family::X86 if has("+avx512bw", &WITH_AVX512) => Target::Masked,
            Family::X86 if has("+avx2", &WITH_AVX2) => Target::Wide,
            Family::X86 | Family::AArch64 => Target::Narrow,
            Family::RiscV | Family::Mips => Target::Scalar,
        }
    }

    pub(super) fn has_slow_masked_stores(&self) -> bool {
        self.vectors() == Target::Wide
    }
}

pub fn function_attributes(machine: &Machine) -> Vec<(&'static str, String)> {
    if machine.family != Family::X86 || machine.level == Level::O0 {
        Vec::new()
    } else if machine.features.is_empty() {
        vec![("tune-cpu", "generic".into())]
    } else {
        // Since their microcode was mended, many processors gather more slowly than they load one by one.
        let features = format!("{},+prefer-no-gather,+prefer-no-scatter", machine.features);
        // A loop that copies is quicker with this CPU's own vectors than as a call of the routine for any CPU.
        vec![
            ("target-features", features),
            ("no-builtin-memcpy", String::new()),
            ("no-builtin-memmove", String::new()),
        ]
    }
}

/// The pipeline that a level runs, in the syntax of `opt -passes`.
pub fn pipeline(level: Level) -> String {
    format!("default<{}>", level.name())
}

/// Also sets the switches that LLVM keeps for the whole process, which are the same at every level.
pub fn pass_options(level: Level) -> PassBuilderOptions {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| hooks::set_switches(&SWITCHES));
    let options = PassBuilderOptions::create();
    let vectorize = matches!(level, Level::O2 | Level::O3 | Level::Os);
    options.set_loop_vectorization(vectorize);
    options.set_loop_interleaving(vectorize);
    options.set_loop_slp_vectorization(vectorize);
    options.set_loop_unrolling(matches!(level, Level::O2 | Level::O3));
    options
}
