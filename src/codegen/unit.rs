//! What a module's functions share: globals, function declarations, strings and types.

use std::cell::RefCell;
use std::collections::HashMap;
use std::num::NonZeroU32;

use inkwell::AddressSpace;
use inkwell::context::ContextRef;
use inkwell::module::{Linkage, Module};
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType, IntType, PointerType};
use inkwell::values::{BasicValueEnum, FunctionValue, GlobalValue, IntValue, PointerValue};

use super::call_graph::CallGraph;
use super::debug::Debugger;
use super::{Bug, ENTRY_SYMBOL, Result, Settings};
use crate::optimize::Facts;
use crate::source::SourceFile;
use crate::typed::{Constant, Extent, FunctionId, Program, Storage, Type, VarId, Variable};

/// Routines that LLVM may introduce calls to. A user's symbol of that name would capture the calls.
const LIBRARY_ROUTINES: [&str; 10] = [
    "memset",
    "memset_pattern16",
    "memcpy",
    "memmove",
    "memchr",
    "memcmp",
    "bcmp",
    "bzero",
    "strlen",
    "wcslen",
];

const CACHE_LINE: u32 = 64;

pub struct Unit<'a, 'ctx> {
    pub context: ContextRef<'ctx>,
    pub module: &'a Module<'ctx>,
    pub program: &'a Program,
    pub facts: &'a Facts,
    pub source: &'a SourceFile,
    pub settings: &'a Settings,
    pub calls: CallGraph,
    pub debugger: Option<Debugger<'a, 'ctx>>,
    pub functions: Vec<FunctionValue<'ctx>>,
    pub globals: HashMap<VarId, PointerValue<'ctx>>,
    strings: RefCell<HashMap<Vec<u8>, PointerValue<'ctx>>>,
}

impl<'a, 'ctx> Unit<'a, 'ctx> {
    pub fn declare(
        module: &'a Module<'ctx>,
        program: &'a Program,
        facts: &'a Facts,
        source: &'a SourceFile,
        settings: &'a Settings,
    ) -> Result<Self> {
        let mut unit = Unit {
            context: module.get_context(),
            module,
            program,
            facts,
            source,
            settings,
            calls: CallGraph::of(program),
            debugger: Debugger::new(module, source, settings),
            functions: Vec::new(),
            globals: HashMap::new(),
            strings: RefCell::default(),
        };
        for (index, variable) in program.variables.iter().enumerate() {
            if let Storage::Global(initial) = variable.storage {
                unit.globals.insert(VarId(index), unit.define_global(variable, initial)?);
            }
        }
        unit.functions =
            (0..program.functions.len()).map(|index| unit.declare_function(FunctionId(index))).collect();
        Ok(unit)
    }

    /// Adds the two symbols that the runtime expects of a program.
    pub fn finish(&self) -> Result<()> {
        self.constant_string("cminus.source", self.source.name().as_bytes());
        let entry = self.module.add_function(ENTRY_SYMBOL, self.context.i32_type().fn_type(&[], false), None);
        self.add_common_attributes(entry);
        let builder = self.context.create_builder();
        builder.position_at_end(self.context.append_basic_block(entry, "entry"));
        self.fill_globals(&builder)?;
        let status = builder.build_call(self.functions[self.program.main.0], &[], "status")?;
        builder.build_return(Some(&status.try_as_basic_value().basic().unwrap_or(self.int(0).into())))?;
        if let Some(debugger) = &self.debugger {
            debugger.finish();
        }
        Ok(())
    }

    /// An array parameter is a pointer followed by each extent that the caller passes.
    fn declare_function(&self, id: FunctionId) -> FunctionValue<'ctx> {
        let function = &self.program.functions[id.0];
        let mut parameters: Vec<BasicMetadataTypeEnum<'ctx>> = Vec::new();
        for &id in &function.parameters {
            let parameter = self.variable(id);
            if parameter.is_array() {
                parameters.push(self.pointer_type().into());
                parameters.extend(
                    passed_extents(parameter).map(|_| BasicMetadataTypeEnum::from(self.context.i32_type())),
                );
            } else {
                parameters.push(self.value_type(parameter.ty).into());
            }
        }
        let ty = self.function_type(function.result, &parameters);
        let value = self.module.add_function(&symbol(&function.name), ty, Some(Linkage::Internal));
        self.add_function_attributes(id, value);
        value
    }

    pub fn function_type(
        &self,
        result: Type,
        parameters: &[BasicMetadataTypeEnum<'ctx>],
    ) -> FunctionType<'ctx> {
        match result {
            Type::Void => self.context.void_type().fn_type(parameters, false),
            result => self.value_type(result).fn_type(parameters, false),
        }
    }

    pub fn variable(&self, id: VarId) -> &'a Variable {
        &self.program.variables[id.0]
    }

    /// A type as registers hold it. `Void` gets a stand-in, so that every expression has some value.
    pub fn value_type(&self, ty: Type) -> BasicTypeEnum<'ctx> {
        match ty {
            Type::Void | Type::Bool => self.context.bool_type().into(),
            Type::Char | Type::Uchar => self.context.i8_type().into(),
            Type::Short | Type::Ushort => self.context.i16_type().into(),
            Type::Int | Type::Uint => self.context.i32_type().into(),
            Type::Long => self.context.i64_type().into(),
            Type::Float => self.context.f32_type().into(),
            Type::Double => self.context.f64_type().into(),
        }
    }

    /// A type as memory holds it: a `Bool` takes a whole byte.
    pub fn memory_type(&self, ty: Type) -> BasicTypeEnum<'ctx> {
        self.value_type(if ty == Type::Bool { Type::Char } else { ty })
    }

    /// The type of a scalar or of a fixed array. Two dimensions lie row after row.
    pub fn storage_type(&self, variable: &Variable) -> Result<BasicTypeEnum<'ctx>> {
        variable.extents.iter().rev().try_fold(self.memory_type(variable.ty), |inner, extent| match extent {
            Extent::Fixed(length) => Ok(inner.array_type(*length).into()),
            _ => Err(Bug::Tree("an array without a fixed size needs one")),
        })
    }

    pub fn bits_type(&self, bits: u32) -> Result<IntType<'ctx>> {
        let ty = NonZeroU32::new(bits).and_then(|bits| self.context.custom_width_int_type(bits).ok());
        ty.ok_or(Bug::Tree("no integer has that width"))
    }

    pub fn is_big_endian(&self) -> bool {
        self.module.get_data_layout().as_str().to_bytes().starts_with(b"E")
    }

    pub fn pointer_type(&self) -> PointerType<'ctx> {
        self.context.ptr_type(AddressSpace::default())
    }

    pub fn int(&self, value: u32) -> IntValue<'ctx> {
        self.context.i32_type().const_int(value.into(), false)
    }

    /// A zero-terminated constant, shared by all who ask for the same bytes.
    pub fn string(&self, name: &str, bytes: &[u8]) -> PointerValue<'ctx> {
        *self.strings.borrow_mut().entry(bytes.to_vec()).or_insert_with(|| {
            let global = self.constant_string(name, bytes);
            global.set_linkage(Linkage::Private);
            global.set_unnamed_addr(true);
            global.as_pointer_value()
        })
    }

    fn constant_string(&self, name: &str, bytes: &[u8]) -> GlobalValue<'ctx> {
        let text = self.context.const_string(bytes, true);
        let global = self.module.add_global(text.get_type(), None, name);
        global.set_initializer(&text);
        global.set_constant(true);
        global.set_alignment(1);
        global
    }
}

pub fn constant(ty: BasicTypeEnum<'_>, value: Constant) -> BasicValueEnum<'_> {
    match value {
        Constant::Integer(number) => {
            let ty = ty.into_int_type();
            ty.const_int(number.cast_unsigned() & (u64::MAX >> (64 - ty.get_bit_width())), false).into()
        }
        Constant::Floating(number) => ty.into_float_type().const_float(number).into(),
    }
}

/// The dimensions whose extents travel with an array parameter.
pub fn passed_extents(parameter: &Variable) -> impl Iterator<Item = usize> + '_ {
    (0..parameter.extents.len()).filter(|&dimension| parameter.extents[dimension] == Extent::Runtime)
}

/// Large arrays start on a cache line, so that vectors do not straddle two.
pub fn alignment(variable: &Variable) -> u32 {
    match variable.fixed_bytes() {
        Some(bytes) if bytes < 4 * u64::from(CACHE_LINE) => variable.ty.bytes() as u32,
        _ => CACHE_LINE,
    }
}

/// Names with a leading underscore are the toolchain's (`__divdi3`, `_GLOBAL_OFFSET_TABLE_`).
pub fn symbol(name: &str) -> String {
    // A member or a copy of something that the user called `cminus` or `llvm`.
    if name.starts_with("cminus.") || name.starts_with("llvm.") {
        return name.replacen('.', "$.", 1);
    }
    let taken = name.starts_with('_') || LIBRARY_ROUTINES.contains(&name);
    if taken { format!("{name}.user") } else { name.to_owned() }
}
