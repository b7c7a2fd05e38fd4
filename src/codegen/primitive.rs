//! The optimiser's own operations.

use inkwell::values::{BasicValue, BasicValueEnum, InstructionOpcode, IntValue};

use super::function::Emitter;
use super::{Bug, Result};
use crate::typed::{Arithmetic, Expr, Primitive, VarId};

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Expr],
        whole: &Expr,
    ) -> Result<BasicValueEnum<'ctx>> {
        if let Primitive::Vector(operation, lanes) = primitive {
            return self.vector_operation(operation, lanes, operands, whole);
        }
        let values = operands.iter().map(|operand| self.expression(operand)).collect::<Result<Vec<_>>>()?;
        self.locate(whole.span);
        let ty = self.unit.value_type(whole.ty);
        Ok(match (primitive, values.as_slice()) {
            (Primitive::Select, &[BasicValueEnum::IntValue(condition), yes, no]) => {
                let chosen = self.builder.build_select(condition, yes, no, "select")?;
                // Without this the back end often turns the choice back into a branch.
                if let Some(instruction) = chosen.as_instruction_value() {
                    self.unit.tag_unpredictable(instruction)?;
                }
                chosen
            }
            (Primitive::LeadingZeros, &[value]) => {
                let zero_is_poison = self.unit.context.bool_type().const_zero();
                self.call(
                    self.intrinsic("llvm.ctlz", &[ty])?,
                    &[value.into(), zero_is_poison.into()],
                    "zeros",
                )?
            }
            (Primitive::Extent(array, dimension), []) => self.extent(array, dimension)?.into(),
            (Primitive::Address(array), []) => self.address_in_elements(array)?.into(),
            (Primitive::Reinterpret, &[value]) => self.builder.build_bit_cast(value, ty, "bits")?,
            (Primitive::Truncate, &[value]) => {
                self.builder.build_cast(InstructionOpcode::FPToSI, value, ty, "truncated")?
            }
            (Primitive::Likely, &[condition]) => condition,
            (_, &[BasicValueEnum::IntValue(left), BasicValueEnum::IntValue(right)]) => {
                self.integer_primitive(primitive, left, right, whole.ty.is_signed())?.into()
            }
            _ => return Err(Bug::Tree("a primitive has the wrong operands")),
        })
    }

    fn address_in_elements(&mut self, array: VarId) -> Result<IntValue<'ctx>> {
        let base = self.base(array)?;
        let bytes = self.builder.build_ptr_to_int(base, self.unit.context.i64_type(), "address")?;
        let size = self.long(self.unit.variable(array).ty.bytes());
        Ok(self.builder.build_int_unsigned_div(bytes, size, "address")?)
    }

    fn integer_primitive(
        &self,
        primitive: Primitive,
        left: IntValue<'ctx>,
        right: IntValue<'ctx>,
        signed: bool,
    ) -> Result<IntValue<'ctx>> {
        let builder = &self.builder;
        Ok(match primitive {
            Primitive::And => builder.build_and(left, right, "and")?,
            Primitive::Or => builder.build_or(left, right, "or")?,
            Primitive::ShiftLeft => builder.build_left_shift(left, right, "shl")?,
            Primitive::ShiftRight => builder.build_right_shift(left, right, signed, "shr")?,
            Primitive::Min | Primitive::Max => {
                let name = if primitive == Primitive::Min { "min" } else { "max" };
                let intrinsic = format!("llvm.{}{name}", if signed { 's' } else { 'u' });
                let callee = self.intrinsic(&intrinsic, &[left.get_type().into()])?;
                self.call(callee, &[left.into(), right.into()], name)?.into_int_value()
            }
            Primitive::Exact(division @ (Arithmetic::Divide | Arithmetic::Remainder)) => {
                self.plain_division(division, left, right, signed)?
            }
            Primitive::Natural(division) => self.plain_division(division, left, right, false)?,
            Primitive::MultiplyHigh => {
                let double = self.unit.context.i128_type();
                let [left, right] =
                    [left, right].map(|operand| builder.build_int_z_extend(operand, double, "wide"));
                let product = builder.build_int_mul(left?, right?, "product")?;
                let high = builder.build_right_shift(product, double.const_int(64, false), false, "high")?;
                builder.build_int_truncate(high, self.unit.context.i64_type(), "high")?
            }
            Primitive::Wrap => {
                let less = builder.build_int_sub(left, right, "less")?;
                self.integer_primitive(Primitive::Min, left, less, false)?
            }
            Primitive::Exact(Arithmetic::Add) if signed => builder.build_int_nsw_add(left, right, "add")?,
            Primitive::Exact(Arithmetic::Subtract) if signed => {
                builder.build_int_nsw_sub(left, right, "sub")?
            }
            Primitive::Exact(Arithmetic::Multiply) if signed => {
                builder.build_int_nsw_mul(left, right, "mul")?
            }
            _ => return Err(Bug::Tree("a primitive has the wrong operands")),
        })
    }
}
