//! Operations on all the lanes of a vector at once.

use inkwell::types::{BasicTypeEnum, VectorType};
use inkwell::values::{BasicValueEnum, InstructionOpcode as Opcode, VectorValue};

use super::expr::predicates;
use super::function::Emitter;
use super::{Bug, Result};
use crate::typed::{Arithmetic, Expr, Reduction, Type, VectorOperation};

const MALFORMED: Bug = Bug::Tree("a vector operation has the wrong operands");

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn vector_operation(
        &mut self,
        operation: VectorOperation,
        lanes: u32,
        operands: &[Expr],
        whole: &Expr,
    ) -> Result<BasicValueEnum<'ctx>> {
        use VectorOperation as V;
        match (operation, operands) {
            (V::LaneNumbers, []) => return Ok(self.numbers(0..lanes).into()),
            (V::Load(array), [offset, mask]) => return self.load_lanes(array, offset, mask, lanes),
            (V::Gather(array), [offsets]) => return self.gather_lanes(array, offsets, lanes),
            (V::Store(array), [offset, values, mask]) => {
                return self.store_lanes(array, [offset, values, mask], lanes);
            }
            (V::Lane, [vector, lane]) => {
                let (vector, lane) = (self.vector(vector, lanes)?, self.integer(lane)?);
                return Ok(self.builder.build_extract_element(vector, lane, "lane")?);
            }
            _ => {}
        }
        let values =
            operands.iter().map(|operand| self.vector(operand, lanes)).collect::<Result<Vec<_>>>()?;
        let operand_type = operands.first().ok_or(MALFORMED)?.ty;
        match values[..] {
            [value] => self.unary_lanes(operation, value, operand_type, whole.ty),
            [left, right] => self.binary_lanes(operation, left, right, operand_type),
            [mask, yes, no] if operation == V::Select => {
                Ok(self.builder.build_select(mask, yes, no, "select")?)
            }
            _ => Err(MALFORMED),
        }
    }

    /// Evaluates a vector, or a scalar into every lane.
    pub fn vector(&mut self, expr: &Expr, lanes: u32) -> Result<VectorValue<'ctx>> {
        let scalar = match self.expression(expr)? {
            BasicValueEnum::VectorValue(vector) => return Ok(vector),
            scalar => scalar,
        };
        let empty = vector_of(scalar.get_type(), lanes).get_poison();
        let first = self.builder.build_insert_element(empty, scalar, self.unit.int(0), "first")?;
        Ok(self.builder.build_shuffle_vector(first, empty, self.numbers((0..lanes).map(|_| 0)), "spread")?)
    }

    fn numbers(&self, numbers: impl Iterator<Item = u32>) -> VectorValue<'ctx> {
        VectorType::const_vector(&numbers.map(|number| self.unit.int(number)).collect::<Vec<_>>())
    }

    fn unary_lanes(
        &self,
        operation: VectorOperation,
        value: VectorValue<'ctx>,
        from: Type,
        to: Type,
    ) -> Result<BasicValueEnum<'ctx>> {
        use VectorOperation as V;
        let (builder, ty) = (&self.builder, value.get_type());
        let lanes = ty.get_size();
        let never_poison = self.unit.context.bool_type().const_zero().into();
        Ok(match operation {
            V::Negate if from.is_floating() => builder.build_float_neg(value, "neg")?.into(),
            V::Negate => builder.build_int_neg(value, "neg")?.into(),
            V::Not => builder.build_not(value, "not")?.into(),
            V::Convert => self.convert_lanes(value, from, to)?,
            V::Truncate => {
                let target = vector_of(self.unit.value_type(to), lanes);
                let truncated = builder.build_cast(Opcode::FPToSI, value, target, "truncated")?;
                super::raw::freeze(builder, truncated)
            }
            V::LeadingZeros => {
                self.call(self.intrinsic("llvm.ctlz", &[ty.into()])?, &[value.into(), never_poison], "zeros")?
            }
            V::Reverse => builder
                .build_shuffle_vector(value, ty.get_poison(), self.numbers((0..lanes).rev()), "reversed")?
                .into(),
            V::Reduce(reduction) => {
                let name = format!("llvm.vector.reduce.{}", reduction_name(reduction, from));
                self.call(self.intrinsic(&name, &[ty.into()])?, &[value.into()], "reduced")?
            }
            V::FirstSet => {
                let bits = builder.build_bit_cast(value, self.unit.bits_type(lanes)?, "bits")?;
                let counter = if self.unit.is_big_endian() { "llvm.ctlz" } else { "llvm.cttz" };
                let zeros = self.call(
                    self.intrinsic(counter, &[bits.get_type()])?,
                    &[bits.into(), never_poison],
                    "first",
                )?;
                builder
                    .build_int_cast_sign_flag(
                        zeros.into_int_value(),
                        self.unit.context.i32_type(),
                        false,
                        "first",
                    )?
                    .into()
            }
            _ => return Err(MALFORMED),
        })
    }

    fn convert_lanes(&self, value: VectorValue<'ctx>, from: Type, to: Type) -> Result<BasicValueEnum<'ctx>> {
        let target = vector_of(self.unit.value_type(to), value.get_type().get_size());
        let grows = from == Type::Bool || to.bytes() > from.bytes();
        let opcode = match (from.is_floating(), to.is_floating()) {
            _ if target == value.get_type() => return Ok(value.into()),
            (false, false) if !grows => Opcode::Trunc,
            (false, false) if from.is_signed() => Opcode::SExt,
            (false, false) => Opcode::ZExt,
            (false, true) if from.is_signed() => Opcode::SIToFP,
            (false, true) => Opcode::UIToFP,
            (true, true) if grows => Opcode::FPExt,
            (true, true) => Opcode::FPTrunc,
            (true, false) => {
                let name = if to.is_signed() { "llvm.fptosi.sat" } else { "llvm.fptoui.sat" };
                let saturating = self.intrinsic(name, &[target.into(), value.get_type().into()])?;
                return self.call(saturating, &[value.into()], "conv");
            }
        };
        Ok(self.builder.build_cast(opcode, value, target, "conv")?)
    }

    fn binary_lanes(
        &self,
        operation: VectorOperation,
        left: VectorValue<'ctx>,
        right: VectorValue<'ctx>,
        ty: Type,
    ) -> Result<BasicValueEnum<'ctx>> {
        use VectorOperation as V;
        let opcode = match operation {
            V::Arithmetic(operator) => arithmetic_opcode(operator, ty),
            V::And => Opcode::And,
            V::Or => Opcode::Or,
            V::ShiftRight if ty.is_signed() => Opcode::AShr,
            V::ShiftRight => Opcode::LShr,
            V::Window(first) => {
                let lanes = self.numbers(first..first + left.get_type().get_size());
                return Ok(self.builder.build_shuffle_vector(left, right, lanes, "window")?.into());
            }
            V::Compare(comparison) => {
                let (integer, floating) = predicates(comparison, ty);
                return Ok(match ty.is_floating() {
                    true => self.builder.build_float_compare(floating, left, right, "cmp")?.into(),
                    false => self.builder.build_int_compare(integer, left, right, "cmp")?.into(),
                });
            }
            V::Min | V::Max => {
                let name =
                    reduction_name(if operation == V::Min { Reduction::Min } else { Reduction::Max }, ty);
                let extreme = self.intrinsic(&format!("llvm.{name}"), &[left.get_type().into()])?;
                return self.call(extreme, &[left.into(), right.into()], name);
            }
            _ => return Err(MALFORMED),
        };
        Ok(self.builder.build_binop(opcode, left, right, "lanes")?)
    }
}

pub fn vector_of(element: BasicTypeEnum<'_>, lanes: u32) -> VectorType<'_> {
    match element {
        BasicTypeEnum::FloatType(float) => float.vec_type(lanes),
        integer => integer.into_int_type().vec_type(lanes),
    }
}

fn arithmetic_opcode(operator: Arithmetic, ty: Type) -> Opcode {
    let [floating, signed, unsigned] = match operator {
        Arithmetic::Add => [Opcode::FAdd, Opcode::Add, Opcode::Add],
        Arithmetic::Subtract => [Opcode::FSub, Opcode::Sub, Opcode::Sub],
        Arithmetic::Multiply => [Opcode::FMul, Opcode::Mul, Opcode::Mul],
        Arithmetic::Divide => [Opcode::FDiv, Opcode::SDiv, Opcode::UDiv],
        Arithmetic::Remainder => [Opcode::FRem, Opcode::SRem, Opcode::URem],
    };
    match ty {
        _ if ty.is_floating() => floating,
        _ if ty.is_signed() => signed,
        _ => unsigned,
    }
}

fn reduction_name(reduction: Reduction, ty: Type) -> &'static str {
    match (reduction, ty.is_signed()) {
        (Reduction::Sum, _) => "add",
        (Reduction::Any, _) => "or",
        (Reduction::Min, true) => "smin",
        (Reduction::Min, false) => "umin",
        (Reduction::Max, true) => "smax",
        (Reduction::Max, false) => "umax",
    }
}
