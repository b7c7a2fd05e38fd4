//! DWARF descriptions of functions, scopes and variables.

mod structs;

use inkwell::AddressSpace;
use inkwell::basic_block::BasicBlock;
use inkwell::context::ContextRef;
use inkwell::debug_info::{
    AsDIScope, DICompileUnit, DIFlags, DIFlagsConstants, DILocalVariable, DILocation, DIScope, DIType,
    DWARFEmissionKind, DWARFSourceLanguage, DebugInfoBuilder, debug_metadata_version,
};
use inkwell::module::{FlagBehavior, Module};
use inkwell::targets::TargetData;
use inkwell::values::{FunctionValue, GlobalValue, PointerValue};

use super::{DebugInfo, Settings, raw};
use crate::source::{SourceFile, Span};
use crate::typed::{Extent, Function, Program, Storage, Type, Variable};

const DWARF_VERSION: u32 = 4;
const ENCODING_BOOLEAN: u32 = 0x02;
const ENCODING_FLOAT: u32 = 0x04;
const ENCODING_SIGNED: u32 = 0x05;
const ENCODING_SIGNED_CHAR: u32 = 0x06;
const ENCODING_UNSIGNED: u32 = 0x07;

pub struct Debugger<'a, 'ctx> {
    context: ContextRef<'ctx>,
    builder: DebugInfoBuilder<'ctx>,
    unit: DICompileUnit<'ctx>,
    source: &'a SourceFile,
    settings: &'a Settings,
    pointer_bits: u64,
    structs: structs::Structs<'ctx>,
}

impl<'a, 'ctx> Debugger<'a, 'ctx> {
    pub fn new(module: &Module<'ctx>, source: &'a SourceFile, settings: &'a Settings) -> Option<Self> {
        let kind = match settings.debug {
            DebugInfo::None => return None,
            DebugInfo::Lines => DWARFEmissionKind::LineTablesOnly,
            DebugInfo::Full => DWARFEmissionKind::Full,
        };
        let context = module.get_context();
        for (flag, version) in
            [("Dwarf Version", DWARF_VERSION), ("Debug Info Version", debug_metadata_version())]
        {
            let version = context.i32_type().const_int(version.into(), false);
            module.add_basic_value_flag(flag, FlagBehavior::Warning, version);
        }
        let producer = concat!("cminus ", env!("CARGO_PKG_VERSION"));
        #[rustfmt::skip]
        let (builder, unit) = module.create_debug_info_builder(
            true, DWARFSourceLanguage::C99, source.name(), &settings.directory, producer, settings.optimized,
            "", 0, "", kind, 0, false, false, "", "",
        );
        let layout = TargetData::create(&module.get_data_layout().as_str().to_string_lossy());
        let pointer_bits = 8 * u64::from(layout.get_pointer_byte_size(None));
        Some(Debugger {
            context,
            builder,
            unit,
            source,
            settings,
            pointer_bits,
            structs: structs::Structs::default(),
        })
    }

    pub fn finish(&self) {
        self.builder.finalize();
    }

    pub fn location(&self, span: Span, scope: DIScope<'ctx>) -> DILocation<'ctx> {
        let position = self.source.position(span.start);
        self.builder.create_debug_location(self.context, position.line, position.column, scope, None)
    }

    pub fn function_scope(
        &self,
        program: &Program,
        function: &Function,
        value: FunctionValue<'ctx>,
    ) -> DIScope<'ctx> {
        self.describe_structs(program);
        let file = self.unit.get_file();
        let parameters: Vec<_> = function
            .parameters
            .iter()
            .filter_map(|id| self.variable_type(&program.variables[id.0]))
            .collect();
        let ty = self.builder.create_subroutine_type(
            file,
            self.scalar_type(function.result),
            &parameters,
            DIFlags::ZERO,
        );
        let line = self.line(function.span);
        #[rustfmt::skip]
        let subprogram = self.builder.create_function(
            file.as_debug_info_scope(), &function.name, None, file, line, ty, true, true, line,
            DIFlags::PROTOTYPED, self.settings.optimized,
        );
        value.set_subprogram(subprogram);
        subprogram.as_debug_info_scope()
    }

    pub fn block_scope(&self, parent: DIScope<'ctx>, span: Span) -> DIScope<'ctx> {
        let position = self.source.position(span.start);
        self.builder
            .create_lexical_block(parent, self.unit.get_file(), position.line, position.column)
            .as_debug_info_scope()
    }

    pub fn describe_global(&self, variable: &Variable, global: GlobalValue<'ctx>) {
        if !self.defer_global_member(variable, global) {
            self.describe_plain_global(variable, global);
        }
    }

    fn describe_plain_global(&self, variable: &Variable, global: GlobalValue<'ctx>) {
        let Some(ty) = self.variable_type(variable) else { return };
        let (scope, file, line) =
            (self.unit.as_debug_info_scope(), self.unit.get_file(), self.line(variable.span));
        let description = self.builder.create_global_variable_expression(
            scope,
            &variable.name,
            "",
            file,
            line,
            ty,
            true,
            None,
            None,
            0,
        );
        global.set_metadata(description.as_metadata_value(self.context), self.context.get_kind_id("dbg"));
    }

    /// `storage` holds the variable itself, or the address of an array whose size is not fixed.
    pub fn describe_local(
        &self,
        variable: &Variable,
        parameter_number: Option<u32>,
        storage: PointerValue<'ctx>,
        scope: DIScope<'ctx>,
        block: BasicBlock<'ctx>,
    ) {
        if !self.describe_local_member(variable, parameter_number, storage, scope, block)
            && let Some(ty) = self.variable_type(variable)
        {
            let description = self.local(variable, ty, parameter_number, scope);
            raw::declare_variable(
                &self.builder,
                storage,
                description,
                self.location(variable.span, scope),
                block,
            );
        }
    }

    fn local(
        &self,
        variable: &Variable,
        ty: DIType<'ctx>,
        parameter_number: Option<u32>,
        scope: DIScope<'ctx>,
    ) -> DILocalVariable<'ctx> {
        let (name, file, line) = (&variable.name, self.unit.get_file(), self.line(variable.span));
        match parameter_number {
            Some(number) => self.builder.create_parameter_variable(
                scope,
                name,
                number,
                file,
                line,
                ty,
                true,
                DIFlags::ZERO,
            ),
            None => self.builder.create_auto_variable(scope, name, file, line, ty, true, DIFlags::ZERO, 0),
        }
    }

    fn line(&self, span: Span) -> u32 {
        self.source.position(span.start).line
    }

    fn variable_type(&self, variable: &Variable) -> Option<DIType<'ctx>> {
        let element = self.scalar_type(variable.ty)?;
        if !variable.is_array() {
            return Some(element);
        }
        let array_of = |extents: &[Extent]| {
            let lengths: Vec<_> =
                extents.iter().map(|extent| extent.fixed().map(i64::from)).collect::<Option<_>>()?;
            let bits = lengths
                .iter()
                .fold(8 * variable.ty.bytes(), |bits, &length| bits.saturating_mul(length as u64));
            let ranges: Vec<_> = lengths.into_iter().map(|length| 0..length).collect();
            (!ranges.is_empty()).then(|| self.builder.create_array_type(element, bits, 0, &ranges).as_type())
        };
        if variable.storage != Storage::Parameter
            && let Some(whole) = array_of(&variable.extents)
        {
            return Some(whole);
        }
        // As in C, `int a[][3]` points to a row.
        let row = array_of(&variable.extents[1..]).unwrap_or(element);
        Some(
            self.builder
                .create_pointer_type("", row, self.pointer_bits, 0, AddressSpace::default())
                .as_type(),
        )
    }

    /// `None` for `Void`, and for everything when only lines are wanted.
    fn scalar_type(&self, ty: Type) -> Option<DIType<'ctx>> {
        let (name, encoding) = match ty {
            _ if self.settings.debug != DebugInfo::Full => return None,
            Type::Void => return None,
            Type::Bool => ("bool", ENCODING_BOOLEAN),
            Type::Char => ("char", ENCODING_SIGNED_CHAR),
            Type::Uchar => ("unsigned char", ENCODING_UNSIGNED),
            Type::Short => ("short", ENCODING_SIGNED),
            Type::Ushort => ("unsigned short", ENCODING_UNSIGNED),
            Type::Int => ("int", ENCODING_SIGNED),
            Type::Uint => ("uint", ENCODING_UNSIGNED),
            Type::Long => ("long", ENCODING_SIGNED),
            Type::Float => ("float", ENCODING_FLOAT),
            Type::Double => ("double", ENCODING_FLOAT),
        };
        Some(self.builder.create_basic_type(name, 8 * ty.bytes(), encoding, DIFlags::ZERO).ok()?.as_type())
    }
}
