//! The families of targets, and their triples.

use inkwell::targets::{InitializationConfig, Target, TargetMachine};

/// Calls by `jal`, as courses teach them, and not through a table of addresses.
pub const PLAIN_MIPS_CALLS: &str = "+noabicalls";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    X86,
    AArch64,
    RiscV,
    Mips,
}

impl Family {
    pub fn of(triple: &str) -> Option<Family> {
        match architecture(triple) {
            "x86_64" => Some(Family::X86),
            "aarch64" | "arm64" => Some(Family::AArch64),
            "riscv32" | "riscv64" => Some(Family::RiscV),
            "mips" | "mipsel" | "mips64" | "mips64el" => Some(Family::Mips),
            _ => None,
        }
    }

    pub fn initialize(self) {
        let parts = InitializationConfig { disassembler: false, ..InitializationConfig::default() };
        match self {
            Family::X86 => Target::initialize_x86(&parts),
            Family::AArch64 => Target::initialize_aarch64(&parts),
            Family::RiscV => Target::initialize_riscv(&parts),
            Family::Mips => Target::initialize_mips(&parts),
        }
    }

    pub fn sample_cpus(self) -> &'static str {
        match self {
            Family::X86 => "native, x86-64-v3, skylake or znver3",
            Family::AArch64 => "cortex-a72, neoverse-n1 or apple-m1",
            Family::RiscV => "sifive-u74 (64 bits) or sifive-e76 (32 bits)",
            Family::Mips => "mips32, mips32r6 or mips64r6",
        }
    }

    /// The CPU and features that Linux distributions assume.
    pub fn baseline(self, triple: &str) -> (String, String) {
        let wide = architecture(triple).contains("64");
        let (cpu, features) = match self {
            Family::X86 => ("x86-64", ""),
            Family::AArch64 => ("generic", ""),
            Family::RiscV => (if wide { "generic-rv64" } else { "generic-rv32" }, "+m,+a,+f,+d,+c"),
            Family::Mips => (if wide { "mips64r2" } else { "mips32r2" }, PLAIN_MIPS_CALLS),
        };
        (cpu.into(), features.into())
    }
}

pub fn architecture(triple: &str) -> &str {
    triple.split('-').next().unwrap_or_default()
}

pub fn host_triple() -> String {
    TargetMachine::get_default_triple().as_str().to_string_lossy().into_owned()
}

pub fn is_host(triple: &str) -> bool {
    let host = host_triple();
    triple == host
        || (architecture(triple) == architecture(&host)
            && [triple, &host].iter().all(|t| t.contains("linux")))
}

pub fn full_triple(target: &str) -> String {
    let architecture = match target {
        "x86-64" | "amd64" => "x86_64",
        "arm64" => "aarch64",
        "riscv" | "risc-v" => "riscv64",
        triple if triple.contains('-') => return triple.to_owned(),
        architecture => architecture,
    };
    format!("{architecture}-unknown-linux-gnu")
}
