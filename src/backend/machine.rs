//! The target: choosing it, describing it to a module, and emitting its code.

use inkwell::OptimizationLevel;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;
use inkwell::targets::{
    CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetMachine, TargetTriple,
};

use super::{Level, tuning};
use crate::diagnostic::printable;
use crate::os;

/// Calls by `jal`, as courses teach them, and not through a table of addresses.
const PLAIN_MIPS_CALLS: &str = "+noabicalls";

#[derive(Debug, thiserror::Error)]
pub enum TargetError {
    #[error(
        "unknown target `{0}`; try x86-64, aarch64, riscv32, riscv64, mips, or a full triple for one of these"
    )]
    Unknown(String),
    #[error("-march=native describes this machine, so it cannot go with --target {0}")]
    NativeCross(String),
    #[error("-march={0} names no CPU that LLVM knows for {1}; try {2}")]
    UnknownCpu(String, String, &'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Assembly,
    Object,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    X86,
    AArch64,
    RiscV,
    Mips,
}

pub struct Machine {
    pub(super) llvm: TargetMachine,
    pub(super) level: Level,
    pub(super) family: Family,
    triple: String,
    cpu: String,
    pub(super) features: String,
}

impl Machine {
    /// `target` and `cpu` default to this machine's architecture and its portable baseline.
    pub fn new(target: Option<&str>, cpu: Option<&str>, level: Level) -> Result<Machine, TargetError> {
        let triple = target.map_or_else(host_triple, full_triple);
        let unknown = || TargetError::Unknown(printable(target.unwrap_or(&triple)));
        let family = Family::of(&triple).ok_or_else(unknown)?;
        family.initialize();
        let named_cpu = cpu.filter(|&cpu| cpu != "native");
        let (cpu, features) = match cpu {
            Some("native") if !is_host(&triple) => return Err(TargetError::NativeCross(triple)),
            Some("native") => (
                TargetMachine::get_host_cpu_name().to_string(),
                TargetMachine::get_host_cpu_features().to_string(),
            ),
            Some(cpu) if family == Family::Mips => (cpu.to_owned(), PLAIN_MIPS_CALLS.into()),
            Some(cpu) => (cpu.to_owned(), String::new()),
            None => family.baseline(&triple),
        };
        let effort = match level {
            Level::O0 => OptimizationLevel::None,
            Level::O1 => OptimizationLevel::Less,
            Level::O2 | Level::Os => OptimizationLevel::Default,
            Level::O3 => OptimizationLevel::Aggressive,
        };
        // Fixed addresses let one instruction index a global array, and read better in assembly.
        let relocation = if triple.contains("linux") { RelocMode::Static } else { RelocMode::Default };
        let llvm_triple = TargetTriple::create(&triple);
        let llvm_target = Target::from_triple(&llvm_triple).map_err(|_| unknown())?;
        let create = || {
            llvm_target.create_target_machine(
                &llvm_triple,
                &cpu,
                &features,
                effort,
                relocation,
                CodeModel::Default,
            )
        };
        if let Some(cpu) = named_cpu.filter(|cpu| cpu.is_empty() || draws_complaint(create)) {
            return Err(TargetError::UnknownCpu(printable(cpu), triple, family.sample_cpus()));
        }
        let llvm = create().ok_or_else(unknown)?;
        Ok(Machine { llvm, level, family, triple, cpu, features })
    }

    pub fn triple(&self) -> &str {
        &self.triple
    }

    /// Whether its executables run here.
    pub fn is_host(&self) -> bool {
        is_host(&self.triple)
    }

    pub fn has_architecture_of(&self, triple: &str) -> bool {
        architecture(&self.triple) == architecture(triple)
    }

    pub fn callers_extend_arguments(&self) -> bool {
        matches!(self.family, Family::RiscV | Family::Mips)
    }

    pub fn describe_to(&self, module: &Module<'_>) {
        module.set_triple(&self.llvm.get_triple());
        module.set_data_layout(&self.llvm.get_target_data().get_data_layout());
    }

    /// Written into the IR, so that it means the same to `opt` and `llc` as it does here.
    pub fn function_attributes(&self) -> Vec<(&'static str, String)> {
        let mut attributes = vec![("target-cpu", self.cpu.clone())];
        if !self.features.is_empty() {
            attributes.push(("target-features", self.features.clone()));
        }
        // Touching each page of a large frame in turn makes it hit the stack's guard, not step over it.
        if self.family != Family::Mips {
            attributes.push(("probe-stack", "inline-asm".into()));
        }
        if self.level == Level::O0 {
            attributes.push(("frame-pointer", "all".into()));
        }
        attributes.extend(tuning::function_attributes(self));
        attributes
    }

    /// Code generation changes the module, so clone it first if it is needed again.
    pub fn emit(&self, module: &Module<'_>, code: Code) -> Result<Vec<u8>, String> {
        let kind = if code == Code::Assembly { FileType::Assembly } else { FileType::Object };
        self.llvm.set_asm_verbosity(code == Code::Assembly);
        let buffer = self.llvm.write_to_memory_buffer(module, kind).map_err(|message| message.to_string())?;
        Ok(buffer.as_slice().to_vec())
    }
}

/// LLVM's only sign of a CPU that it does not know is a warning on standard error.
fn draws_complaint<T>(create: impl FnOnce() -> T) -> bool {
    os::capture_stderr(create, std::io::read_to_string).is_ok_and(|(_, said)| !said.is_empty())
}

/// The size of the machine code in an object file.
pub fn code_bytes(object: &[u8]) -> Result<u64, String> {
    let buffer = MemoryBuffer::create_from_memory_range_copy(object, "object");
    let file = buffer.create_binary_file(None).map_err(|message| message.to_string())?;
    let mut sections = file.get_sections().ok_or("an object file has no sections")?;
    let mut bytes = 0;
    while let Some(section) = sections.next_section() {
        let name = section.get_name().unwrap_or_default().to_bytes();
        if name.starts_with(b".text") || name.starts_with(b"__text") {
            bytes += section.get_size();
        }
    }
    Ok(bytes)
}

impl Family {
    fn of(triple: &str) -> Option<Family> {
        match architecture(triple) {
            "x86_64" => Some(Family::X86),
            "aarch64" | "arm64" => Some(Family::AArch64),
            "riscv32" | "riscv64" => Some(Family::RiscV),
            "mips" | "mipsel" | "mips64" | "mips64el" => Some(Family::Mips),
            _ => None,
        }
    }

    fn initialize(self) {
        let parts = InitializationConfig { disassembler: false, ..InitializationConfig::default() };
        match self {
            Family::X86 => Target::initialize_x86(&parts),
            Family::AArch64 => Target::initialize_aarch64(&parts),
            Family::RiscV => Target::initialize_riscv(&parts),
            Family::Mips => Target::initialize_mips(&parts),
        }
    }

    fn sample_cpus(self) -> &'static str {
        match self {
            Family::X86 => "native, x86-64-v3, skylake or znver3",
            Family::AArch64 => "cortex-a72, neoverse-n1 or apple-m1",
            Family::RiscV => "sifive-u74 (64 bits) or sifive-e76 (32 bits)",
            Family::Mips => "mips32, mips32r6 or mips64r6",
        }
    }

    /// The CPU and features that Linux distributions assume.
    fn baseline(self, triple: &str) -> (String, String) {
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

fn architecture(triple: &str) -> &str {
    triple.split('-').next().unwrap_or_default()
}

fn host_triple() -> String {
    TargetMachine::get_default_triple().as_str().to_string_lossy().into_owned()
}

fn is_host(triple: &str) -> bool {
    let host = host_triple();
    triple == host
        || (architecture(triple) == architecture(&host)
            && [triple, &host].iter().all(|t| t.contains("linux")))
}

fn full_triple(target: &str) -> String {
    let architecture = match target {
        "x86-64" | "amd64" => "x86_64",
        "arm64" => "aarch64",
        "riscv" | "risc-v" => "riscv64",
        triple if triple.contains('-') => return triple.to_owned(),
        architecture => architecture,
    };
    format!("{architecture}-unknown-linux-gnu")
}
