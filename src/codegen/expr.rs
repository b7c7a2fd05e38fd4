//! Expressions.

use inkwell::values::{BasicValueEnum, FloatValue, IntValue};
use inkwell::{FloatPredicate, IntPredicate};

use super::function::Emitter;
use super::unit::constant;
use super::{Bug, Result};
use crate::typed::{Argument, Arithmetic, Comparison, Expr, ExprKind, FunctionId, Logical, Type};

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn expression(&mut self, expr: &Expr) -> Result<BasicValueEnum<'ctx>> {
        self.locate(expr.span);
        match &expr.kind {
            ExprKind::Constant(value) => Ok(constant(self.unit.value_type(expr.ty), *value)),
            ExprKind::Load(place) if self.is_vector(place) => self.load_vector_variable(place.variable),
            ExprKind::Assign(place, value) if self.is_vector(place) => {
                self.set_vector_variable(place.variable, value)
            }
            ExprKind::Load(place) => {
                let address = self.address(place)?;
                self.load(place.variable, address)
            }
            ExprKind::Assign(place, value) => {
                let address = self.address(place)?;
                let [value] = self.operands([value], expr)?;
                self.store(place.variable, address, value)?;
                Ok(value)
            }
            ExprKind::Negate(operand) => Ok(match self.operands([operand], expr)? {
                [BasicValueEnum::FloatValue(value)] => self.builder.build_float_neg(value, "neg")?.into(),
                [value] => self.builder.build_int_neg(value.into_int_value(), "neg")?.into(),
            }),
            ExprKind::Not(operand) => {
                let [value] = self.operands([operand], expr)?;
                Ok(self.builder.build_not(value.into_int_value(), "not")?.into())
            }
            ExprKind::Arithmetic(operator, left, right) => {
                let [left, right] = self.operands([left, right], expr)?;
                Ok(if expr.ty.is_floating() {
                    self.float_arithmetic(*operator, left.into_float_value(), right.into_float_value())?
                        .into()
                } else {
                    self.integer_arithmetic(*operator, left.into_int_value(), right.into_int_value(), expr)?
                        .into()
                })
            }
            ExprKind::Compare(comparison, left, right) => {
                let operands = self.operands([left, right], expr)?;
                Ok(self.compare(*comparison, operands, left.ty)?.into())
            }
            ExprKind::Logical(operator, left, right) => self.logical(*operator, left, right),
            ExprKind::Convert(operand) => {
                let [value] = self.operands([operand], expr)?;
                self.convert(value, operand.ty, expr.ty)
            }
            ExprKind::Conditional(condition, yes, no) => self.conditional(condition, [yes, no], expr.ty),
            ExprKind::Sequence(steps) => {
                steps.iter().try_fold(self.no_value(), |_, step| self.expression(step))
            }
            ExprKind::Call(callee, arguments) => self.call_function(*callee, arguments, expr),
            ExprKind::Io(io) => self.io(io, expr),
            ExprKind::Primitive(primitive, operands) => self.primitive(*primitive, operands, expr),
        }
    }

    pub fn integer(&mut self, expr: &Expr) -> Result<IntValue<'ctx>> {
        match self.expression(expr)? {
            BasicValueEnum::IntValue(value) => Ok(value),
            _ => Err(Bug::Tree("an integer is needed")),
        }
    }

    /// Evaluates from left to right, then returns to the position of `whole`.
    pub fn operands<const N: usize>(
        &mut self,
        operands: [&Expr; N],
        whole: &Expr,
    ) -> Result<[BasicValueEnum<'ctx>; N]> {
        let mut values = [self.no_value(); N];
        for (value, operand) in values.iter_mut().zip(operands) {
            *value = self.expression(operand)?;
        }
        self.locate(whole.span);
        Ok(values)
    }

    fn integer_arithmetic(
        &mut self,
        operator: Arithmetic,
        left: IntValue<'ctx>,
        right: IntValue<'ctx>,
        whole: &Expr,
    ) -> Result<IntValue<'ctx>> {
        Ok(match operator {
            Arithmetic::Add => self.builder.build_int_add(left, right, "add")?,
            Arithmetic::Subtract => self.builder.build_int_sub(left, right, "sub")?,
            Arithmetic::Multiply => self.builder.build_int_mul(left, right, "mul")?,
            Arithmetic::Divide | Arithmetic::Remainder => self.divide(operator, left, right, whole)?,
        })
    }

    fn float_arithmetic(
        &self,
        operator: Arithmetic,
        left: FloatValue<'ctx>,
        right: FloatValue<'ctx>,
    ) -> Result<FloatValue<'ctx>> {
        Ok(match operator {
            Arithmetic::Add => self.builder.build_float_add(left, right, "add")?,
            Arithmetic::Subtract => self.builder.build_float_sub(left, right, "sub")?,
            Arithmetic::Multiply => self.builder.build_float_mul(left, right, "mul")?,
            Arithmetic::Divide => self.builder.build_float_div(left, right, "div")?,
            Arithmetic::Remainder => return Err(Bug::Tree("floats have no remainder")),
        })
    }

    fn compare(
        &self,
        comparison: Comparison,
        [left, right]: [BasicValueEnum<'ctx>; 2],
        ty: Type,
    ) -> Result<IntValue<'ctx>> {
        let (integer, floating) = predicates(comparison, ty);
        Ok(if ty.is_floating() {
            self.builder.build_float_compare(
                floating,
                left.into_float_value(),
                right.into_float_value(),
                "cmp",
            )?
        } else {
            self.builder.build_int_compare(integer, left.into_int_value(), right.into_int_value(), "cmp")?
        })
    }

    fn convert(&self, value: BasicValueEnum<'ctx>, from: Type, to: Type) -> Result<BasicValueEnum<'ctx>> {
        let (builder, target) = (&self.builder, self.unit.value_type(to));
        Ok(match (from.is_floating(), to.is_floating()) {
            (false, false) => builder
                .build_int_cast_sign_flag(
                    value.into_int_value(),
                    target.into_int_type(),
                    from.is_signed(),
                    "conv",
                )?
                .into(),
            (false, true) if from.is_signed() => builder
                .build_signed_int_to_float(value.into_int_value(), target.into_float_type(), "conv")?
                .into(),
            (false, true) => builder
                .build_unsigned_int_to_float(value.into_int_value(), target.into_float_type(), "conv")?
                .into(),
            (true, false) => {
                let saturating = if to.is_signed() { "llvm.fptosi.sat" } else { "llvm.fptoui.sat" };
                self.call(self.intrinsic(saturating, &[target, value.get_type()])?, &[value.into()], "conv")?
            }
            (true, true) => {
                builder.build_float_cast(value.into_float_value(), target.into_float_type(), "conv")?.into()
            }
        })
    }

    fn logical(&mut self, operator: Logical, left: &Expr, right: &Expr) -> Result<BasicValueEnum<'ctx>> {
        let name = if operator == Logical::And { "and" } else { "or" };
        let first = self.integer(left)?;
        let (second, join) = (self.new_block(&format!("{name}.rhs")), self.new_block(&format!("{name}.end")));
        let (yes, no) = if operator == Logical::And { (second, join) } else { (join, second) };
        let settled = first.get_type().const_int((operator == Logical::Or).into(), false);
        let mut incoming = vec![(settled.into(), self.current_block()?)];
        self.builder.build_conditional_branch(first, yes, no)?;
        self.enter(second);
        let value = self.expression(right)?;
        self.bring(value, join, &mut incoming)?;
        self.merge(join, &incoming, name)
    }

    fn conditional(&mut self, condition: &Expr, arms: [&Expr; 2], ty: Type) -> Result<BasicValueEnum<'ctx>> {
        let [yes, no, join] = ["cond.true", "cond.false", "cond.end"].map(|name| self.new_block(name));
        self.branch(condition, yes, no)?;
        let mut incoming = Vec::new();
        for (block, arm) in [yes, no].into_iter().zip(arms) {
            if self.enter(block) {
                let value = self.expression(arm)?;
                self.bring(if ty == Type::Void { self.no_value() } else { value }, join, &mut incoming)?;
            }
        }
        self.merge(join, &incoming, "cond")
    }

    fn call_function(
        &mut self,
        callee: FunctionId,
        arguments: &[Argument],
        whole: &Expr,
    ) -> Result<BasicValueEnum<'ctx>> {
        let (mut values, mut scalars) = (Vec::new(), Vec::new());
        for (argument, &parameter) in arguments.iter().zip(&self.unit.program.functions[callee.0].parameters)
        {
            match argument {
                Argument::Value(value) => {
                    let value = self.expression(value)?;
                    values.push(value.into());
                    scalars.push(value);
                }
                Argument::Array(array) => {
                    let passed = self.pass_array(array, self.unit.variable(parameter))?;
                    values.extend(passed);
                }
            }
        }
        self.locate(whole.span);
        if self.unit.settings.backtrace {
            self.enter_call(callee, &scalars, whole.span)?;
        }
        let result = self.call(self.unit.functions[callee.0], &values, "call")?;
        if self.unit.settings.backtrace {
            self.leave_call()?;
        }
        Ok(result)
    }
}

/// How LLVM spells a comparison of two operands of the type, as integers and as floats.
pub fn predicates(comparison: Comparison, ty: Type) -> (IntPredicate, FloatPredicate) {
    let (signed, unsigned, floating) = match comparison {
        Comparison::Less => (IntPredicate::SLT, IntPredicate::ULT, FloatPredicate::OLT),
        Comparison::LessEqual => (IntPredicate::SLE, IntPredicate::ULE, FloatPredicate::OLE),
        Comparison::Greater => (IntPredicate::SGT, IntPredicate::UGT, FloatPredicate::OGT),
        Comparison::GreaterEqual => (IntPredicate::SGE, IntPredicate::UGE, FloatPredicate::OGE),
        Comparison::Equal => (IntPredicate::EQ, IntPredicate::EQ, FloatPredicate::OEQ),
        Comparison::NotEqual => (IntPredicate::NE, IntPredicate::NE, FloatPredicate::UNE),
    };
    (if ty.is_signed() { signed } else { unsigned }, floating)
}
