//! The routines of `runtime/cminus.h`, declared as they are first needed.

use inkwell::attributes::AttributeLoc;
use inkwell::types::BasicMetadataTypeEnum;
use inkwell::values::{BasicMetadataValueEnum, BasicValueEnum, FunctionValue};

use super::Result;
use super::function::Emitter;
use crate::source::Span;
use crate::typed::Type;

// LLVM encodes `memory(...)` with two bits (read, write) for each kind of memory.
const READS_ARGUMENTS: u64 = 0b01;
const WRITES_ARGUMENTS: u64 = 0b10;
const OWN_STATE: u64 = 0b11 << 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Routine {
    ReadInt,
    ReadUint,
    ReadFloat,
    ReadByte,
    SkipSpace,
    SkipWord,
    OpenInput,
    ReadFile,
    WriteInt,
    WriteUint,
    WriteFloat,
    WriteByte,
    WriteText,
    ScanInt,
    ScanFloat,
    ReadInts,
    ReadFloats,
    WriteInts,
    WriteFloats,
    WriteHexFloat,
    StartTimer,
    StopTimer,
    EnterCall,
    LeaveCall,
    Exit,
    StopIfNegative,
    FaultIndex,
    FaultNegative,
    FaultDivide,
    FaultSize,
}

impl Routine {
    fn symbol(self) -> &'static str {
        match self {
            Routine::ReadInt => "cminus.read_int",
            Routine::ReadUint => "cminus.read_uint",
            Routine::ReadFloat => "cminus.read_float",
            Routine::ReadByte => "cminus.read_byte",
            Routine::SkipSpace => "cminus.skip_space",
            Routine::SkipWord => "cminus.skip_word",
            Routine::OpenInput => "cminus.open_input",
            Routine::ReadFile => "cminus.read_file",
            Routine::WriteInt => "cminus.write_int",
            Routine::WriteUint => "cminus.write_uint",
            Routine::WriteFloat => "cminus.write_float",
            Routine::WriteByte => "cminus.write_byte",
            Routine::WriteText => "cminus.write_text",
            Routine::ScanInt => "cminus.scan_int",
            Routine::ScanFloat => "cminus.scan_float",
            Routine::ReadInts => "cminus.read_ints",
            Routine::ReadFloats => "cminus.read_floats",
            Routine::WriteInts => "cminus.write_ints",
            Routine::WriteFloats => "cminus.write_floats",
            Routine::WriteHexFloat => "cminus.write_hex_float",
            Routine::StartTimer => "cminus.start_timer",
            Routine::StopTimer => "cminus.stop_timer",
            Routine::EnterCall => "cminus.enter_call",
            Routine::LeaveCall => "cminus.leave_call",
            Routine::Exit => "cminus.exit",
            Routine::StopIfNegative => "cminus.stop_if_negative",
            Routine::FaultIndex => "cminus.fault_index",
            Routine::FaultNegative => "cminus.fault_negative",
            Routine::FaultDivide => "cminus.fault_divide",
            Routine::FaultSize => "cminus.fault_size",
        }
    }

    fn result(self) -> Type {
        match self {
            Routine::ReadInt | Routine::ReadUint | Routine::ReadByte => Type::Int,
            Routine::ScanInt | Routine::ReadInts | Routine::ReadFloats => Type::Int,
            Routine::ReadFloat | Routine::ScanFloat => Type::Float,
            _ => Type::Void,
        }
    }

    /// Beyond `nounwind` and `nocallback`. Nothing is `willreturn`, since even output can fault.
    fn flags(self) -> &'static [&'static str] {
        match self {
            Routine::Exit => &["noreturn"],
            Routine::FaultIndex | Routine::FaultNegative | Routine::FaultDivide | Routine::FaultSize => {
                &["noreturn", "cold"]
            }
            _ => &[],
        }
    }
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn call_runtime(
        &self,
        routine: Routine,
        arguments: &[BasicMetadataValueEnum<'ctx>],
    ) -> Result<BasicValueEnum<'ctx>> {
        let callee = self.unit.module.get_function(routine.symbol());
        self.call(callee.unwrap_or_else(|| self.declare_routine(routine, arguments)), arguments, "input")
    }

    /// Calls a routine that takes a line and a column first.
    pub fn call_runtime_at(
        &self,
        span: Span,
        routine: Routine,
        rest: &[BasicMetadataValueEnum<'ctx>],
    ) -> Result<BasicValueEnum<'ctx>> {
        let position = self.unit.source.position(span.start);
        let site = [position.line, position.column].map(|number| self.unit.int(number).into());
        self.call_runtime(routine, &[&site, rest].concat())
    }

    fn declare_routine(
        &self,
        routine: Routine,
        arguments: &[BasicMetadataValueEnum<'ctx>],
    ) -> FunctionValue<'ctx> {
        let unit = self.unit;
        let parameters: Vec<BasicMetadataTypeEnum<'ctx>> = arguments
            .iter()
            .filter_map(|&argument| BasicValueEnum::try_from(argument).ok())
            .map(|argument| argument.get_type().into())
            .collect();
        let function = unit.module.add_function(
            routine.symbol(),
            unit.function_type(routine.result(), &parameters),
            None,
        );
        for flag in ["nounwind", "nocallback"].iter().chain(routine.flags()) {
            unit.add_flag(function, flag);
        }
        let writes_arguments = matches!(
            routine,
            Routine::EnterCall | Routine::ReadFile | Routine::ReadInts | Routine::ReadFloats
        );
        let mut memory = OWN_STATE | if writes_arguments { WRITES_ARGUMENTS } else { 0 };
        for (position, argument) in (0..).zip(arguments) {
            match argument {
                BasicMetadataValueEnum::PointerValue(_) => memory |= READS_ARGUMENTS,
                BasicMetadataValueEnum::IntValue(int)
                    if unit.settings.extend_arguments && int.get_type().get_bit_width() == 32 =>
                {
                    function.add_attribute(AttributeLoc::Param(position), unit.attribute("signext", 0));
                }
                _ => {}
            }
        }
        function.add_attribute(AttributeLoc::Function, unit.attribute("memory", memory));
        function
    }
}
