//! One function's state while its body is emitted: its frame, its parameters and its scopes.

use std::collections::HashMap;

use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::debug_info::DIScope;
use inkwell::intrinsics::Intrinsic;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicMetadataValueEnum, BasicValueEnum, FunctionValue, IntValue, PointerValue};

use super::unit::{Unit, passed_extents};
use super::{Bug, DebugInfo, Result};
use crate::source::Span;
use crate::typed::{Function, FunctionId, Type, VarId};

/// Inlining a function with more local data than this could make its caller's frame overflow the stack.
const LARGE_FRAME_BYTES: u64 = 64 << 10;

pub struct Emitter<'a, 'ctx> {
    pub unit: &'a Unit<'a, 'ctx>,
    pub id: FunctionId,
    pub value: FunctionValue<'ctx>,
    pub builder: Builder<'ctx>,
    /// False after a terminator, until the next block is entered.
    pub reachable: bool,
    /// Where each local lies: a scalar's slot, or an array's first element.
    pub addresses: HashMap<VarId, PointerValue<'ctx>>,
    pub runtime_extents: HashMap<(VarId, usize), IntValue<'ctx>>,
    pub scopes: Vec<Scope<'ctx>>,
    pub loops: Vec<LoopTargets<'ctx>>,
    pub fault_blocks: Vec<BasicBlock<'ctx>>,
    pub frame_bytes: u64,
    /// Where a call is noted for a backtrace.
    pub call_record: Option<PointerValue<'ctx>>,
    entry: BasicBlock<'ctx>,
    last_slot: Option<PointerValue<'ctx>>,
}

pub struct Scope<'ctx> {
    pub debug: Option<DIScope<'ctx>>,
    /// The stack pointer before the scope's first array of run-time size.
    pub saved_stack: Option<BasicValueEnum<'ctx>>,
}

#[derive(Clone, Copy)]
pub struct LoopTargets<'ctx> {
    pub next_round: BasicBlock<'ctx>,
    pub exit: BasicBlock<'ctx>,
    /// How many scopes enclose the loop.
    pub depth: usize,
}

impl<'a, 'ctx> Emitter<'a, 'ctx> {
    pub fn define(unit: &'a Unit<'a, 'ctx>, id: FunctionId) -> Result<()> {
        let (function, value) = (&unit.program.functions[id.0], unit.functions[id.0]);
        let entry = unit.context.append_basic_block(value, "entry");
        let builder = unit.context.create_builder();
        builder.position_at_end(entry);
        let debug =
            unit.debugger.as_ref().map(|debugger| debugger.function_scope(unit.program, function, value));
        let mut emitter = Emitter {
            unit,
            id,
            value,
            builder,
            reachable: true,
            addresses: HashMap::new(),
            runtime_extents: HashMap::new(),
            scopes: vec![Scope { debug, saved_stack: None }],
            loops: Vec::new(),
            fault_blocks: Vec::new(),
            frame_bytes: 0,
            call_record: None,
            entry,
            last_slot: None,
        };
        emitter.receive_parameters(function)?;
        emitter.locate(function.span);
        emitter.statements(&function.body)?;
        if emitter.reachable {
            emitter.locate(function.end);
            match function.result {
                Type::Void => emitter.builder.build_return(None)?,
                result => emitter.builder.build_return(Some(&unit.value_type(result).const_zero()))?,
            };
        }
        for &block in &emitter.fault_blocks {
            emitter.move_to_end(block);
        }
        if emitter.frame_bytes > LARGE_FRAME_BYTES {
            unit.add_flag(value, "noinline");
        }
        Ok(())
    }

    /// This code has no source position, which is how a debugger knows where the prologue ends.
    fn receive_parameters(&mut self, function: &Function) -> Result<()> {
        let mut incoming = self.value.get_param_iter();
        let mut next = |name: &str| {
            let value = incoming.next().ok_or(Bug::Tree("a parameter was not declared"))?;
            value.set_name(name);
            Ok::<_, Bug>(value)
        };
        for (number, &id) in (1..).zip(&function.parameters) {
            let parameter = self.unit.variable(id);
            let value = next(&parameter.name)?;
            if parameter.is_array() {
                for dimension in passed_extents(parameter) {
                    let extent = next(&extent_name(&parameter.name, dimension))?;
                    self.runtime_extents.insert((id, dimension), extent.into_int_value());
                }
                self.bind_indirectly(id, Some(number), value.into_pointer_value())?;
            } else {
                let slot =
                    self.slot(self.unit.memory_type(parameter.ty), &format!("{}.addr", parameter.name))?;
                self.store(id, slot, value)?;
                self.addresses.insert(id, slot);
                self.describe(id, Some(number), slot);
            }
        }
        Ok(())
    }

    /// Binds an array that the frame does not hold. A debugger needs a slot to find its address in.
    pub fn bind_indirectly(
        &mut self,
        id: VarId,
        parameter_number: Option<u32>,
        base: PointerValue<'ctx>,
    ) -> Result<()> {
        self.addresses.insert(id, base);
        if self.unit.settings.debug == DebugInfo::Full {
            let slot =
                self.slot(self.unit.pointer_type().into(), &format!("{}.addr", self.unit.variable(id).name))?;
            self.builder.build_store(slot, base)?;
            self.describe(id, parameter_number, slot);
        }
        Ok(())
    }

    /// Slots stand together at the top of the entry block: anywhere else, a loop would grow the stack.
    pub fn slot(&mut self, ty: BasicTypeEnum<'ctx>, name: &str) -> Result<PointerValue<'ctx>> {
        let builder = self.unit.context.create_builder();
        let following = match self.last_slot.and_then(PointerValue::as_instruction) {
            Some(last) => last.get_next_instruction(),
            None => self.entry.get_first_instruction(),
        };
        match following {
            Some(instruction) => builder.position_before(&instruction),
            None => builder.position_at_end(self.entry),
        }
        builder.unset_current_debug_location();
        let slot = builder.build_alloca(ty, name)?;
        self.last_slot = Some(slot);
        Ok(slot)
    }

    pub fn debug_scope(&self) -> Option<DIScope<'ctx>> {
        self.scopes.last()?.debug
    }

    pub fn describe(&self, id: VarId, parameter_number: Option<u32>, storage: PointerValue<'ctx>) {
        if let (Some(debugger), Some(scope), Some(block)) =
            (&self.unit.debugger, self.debug_scope(), self.builder.get_insert_block())
        {
            debugger.describe_local(self.unit.variable(id), parameter_number, storage, scope, block);
        }
    }

    /// Attributes the instructions that follow to a place in the source. What the optimiser makes has none,
    /// and keeps the place before it.
    pub fn locate(&self, span: Span) {
        if span == Span::default() {
            return;
        }
        if let (Some(debugger), Some(scope)) = (&self.unit.debugger, self.debug_scope()) {
            self.builder.set_current_debug_location(debugger.location(span, scope));
        }
    }

    /// A call without a result yields the stand-in for `Void`.
    pub fn call(
        &self,
        callee: FunctionValue<'ctx>,
        arguments: &[BasicMetadataValueEnum<'ctx>],
        name: &str,
    ) -> Result<BasicValueEnum<'ctx>> {
        let result = self.builder.build_call(callee, arguments, name)?.try_as_basic_value().basic();
        Ok(result.unwrap_or_else(|| self.no_value()))
    }

    pub fn no_value(&self) -> BasicValueEnum<'ctx> {
        self.unit.value_type(Type::Void).const_zero()
    }

    pub fn intrinsic(&self, name: &str, overloads: &[BasicTypeEnum<'ctx>]) -> Result<FunctionValue<'ctx>> {
        Intrinsic::find(name)
            .and_then(|intrinsic| intrinsic.get_declaration(self.unit.module, overloads))
            .ok_or(Bug::Tree("LLVM lacks an intrinsic"))
    }
}

pub fn extent_name(array: &str, dimension: usize) -> String {
    format!("{array}.{}", if dimension == 0 { "length" } else { "columns" })
}
