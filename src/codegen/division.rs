//! Integer division. LLVM leaves two cases undefined: a zero divisor, which is a fault here, and the least
//! integer divided by -1, which wraps here.

use inkwell::IntPredicate;
use inkwell::values::IntValue;

use super::Result;
use super::function::Emitter;
use super::runtime::Routine;
use crate::typed::{Arithmetic, Expr};

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn divide(
        &mut self,
        operator: Arithmetic,
        dividend: IntValue<'ctx>,
        divisor: IntValue<'ctx>,
        whole: &Expr,
    ) -> Result<IntValue<'ctx>> {
        let ty = divisor.get_type();
        let signed = whole.ty.is_signed();
        if !signed || divisor.get_sign_extended_constant().is_some_and(|known| known != -1) {
            self.require_nonzero(divisor, whole)?;
            return self.plain_division(operator, dividend, divisor, signed);
        }

        // One comparison finds both cases. It is a branch, so it adds nothing to the division's latency.
        let [usual, rare, join] = ["div.usual", "div.rare", "div.end"].map(|name| self.new_block(name));
        let successor = self.builder.build_int_add(divisor, ty.const_int(1, false), "divisor.plus1")?;
        let is_usual = self.builder.build_int_compare(
            IntPredicate::UGT,
            successor,
            ty.const_int(1, false),
            "is.usual",
        )?;
        self.unit.tag_likely(self.builder.build_conditional_branch(is_usual, usual, rare)?)?;
        let mut incoming = Vec::new();
        self.enter(usual);
        let result = self.plain_division(operator, dividend, divisor, signed)?;
        self.bring(result.into(), join, &mut incoming)?;
        self.enter(rare);
        self.require_nonzero(divisor, whole)?;
        let (name, by_minus_one) = match operator {
            Arithmetic::Remainder => ("remainder", ty.const_zero()),
            _ => ("quotient", self.builder.build_int_neg(dividend, "neg")?),
        };
        self.bring(by_minus_one.into(), join, &mut incoming)?;
        Ok(self.merge(join, &incoming, name)?.into_int_value())
    }

    fn require_nonzero(&mut self, divisor: IntValue<'ctx>, whole: &Expr) -> Result<()> {
        let nonzero = self.builder.build_int_compare(
            IntPredicate::NE,
            divisor,
            divisor.get_type().const_zero(),
            "nonzero",
        )?;
        self.require(nonzero, "div", |this| {
            this.call_runtime_at(whole.span, Routine::FaultDivide, &[]).map(drop)
        })
    }

    pub fn plain_division(
        &self,
        operator: Arithmetic,
        dividend: IntValue<'ctx>,
        divisor: IntValue<'ctx>,
        signed: bool,
    ) -> Result<IntValue<'ctx>> {
        Ok(match (operator, signed) {
            (Arithmetic::Remainder, true) => self.builder.build_int_signed_rem(dividend, divisor, "rem")?,
            (Arithmetic::Remainder, false) => {
                self.builder.build_int_unsigned_rem(dividend, divisor, "rem")?
            }
            (_, true) => self.builder.build_int_signed_div(dividend, divisor, "div")?,
            (_, false) => self.builder.build_int_unsigned_div(dividend, divisor, "div")?,
        })
    }
}
