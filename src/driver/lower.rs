//! The steps from a typed tree or an IR file to an artefact.

use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;

use super::{Emit, Error, Options};
use crate::backend::{self, Code, Level, Linker, Machine};
use crate::codegen::{self, DebugInfo, ENTRY_SYMBOL};
use crate::optimize::{self, Effort, Observer, Optimized, Plan, Remark};
use crate::source::SourceFile;
use crate::typed::Program;

/// A verified module, and the machine that it is for.
pub struct Lowered<'ctx> {
    pub module: Module<'ctx>,
    pub machine: Machine,
    /// From our own optimiser.
    pub remarks: Vec<Remark>,
    linker: Linker,
}

/// Runs our optimiser and generates IR, which LLVM's passes have not yet seen.
pub fn lower_program<'ctx>(
    context: &'ctx Context,
    mut program: Program,
    source: &SourceFile,
    options: &Options,
    observer: Observer<'_>,
) -> Result<Lowered<'ctx>, Error> {
    let machine = Machine::new(options.target.as_deref(), options.cpu.as_deref(), options.level)?;
    let effort = match options.level {
        _ if options.passes.is_some() => None,
        Level::O0 => None,
        Level::O1 | Level::Os => Some(Effort::Modest),
        Level::O2 | Level::O3 => Some(Effort::Full),
    };
    let plan = effort.map(|effort| Plan { effort, disabled: &options.disabled });
    let Optimized { facts, remarks } =
        plan.map(|plan| optimize::optimize(&mut program, &plan, observer)).unwrap_or_default();

    let directory = (options.debug != DebugInfo::None).then(std::env::current_dir).and_then(Result::ok);
    let settings = codegen::Settings {
        debug: options.debug,
        directory: directory.unwrap_or_default().to_string_lossy().into_owned(),
        optimized: options.level != Level::O0,
        prefer_size: options.level == Level::Os,
        extend_arguments: machine.callers_extend_arguments(),
        function_attributes: machine.function_attributes(),
    };
    // The module's name is printed raw in a comment, so a file's name goes where it is escaped.
    let module = context.create_module("cminus");
    module.set_source_file_name(source.name());
    machine.describe_to(&module);
    codegen::generate(&module, &program, &facts, source, &settings).map_err(|bug| Error::Internal(bug.to_string()))?;
    Ok(Lowered { module, machine, remarks, linker: options.linker })
}

pub fn lower_ir<'ctx>(context: &'ctx Context, name: &str, bytes: &[u8], options: &Options) -> Result<Lowered<'ctx>, Error> {
    let invalid = |message: inkwell::support::LLVMString| Error::InvalidIr(message.to_string().trim_end().into());
    let module = context.create_module_from_ir(MemoryBuffer::create_from_memory_range_copy(bytes, name)).map_err(invalid)?;
    module.verify().map_err(invalid)?;
    if module.get_function(ENTRY_SYMBOL).is_none() && module.get_function("main").is_none() {
        return Err(Error::InvalidIr(format!("{name} does not define @{ENTRY_SYMBOL}")));
    }
    let own_triple = module.get_triple().as_str().to_string_lossy().into_owned();
    let target = options.target.as_deref().or((!own_triple.is_empty()).then_some(&own_triple));
    let machine = Machine::new(target, options.cpu.as_deref(), options.level)?;
    machine.describe_to(&module);
    // Edited IR may call anything in the C library.
    Ok(Lowered { module, machine, remarks: Vec::new(), linker: Linker::Cc })
}

impl Lowered<'_> {
    pub fn run_pipeline(&self, options: &Options) -> Result<(), Error> {
        Ok(backend::run_pipeline(&self.module, &self.machine, options.passes.as_deref())?)
    }

    /// Machine code generation changes the module, so this is its last use.
    pub fn emit(self, emit: Emit) -> Result<Vec<u8>, Error> {
        let code = |code| self.machine.emit(&self.module, code).map_err(Error::Internal);
        match emit {
            Emit::Ir => Ok(self.module.print_to_string().to_bytes().to_vec()),
            Emit::Bitcode => Ok(self.module.write_bitcode_to_memory().as_slice().to_vec()),
            Emit::Assembly => code(Code::Assembly),
            Emit::Object => code(Code::Object),
            Emit::Executable if !self.machine.is_host() => Err(Error::CrossLink(self.machine.triple().into())),
            Emit::Executable => Ok(backend::link(&code(Code::Object)?, self.linker)?),
        }
    }
}
