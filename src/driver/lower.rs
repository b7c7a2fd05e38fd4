//! The steps from a typed tree or an IR file to an artefact.

use std::time::{Duration, Instant};

use inkwell::attributes::AttributeLoc;
use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;
use inkwell::values::FunctionValue;

use super::{Emit, Error, Options, cross_machine};
use crate::backend::{self, Code, Level, Linker, Machine};
use crate::codegen::{self, DebugInfo, ENTRY_SYMBOL};
use crate::diagnostic::printable;
use crate::optimize::{self, Effort, Observer, Optimized, Plan, Remark};
use crate::source::SourceFile;
use crate::typed::Program;

/// What is to be compiled.
#[derive(Clone)]
pub enum Subject<'a> {
    /// A program that [`super::front::analyze`] accepted.
    Program(Program, &'a SourceFile),
    /// LLVM IR, as text or as bitcode.
    Ir { name: &'a str, bytes: &'a [u8] },
}

/// A verified module, and the machine that it is for.
pub(super) struct Lowered<'ctx> {
    pub module: Module<'ctx>,
    pub machine: Machine,
    /// From our own optimiser.
    pub remarks: Vec<Remark>,
    pub optimizer_time: Duration,
    pub linker: Linker,
    fault_advice: Option<&'static str>,
}

/// Gives IR that LLVM's passes have not yet seen. `observer` watches our own optimiser on the way.
pub(super) fn lower<'ctx>(
    context: &'ctx Context,
    subject: Subject<'_>,
    options: &Options,
    observer: Observer<'_>,
) -> Result<Lowered<'ctx>, Error> {
    match subject {
        Subject::Program(program, source) => lower_program(context, program, source, options, observer),
        Subject::Ir { name, bytes } => read_ir(context, name, bytes, options),
    }
}

fn lower_program<'ctx>(
    context: &'ctx Context,
    mut program: Program,
    source: &SourceFile,
    options: &Options,
    observer: Observer<'_>,
) -> Result<Lowered<'ctx>, Error> {
    let machine =
        Machine::new(options.target.as_deref(), options.cpu.as_deref(), options.level, &options.preferences)?;
    let effort = match options.level {
        // Our optimiser merges and inlines calls, and a backtrace must show each as it was written.
        _ if options.passes.is_some() || options.backtrace => None,
        Level::O0 => None,
        Level::O1 | Level::Os => Some(Effort::Modest),
        Level::O2 => Some(Effort::Full),
        Level::O3 => Some(Effort::Utmost),
    };
    let plan = effort.map(|effort| Plan { effort, disabled: &options.disabled, target: machine.vectors() });
    let start = Instant::now();
    let Optimized { facts, remarks } =
        plan.map(|plan| optimize::optimize(&mut program, &plan, observer)).unwrap_or_default();
    let optimizer_time = start.elapsed();

    let directory = (options.debug != DebugInfo::None).then(std::env::current_dir).and_then(Result::ok);
    let settings = codegen::Settings {
        debug: options.debug,
        directory: directory.unwrap_or_default().to_string_lossy().into_owned(),
        optimized: options.level != Level::O0,
        backtrace: options.backtrace,
        prefer_size: options.level == Level::Os,
        extend_arguments: machine.callers_extend_arguments(),
        function_attributes: machine.function_attributes(),
    };
    // The module's name is printed raw in a comment, so a file's name goes where it is escaped.
    let module = context.create_module("cminus");
    module.set_source_file_name(source.name());
    machine.describe_to(&module);
    codegen::generate(&module, &program, &facts, source, &settings)
        .map_err(|bug| Error::Internal(bug.to_string()))?;
    Ok(Lowered {
        module,
        machine,
        remarks,
        optimizer_time,
        linker: options.linker,
        fault_advice: options.fault_advice,
    })
}

fn read_ir<'ctx>(
    context: &'ctx Context,
    name: &str,
    bytes: &[u8],
    options: &Options,
) -> Result<Lowered<'ctx>, Error> {
    let name = printable(name);
    let invalid =
        |message: inkwell::support::LLVMString| Error::InvalidIr(message.to_string().trim_end().into());
    let module = context
        .create_module_from_ir(MemoryBuffer::create_from_memory_range_copy(bytes, &name))
        .map_err(invalid)?;
    module.verify().map_err(invalid)?;

    let own_triple = module.get_triple().as_str().to_string_lossy().into_owned();
    let own_triple = Some(own_triple.as_str()).filter(|triple| !triple.is_empty());
    let machine = Machine::new(
        options.target.as_deref().or(own_triple),
        options.cpu.as_deref(),
        options.level,
        &options.preferences,
    )?;
    if let Some(triple) = own_triple.filter(|triple| !machine.has_architecture_of(triple)) {
        return Err(Error::OtherTarget { name, triple: printable(triple) });
    }
    machine.describe_to(&module);
    if options.cpu.is_some() || options.preferences.tune.is_some() {
        // A function's own attributes outrank the machine's.
        for function in module.get_functions() {
            if options.cpu.is_some() {
                function.remove_string_attribute(AttributeLoc::Function, "target-features");
            }
            let attributes = machine.function_attributes().into_iter();
            for (key, value) in attributes.filter(|&(key, _)| options.cpu.is_some() || key == "tune-cpu") {
                function.add_attribute(AttributeLoc::Function, context.create_string_attribute(key, &value));
            }
        }
    }
    // Edited IR may call anything in the C library.
    Ok(Lowered {
        module,
        machine,
        remarks: Vec::new(),
        optimizer_time: Duration::ZERO,
        linker: Linker::Cc,
        fault_advice: None,
    })
}

impl<'ctx> Lowered<'ctx> {
    pub fn run_pipeline(&self, options: &Options) -> Result<(), Error> {
        let optimize = || backend::run_pipeline(&self.module, &self.machine, options.passes.as_deref());
        Ok(options.preferences.enforce(&self.module, optimize)?)
    }

    pub fn machine_at(&self, level: Level, options: &Options) -> Result<Machine, Error> {
        Ok(Machine::new(Some(self.machine.triple()), options.cpu.as_deref(), level, &options.preferences)?)
    }

    /// Copying reorders each value's uses, so the copy may yield other machine code.
    pub fn copy(&self, options: &Options) -> Result<Self, Error> {
        let machine = self.machine_at(options.level, options)?;
        Ok(Self { module: self.module.clone(), machine, remarks: Vec::new(), ..*self })
    }

    pub fn entry(&self) -> Result<FunctionValue<'ctx>, Error> {
        let mut candidates =
            [ENTRY_SYMBOL, "main"].into_iter().filter_map(|name| self.module.get_function(name));
        candidates.find(|function| function.count_basic_blocks() > 0).ok_or(Error::NoEntry)
    }

    pub fn text(&self) -> String {
        self.module.print_to_string().to_string_lossy().into_owned()
    }

    /// Machine code generation changes the module, so this is its last use.
    pub fn emit(self, emit: Emit) -> Result<Vec<u8>, Error> {
        match emit {
            Emit::Ir => Ok(self.module.print_to_string().to_bytes().to_vec()),
            Emit::Bitcode => Ok(self.module.write_bitcode_to_memory().as_slice().to_vec()),
            Emit::Assembly => self.machine.emit(&self.module, Code::Assembly).map_err(Error::Internal),
            Emit::Object => self.machine.emit(&self.module, Code::Object).map_err(Error::Internal),
            Emit::Executable => Ok(self.link()?.executable),
        }
    }

    pub fn link(self) -> Result<Linked, Error> {
        let cross = cross_machine(self.machine.triple())?;
        self.entry()?;
        backend::wrap_void_main(&self.module)
            .and_then(|()| backend::name_functions(&self.module))
            .map_err(|error| Error::Internal(error.to_string()))?;
        if let Some(advice) = self.fault_advice {
            backend::advise_after_fault(&self.module, advice);
        }
        let linker = self.linker;
        let object = self.emit(Emit::Object)?;
        let executable = match cross {
            None => backend::link(&object, linker)?,
            Some(_) => backend::link_with_libc(&object, Code::Object, cross)?,
        };
        Ok(Linked { executable, object })
    }
}

pub struct Linked {
    pub object: Vec<u8>,
    pub executable: Vec<u8>,
}
