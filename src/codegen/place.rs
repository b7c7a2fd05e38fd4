//! Variables and array elements: bringing them to life, finding them, and checking subscripts.

use inkwell::IntPredicate;
use inkwell::values::{BasicValue, BasicValueEnum, IntValue, PointerValue};

use super::function::{Emitter, extent_name};
use super::runtime::Routine;
use super::unit::alignment;
use super::{Bug, Result, raw};
use crate::typed::{Check, Expr, Extent, Place, STACK_BYTES, Storage, Subscript, Type, VarId};

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn declare(&mut self, id: VarId, sizes: &[Expr]) -> Result<()> {
        let variable = self.unit.variable(id);
        let Some(bytes) = variable.fixed_bytes() else { return self.declare_sized_array(id, sizes) };
        // The optimiser copies loops, so one variable may have several declarations.
        let slot = match self.addresses.get(&id) {
            Some(&slot) => slot,
            None => {
                let slot = self.slot(self.unit.storage_type(variable)?, &variable.name)?;
                set_alignment(slot, alignment(variable))?;
                self.frame_bytes += bytes;
                self.addresses.insert(id, slot);
                self.describe(id, None, slot);
                slot
            }
        };
        if variable.is_array() {
            self.zero(id, slot, self.long(bytes))
        } else {
            self.store(id, slot, self.unit.value_type(variable.ty).const_zero())
        }
    }

    fn declare_sized_array(&mut self, id: VarId, sizes: &[Expr]) -> Result<()> {
        let variable = self.unit.variable(id);
        let fixed = variable.extents.iter().filter_map(|extent| extent.fixed()).map(u64::from);
        let mut bytes = self.long(fixed.fold(variable.ty.bytes(), u64::saturating_mul).min(STACK_BYTES + 1));
        let dimensions =
            (0..variable.extents.len()).filter(|&dimension| variable.extents[dimension] == Extent::Runtime);
        for (dimension, size) in dimensions.zip(sizes) {
            let extent = self.integer(size)?;
            let wide = self.widen(extent, size.ty, &extent_name(&variable.name, dimension))?;
            // Neither factor exceeds 2^32, so the product is exact.
            bytes = self.builder.build_int_mul(bytes, wide, "bytes")?;
            let below = self.builder.build_int_sub(bytes, self.long(1), "bytes.less1")?;
            let fits =
                self.builder.build_int_compare(IntPredicate::ULT, below, self.long(STACK_BYTES), "fits")?;
            self.require(fits, "size", |this| {
                this.call_runtime_at(
                    variable.span,
                    Routine::FaultSize,
                    &[this.name_of(id).into(), wide.into()],
                )
                .map(drop)
            })?;
            self.runtime_extents.insert((id, dimension), extent);
        }
        if self.scopes.last().is_some_and(|scope| scope.saved_stack.is_none()) {
            let saved = self.call(
                self.intrinsic("llvm.stacksave", &[self.unit.pointer_type().into()])?,
                &[],
                "stack",
            )?;
            self.scopes.last_mut().into_iter().for_each(|scope| scope.saved_stack = Some(saved));
        }
        let base = self.builder.build_array_alloca(self.unit.context.i8_type(), bytes, &variable.name)?;
        set_alignment(base, alignment(variable))?;
        // Its size could be anything, and inlining may even make it a fixed part of the caller's frame.
        self.frame_bytes += STACK_BYTES;
        self.bind_indirectly(id, None, base)?;
        self.zero(id, base, bytes)
    }

    fn zero(&self, id: VarId, base: PointerValue<'ctx>, bytes: IntValue<'ctx>) -> Result<()> {
        let zero = self.unit.context.i8_type().const_zero();
        self.builder.build_memset(base, alignment(self.unit.variable(id)), zero, bytes)?;
        Ok(())
    }

    /// A scalar's slot, or an array's first element.
    pub fn base(&mut self, id: VarId) -> Result<PointerValue<'ctx>> {
        if let Some(&known) = self.addresses.get(&id).or_else(|| self.unit.globals.get(&id)) {
            return Ok(known);
        }
        let variable = self.unit.variable(id);
        if variable.storage != Storage::Temporary {
            return Err(Bug::Tree("a variable is used before its declaration"));
        }
        let slot = self.slot(self.unit.storage_type(variable)?, &variable.name)?;
        set_alignment(slot, alignment(variable))?;
        self.addresses.insert(id, slot);
        Ok(slot)
    }

    pub fn extent(&self, id: VarId, dimension: usize) -> Result<IntValue<'ctx>> {
        match self.unit.variable(id).extents.get(dimension) {
            Some(Extent::Fixed(length)) => Ok(self.unit.int(*length)),
            _ => self.runtime_extents.get(&(id, dimension)).copied().ok_or(Bug::Tree("an extent is unknown")),
        }
    }

    /// Evaluates and checks the subscripts.
    pub fn address(&mut self, place: &Place) -> Result<PointerValue<'ctx>> {
        let offset = self.offset(place)?;
        self.address_at(place.variable, offset)
    }

    /// How many things of the place's own size come before it in its variable, if it has a subscript.
    pub fn offset(&mut self, place: &Place) -> Result<Option<IntValue<'ctx>>> {
        let mut offset = None;
        for (dimension, subscript) in place.subscripts.iter().enumerate() {
            let index = self.subscript(place, dimension, subscript)?;
            offset = Some(match offset {
                None => index,
                Some(row) => {
                    let columns =
                        self.widen(self.extent(place.variable, dimension)?, Type::Uint, "columns")?;
                    let row_start = self.builder.build_int_nsw_mul(row, columns, "row.start")?;
                    self.builder.build_int_nsw_add(row_start, index, "offset")?
                }
            });
        }
        Ok(offset)
    }

    /// The address of the element that so many others come before.
    pub fn address_at(&mut self, id: VarId, offset: Option<IntValue<'ctx>>) -> Result<PointerValue<'ctx>> {
        let base = self.base(id)?;
        let Some(offset) = offset else { return Ok(base) };
        let variable = self.unit.variable(id);
        let name = format!("{}.element", variable.name);
        raw::element_address(&self.builder, self.unit.memory_type(variable.ty), base, offset, &name)
    }

    /// Gives the index in 64 bits.
    fn subscript(
        &mut self,
        place: &Place,
        dimension: usize,
        subscript: &Subscript,
    ) -> Result<IntValue<'ctx>> {
        let index = self.integer(&subscript.index)?;
        self.locate(place.span);
        let (passed, length) = match subscript.check {
            Check::None => return self.widen(index, subscript.index.ty, "index"),
            Check::Implied | Check::Proven => return self.widen_natural(index),
            Check::Negative => (
                self.builder.build_int_compare(IntPredicate::SGE, index, self.unit.int(0), "not.negative")?,
                None,
            ),
            // As an unsigned number a negative index is huge, so one comparison covers both ends.
            Check::Bounds => {
                let length = self.extent(place.variable, dimension)?;
                (self.builder.build_int_compare(IntPredicate::ULT, index, length, "in.bounds")?, Some(length))
            }
        };
        self.require(passed, "bounds", |this| {
            let index = this.widen(index, subscript.index.ty, "index")?.into();
            if let Some(notice) = &this.unit.program.negative_subscript_notice {
                let [text, length] = this.text(notice.as_bytes());
                this.call_runtime(Routine::StopIfNegative, &[index, text, length])?;
            }
            let name = this.name_of(place.named).into();
            match length {
                Some(length) => {
                    this.call_runtime_at(place.span, Routine::FaultIndex, &[name, index, length.into()])
                }
                None => this.call_runtime_at(place.span, Routine::FaultNegative, &[name, index]),
            }
            .map(drop)
        })?;
        self.widen(index, Type::Uint, "index")
    }

    pub fn load(&self, id: VarId, address: PointerValue<'ctx>) -> Result<BasicValueEnum<'ctx>> {
        let variable = self.unit.variable(id);
        let name = format!("{}.value", variable.name);
        let value = self.builder.build_load(self.unit.memory_type(variable.ty), address, &name)?;
        if let Some(instruction) = value.as_instruction_value() {
            self.unit.tag_access(instruction, id)?;
        }
        Ok(match variable.ty {
            Type::Bool => {
                let byte = value.into_int_value();
                self.builder
                    .build_int_compare(IntPredicate::NE, byte, byte.get_type().const_zero(), "bool")?
                    .into()
            }
            _ => value,
        })
    }

    pub fn store(&self, id: VarId, address: PointerValue<'ctx>, value: BasicValueEnum<'ctx>) -> Result<()> {
        let value = match self.unit.variable(id).ty {
            Type::Bool => self
                .builder
                .build_int_z_extend(value.into_int_value(), self.unit.context.i8_type(), "byte")?
                .into(),
            _ => value,
        };
        self.unit.tag_access(self.builder.build_store(address, value)?, id)
    }

    pub fn name_of(&self, id: VarId) -> PointerValue<'ctx> {
        let name = &self.unit.variable(id).name;
        self.unit.string(&format!("name.{name}"), name.as_bytes())
    }

    pub fn long(&self, value: u64) -> IntValue<'ctx> {
        self.unit.context.i64_type().const_int(value, false)
    }

    /// For a value that is known not to be negative, so that LLVM may extend it whichever way suits.
    fn widen_natural(&self, value: IntValue<'ctx>) -> Result<IntValue<'ctx>> {
        let wide = self.widen(value, Type::Uint, "index")?;
        if let Some(extension) = wide.as_instruction().filter(|_| wide != value) {
            extension.set_non_negative_flag(true).map_err(|_| Bug::Tree("an extension takes no flag"))?;
        }
        Ok(wide)
    }

    pub fn widen(&self, value: IntValue<'ctx>, from: Type, name: &str) -> Result<IntValue<'ctx>> {
        Ok(self.builder.build_int_cast_sign_flag(
            value,
            self.unit.context.i64_type(),
            from.is_signed(),
            name,
        )?)
    }
}

fn set_alignment(slot: PointerValue<'_>, bytes: u32) -> Result<()> {
    let aligned = slot.as_instruction().and_then(|instruction| instruction.set_alignment(bytes).ok());
    aligned.ok_or(Bug::Tree("a slot cannot be aligned"))
}
