//! Vectors in variables and in arrays.

use inkwell::IntPredicate;
use inkwell::attributes::AttributeLoc;
use inkwell::types::{BasicTypeEnum, VectorType};
use inkwell::values::{BasicMetadataValueEnum, BasicValueEnum, PointerValue, VectorValue};

use super::function::Emitter;
use super::vector::vector_of;
use super::{Bug, Result, raw};
use crate::typed::{Expr, Place, Storage, Type, VarId};

/// One of LLVM's masked accesses.
struct MaskedCall<'a, 'ctx> {
    intrinsic: &'a str,
    array: VarId,
    overloads: [BasicTypeEnum<'ctx>; 2],
    arguments: Vec<BasicMetadataValueEnum<'ctx>>,
    /// Which of the arguments is the address.
    address: u32,
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn is_vector(&self, place: &Place) -> bool {
        matches!(self.unit.variable(place.variable).storage, Storage::Vector(_))
    }

    pub fn load_vector_variable(&mut self, id: VarId) -> Result<BasicValueEnum<'ctx>> {
        let (slot, ty) = self.vector_slot(id)?;
        Ok(self.builder.build_load(ty, slot, &self.unit.variable(id).name)?)
    }

    pub fn set_vector_variable(&mut self, id: VarId, value: &Expr) -> Result<BasicValueEnum<'ctx>> {
        let (slot, ty) = self.vector_slot(id)?;
        let value = self.vector(value, ty.get_size())?;
        self.builder.build_store(slot, value)?;
        Ok(value.into())
    }

    fn vector_slot(&mut self, id: VarId) -> Result<(PointerValue<'ctx>, VectorType<'ctx>)> {
        let variable = self.unit.variable(id);
        let Storage::Vector(lanes) = variable.storage else { return Err(Bug::Tree("a vector is needed")) };
        let ty = vector_of(self.unit.value_type(variable.ty), lanes);
        if let Some(&slot) = self.addresses.get(&id) {
            return Ok((slot, ty));
        }
        let slot = self.slot(ty.into(), &variable.name)?;
        self.addresses.insert(id, slot);
        Ok((slot, ty))
    }

    pub fn load_lanes(
        &mut self,
        array: VarId,
        offset: &Expr,
        mask: &Expr,
        lanes: u32,
    ) -> Result<BasicValueEnum<'ctx>> {
        let (first, mask) = (self.first_lane(array, offset)?, self.vector(mask, lanes)?);
        let ty = self.stored_lanes(array, lanes);
        let loaded = self.call_masked(MaskedCall {
            intrinsic: "llvm.masked.load",
            array,
            overloads: [ty.into(), first.get_type().into()],
            arguments: vec![first.into(), mask.into(), ty.const_zero().into()],
            address: 0,
        })?;
        self.as_held_in_registers(array, loaded.into_vector_value())
    }

    pub fn gather_lanes(&mut self, array: VarId, offsets: &Expr, lanes: u32) -> Result<BasicValueEnum<'ctx>> {
        let (base, offsets) = (self.base(array)?, self.vector(offsets, lanes)?);
        let ty = self.stored_lanes(array, lanes);
        let addresses = raw::unchecked_address(&self.builder, ty.get_element_type(), base, offsets.into());
        let everywhere =
            VectorType::const_vector(&vec![self.unit.context.bool_type().const_all_ones(); lanes as usize]);
        let loaded = self.call_masked(MaskedCall {
            intrinsic: "llvm.masked.gather",
            array,
            overloads: [ty.into(), addresses.get_type()],
            arguments: vec![addresses.into(), everywhere.into(), ty.const_zero().into()],
            address: 0,
        })?;
        self.as_held_in_registers(array, loaded.into_vector_value())
    }

    pub fn store_lanes(
        &mut self,
        array: VarId,
        [offset, values, mask]: [&Expr; 3],
        lanes: u32,
    ) -> Result<BasicValueEnum<'ctx>> {
        let first = self.first_lane(array, offset)?;
        let (values, mask) = (self.vector(values, lanes)?, self.vector(mask, lanes)?);
        let ty = self.stored_lanes(array, lanes);
        let values = if values.get_type() == ty {
            values
        } else {
            self.builder.build_int_z_extend(values, ty, "bytes")?
        };
        self.call_masked(MaskedCall {
            intrinsic: "llvm.masked.store",
            array,
            overloads: [ty.into(), first.get_type().into()],
            arguments: vec![values.into(), first.into(), mask.into()],
            address: 1,
        })
    }

    /// It may lie outside the array, if its lane is masked off.
    fn first_lane(&mut self, array: VarId, offset: &Expr) -> Result<PointerValue<'ctx>> {
        let (base, offset) = (self.base(array)?, self.integer(offset)?);
        let element = self.unit.memory_type(self.unit.variable(array).ty);
        Ok(raw::unchecked_address(&self.builder, element, base, offset.into()).into_pointer_value())
    }

    fn stored_lanes(&self, array: VarId, lanes: u32) -> VectorType<'ctx> {
        vector_of(self.unit.memory_type(self.unit.variable(array).ty), lanes)
    }

    fn as_held_in_registers(&self, array: VarId, loaded: VectorValue<'ctx>) -> Result<BasicValueEnum<'ctx>> {
        if self.unit.variable(array).ty != Type::Bool {
            return Ok(loaded.into());
        }
        Ok(self
            .builder
            .build_int_compare(IntPredicate::NE, loaded, loaded.get_type().const_zero(), "bool")?
            .into())
    }

    /// LLVM 19 takes the alignment as an argument after the address, and LLVM 22 as the address's attribute.
    fn call_masked(&self, mut call: MaskedCall<'_, 'ctx>) -> Result<BasicValueEnum<'ctx>> {
        let callee = self.intrinsic(call.intrinsic, &call.overloads)?;
        let alignment = self.unit.variable(call.array).ty.bytes();
        let takes_alignment = callee.count_params() as usize > call.arguments.len();
        if takes_alignment {
            call.arguments.insert(call.address as usize + 1, self.unit.int(alignment as u32).into());
        }
        let site = self.builder.build_call(callee, &call.arguments, "lanes")?;
        if !takes_alignment {
            site.add_attribute(AttributeLoc::Param(call.address), self.unit.attribute("align", alignment));
        }
        if let Some(access) = self.current_block()?.get_last_instruction() {
            self.unit.tag_access(access, call.array)?;
        }
        Ok(site.try_as_basic_value().basic().unwrap_or_else(|| self.no_value()))
    }
}
