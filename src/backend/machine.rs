//! The target: choosing it, describing it to a module, and emitting its code.

use inkwell::OptimizationLevel;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;
use inkwell::targets::{CodeModel, FileType, RelocMode, Target, TargetMachine, TargetTriple};

use super::family::{Family, PLAIN_MIPS_CALLS, architecture, full_triple, host_triple, is_host};
use super::{Level, Preferences, Syntax, blends, fault_notes, gnu_as, hooks, tuning};
use crate::diagnostic::printable;
use crate::os;

#[derive(Debug, thiserror::Error)]
pub enum TargetError {
    #[error(
        "unknown target `{0}`; try x86-64, aarch64, riscv32, riscv64, mips, or a full triple for one of these"
    )]
    Unknown(String),
    #[error("{flag}=native describes this machine, so it cannot go with --target {triple}")]
    NativeCross { flag: &'static str, triple: String },
    #[error("{flag}={cpu} names no CPU that LLVM knows for {triple}; try {samples}")]
    UnknownCpu { flag: &'static str, cpu: String, triple: String, samples: &'static str },
    #[error("-masm=intel is for x86-64 only, not for {0}")]
    NoIntelSyntax(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Assembly,
    Object,
}

pub struct Machine {
    pub(super) llvm: TargetMachine,
    pub(super) level: Level,
    pub(super) family: Family,
    triple: String,
    pub(super) cpu: String,
    pub(super) features: String,
    pub(super) preferences: Preferences,
}

impl Machine {
    /// `target` and `cpu` default to this machine's architecture and its portable baseline.
    pub fn new(
        target: Option<&str>,
        cpu: Option<&str>,
        level: Level,
        preferences: &Preferences,
    ) -> Result<Machine, TargetError> {
        let triple = target.map_or_else(host_triple, full_triple);
        let unknown = || TargetError::Unknown(printable(target.unwrap_or(&triple)));
        let family = Family::of(&triple).ok_or_else(unknown)?;
        family.initialize();
        if preferences.syntax == Syntax::Intel {
            if family != Family::X86 {
                return Err(TargetError::NoIntelSyntax(printable(&triple)));
            }
            hooks::use_intel_syntax();
        }
        let named_cpus = [("-march", cpu), ("-mtune", preferences.tune.as_deref())];
        let (cpu, features) = match cpu {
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
        let relocation = match family {
            _ if !triple.contains("linux") => RelocMode::Default,
            Family::X86 | Family::AArch64 | Family::RiscV if preferences.position_independent => {
                RelocMode::PIC
            }
            // Fixed addresses let one instruction index a global array.
            _ => RelocMode::Static,
        };
        let llvm_triple = TargetTriple::create(&triple);
        let llvm_target = Target::from_triple(&llvm_triple).map_err(|_| unknown())?;
        let create = |cpu: &str| {
            llvm_target.create_target_machine(
                &llvm_triple,
                cpu,
                &features,
                effort,
                relocation,
                CodeModel::Default,
            )
        };
        for (flag, named) in named_cpus {
            match named {
                Some("native") if !is_host(&triple) => return Err(TargetError::NativeCross { flag, triple }),
                Some("generic") if flag == "-mtune" => {}
                Some(cpu) if cpu != "native" && (cpu.is_empty() || draws_complaint(|| create(cpu))) => {
                    let (cpu, samples) = (printable(cpu), family.sample_cpus());
                    return Err(TargetError::UnknownCpu { flag, cpu, triple, samples });
                }
                _ => {}
            }
        }
        let llvm = create(&cpu).ok_or_else(unknown)?;
        Ok(Machine { llvm, level, family, triple, cpu, features, preferences: preferences.clone() })
    }

    pub fn triple(&self) -> &str {
        &self.triple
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
        attributes.extend(self.preferences.tune.as_deref().map(|cpu| match cpu {
            "native" => ("tune-cpu", TargetMachine::get_host_cpu_name().to_string()),
            cpu => ("tune-cpu", cpu.to_owned()),
        }));
        attributes
    }

    /// Code generation changes the module, so clone it first if it is needed again.
    pub fn emit(&self, module: &Module<'_>, code: Code) -> Result<Vec<u8>, String> {
        let write =
            |kind| self.llvm.write_to_memory_buffer(module, kind).map_err(|message| message.to_string());
        if self.has_slow_masked_stores() {
            blends::keep_whole_stores(module)?;
        }
        self.llvm.set_asm_verbosity(code == Code::Assembly && !self.preferences.uncommented_assembly);
        if code == Code::Object {
            return Ok(write(FileType::Object)?.as_slice().to_vec());
        }
        if self.preferences.syntax == Syntax::Intel {
            gnu_as::rename_intel_words(module);
        }
        let mips_cpu = (self.family == Family::Mips).then_some(self.cpu.as_str());
        Ok(gnu_as::adapt(&String::from_utf8_lossy(write(FileType::Assembly)?.as_slice()), mips_cpu)
            .into_bytes())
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
        let is_code = name.starts_with(b".text") || name.starts_with(b"__text");
        if is_code && name != fault_notes::END_SECTION.as_bytes() {
            bytes += section.get_size();
        }
    }
    Ok(bytes)
}
