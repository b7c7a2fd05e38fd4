//! `--backtrace`: each call is noted in a chain that the runtime prints after a fault.
//!
//! The notes are calls of the runtime, which LLVM keeps in order whatever it inlines, so the chain is the same at
//! every level.

use inkwell::module::Linkage;
use inkwell::types::BasicType;
use inkwell::values::{BasicValueEnum, PointerValue};

use super::function::Emitter;
use super::runtime::Routine;
use super::{Result, raw};
use crate::source::Span;
use crate::typed::{FunctionId, Type, Variable};

/// The fields of the runtime's `Call` that come before its arguments: two pointers, then the line.
const POINTERS_IN_CALL: u32 = 2;

impl<'ctx> Emitter<'_, 'ctx> {
    /// `scalars` are the arguments that are no arrays.
    pub fn enter_call(
        &mut self,
        callee: FunctionId,
        scalars: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Result<()> {
        let unit = self.unit;
        let (pointer, int) = (unit.pointer_type().as_basic_type_enum(), unit.context.i32_type());
        let record = self.call_record()?;
        let line_field =
            raw::element_address(&self.builder, pointer, record, unit.int(POINTERS_IN_CALL), "line")?;
        let parameters = unit.program.functions[callee.0].parameters.iter().map(|&id| unit.variable(id));
        for (place, (&value, parameter)) in
            (1..).zip(scalars.iter().zip(parameters.filter(|each| !each.is_array())))
        {
            let word = match value {
                BasicValueEnum::IntValue(value) => self
                    .builder
                    .build_int_cast_sign_flag(value, int, parameter.ty.is_signed(), "word")?
                    .into(),
                value => value,
            };
            let field =
                raw::element_address(&self.builder, int.into(), line_field, unit.int(place), "argument")?;
            self.builder.build_store(field, word)?;
        }
        let line = unit.int(unit.source.position(span.start).line);
        self.call_runtime(
            Routine::EnterCall,
            &[line.into(), self.describe_callee(callee).into(), record.into()],
        )?;
        Ok(())
    }

    pub fn leave_call(&self) -> Result<()> {
        self.call_runtime(Routine::LeaveCall, &[]).map(drop)
    }

    /// A function makes one call at a time, so one record with room for the most arguments serves them all.
    fn call_record(&mut self) -> Result<PointerValue<'ctx>> {
        if let Some(record) = self.call_record {
            return Ok(record);
        }
        let unit = self.unit;
        let callees = unit.calls.callees(self.id);
        let most = callees.map(|callee| unit.program.functions[callee.0].parameters.len()).max().unwrap_or(0);
        let (pointers, words) = (unit.pointer_type(), unit.context.i32_type());
        let fields = [pointers.array_type(POINTERS_IN_CALL).into(), words.array_type(1 + most as u32).into()];
        let record = self.slot(unit.context.struct_type(&fields, false).into(), "call.record")?;
        Ok(*self.call_record.insert(record))
    }

    /// The runtime's `Callee`.
    fn describe_callee(&self, callee: FunctionId) -> PointerValue<'ctx> {
        let unit = self.unit;
        let function = &unit.program.functions[callee.0];
        let symbol = format!("{}.callee", function.name);
        if let Some(known) = unit.module.get_global(&symbol) {
            return known.as_pointer_value();
        }
        let parameters: Vec<_> = function.parameters.iter().map(|&id| pattern(unit.variable(id))).collect();
        let pattern = format!("{}({})", function.name, parameters.join(", "));
        let zero = unit.context.i64_type().const_zero().into();
        let fields = [unit.string("call.pattern", pattern.as_bytes()).into(), zero, zero];
        let description = unit.context.const_struct(&fields, false);
        let global = unit.module.add_global(description.get_type(), None, &symbol);
        global.set_linkage(Linkage::Private);
        global.set_initializer(&description);
        global.as_pointer_value()
    }
}

fn pattern(parameter: &Variable) -> String {
    let rest = match parameter.ty {
        _ if parameter.is_array() => "[]",
        Type::Float => " = %f",
        Type::Uint => " = %u",
        Type::Bool => " = %b",
        _ => " = %d",
    };
    format!("{}{rest}", parameter.name)
}
