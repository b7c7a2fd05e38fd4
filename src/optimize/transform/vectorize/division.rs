//! Divides integers in lanes. No processor has an instruction for that, so it goes through doubles.
//!
//! For `d > 0`, the exact `|t| / d` is a whole number or at least `1 / d` below the next one. Legal because the
//! double that stands for it is not below that whole number, and is off by less than `1 / d`:
//!
//! - A quotient of doubles is exact where it is whole, and otherwise off by at most `2^31 / d * 2^-53`.
//! - A fixed divisor's reciprocal is made larger by one part in 2^40. After three roundings of 2^-53 each, the
//!   product is too large, by less than `2^31 / d * 2^-39`.
//!
//! Any other divisor is an event.

use super::Obstacle;
use super::lanes::Wide;
use super::widen::Widener;
use crate::optimize::transformation::Transformation;
use crate::typed::*;

const JUST_OVER_ONE: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;
/// A subscript that wraps round more often than this is not worth following.
const SHORTEST_RING: i64 = 64;

impl Widener<'_, '_> {
    pub fn divide(
        &mut self,
        whole: &Expr,
        operator: Arithmetic,
        dividend: Wide,
        divisor: Wide,
    ) -> Result<Wide, Obstacle> {
        let lanes = self.lanes;
        if !whole.ty.is_word() {
            return Err("");
        }
        let (dividend, divisor) = (self.bind("dividend", dividend), self.bind("divisor", divisor));
        let is_ring = self.in_subscript
            && operator == Arithmetic::Remainder
            && divisor.constant().is_none_or(|it| it >= SHORTEST_RING);
        if let (Some((first, _)), Wide::Uniform(length), true) =
            (dividend.as_neighbours(), &divisor, is_ring && whole.ty == Type::Int)
        {
            return Ok(self.around_ring(&dividend, first, length));
        }
        let unsigned = |value: &Wide| lanes.convert(value.clone(), Type::Uint);
        Ok(match (&whole.kind, divisor.constant()) {
            (ExprKind::Primitive(Primitive::Wrap, _), _) => {
                let less = lanes.arithmetic(Arithmetic::Subtract, dividend.clone(), divisor);
                lanes.convert(lanes.min(unsigned(&dividend), unsigned(&less)), whole.ty)
            }
            (ExprKind::Primitive(Primitive::Natural(_), _), Some(number @ 1..)) => lanes.convert(
                lanes.arithmetic(operator, unsigned(&dividend), Wide::Uniform(Expr::uint(number as u32))),
                whole.ty,
            ),
            (_, Some(1..)) => lanes.arithmetic(operator, dividend, divisor),
            _ => {
                let result = self.divide_by_variable(operator, dividend, divisor);
                lanes.convert(result, whole.ty)
            }
        })
    }

    /// `(i + k) % n` moves as `i` does, up to the round in which it wraps.
    fn around_ring(&mut self, dividend: &Wide, first: &Expr, length: &Expr) -> Wide {
        let (lanes, positive) = (self.lanes, length.clone().max(Expr::int(1)));
        let turns = self.context.bind(
            "turns",
            first.clone() - first.clone().exact(Arithmetic::Remainder, positive),
            &mut self.out,
        );
        let position = lanes.arithmetic(Arithmetic::Subtract, dividend.clone(), Wide::Uniform(turns.get()));
        let limit = Wide::Uniform(length.clone().max(Expr::int(0)).to(Type::Uint));
        let is_in_turn = lanes.compare(Comparison::Less, lanes.convert(position.clone(), Type::Uint), limit);
        let is_natural =
            lanes.compare(Comparison::GreaterEqual, dividend.clone(), Wide::Uniform(Expr::int(0)));
        self.inside_border(lanes.and(is_in_turn, is_natural), position)
    }

    fn divide_by_variable(&mut self, operator: Arithmetic, dividend: Wide, divisor: Wide) -> Wide {
        let (lanes, is_unsigned) = (self.lanes, dividend.ty() == Type::Uint);
        let (dividend, divisor) = (lanes.convert(dividend, Type::Int), lanes.convert(divisor, Type::Int));
        let at_least = |value: &Wide, least| {
            lanes.compare(Comparison::GreaterEqual, value.clone(), Wide::Uniform(Expr::int(least)))
        };
        self.require(at_least(&divisor, 1));
        if is_unsigned {
            self.require(at_least(&dividend, 0));
        }
        let double = |value: &Wide| lanes.convert(value.clone(), Type::Double);
        let quotient = match (&dividend, &divisor) {
            (Wide::Uniform(dividend), Wide::Uniform(divisor)) => {
                let result = dividend.clone().exact(operator, divisor.clone().max(Expr::int(1)));
                return Wide::Uniform(self.context.bind("quotient", result, &mut self.out).get());
            }
            (_, Wide::Uniform(divisor)) => {
                let reciprocal = Expr::double(JUST_OVER_ONE)
                    .arithmetic(Arithmetic::Divide, divisor.clone().to(Type::Double));
                lanes.arithmetic(Arithmetic::Multiply, double(&dividend), Wide::Uniform(reciprocal))
            }
            _ => lanes.arithmetic(Arithmetic::Divide, double(&dividend), double(&divisor)),
        };
        self.need(Transformation::DivideByDoubles);
        let quotient = lanes.varying(VectorOperation::Truncate, Type::Int, [quotient]);
        match operator {
            Arithmetic::Divide => quotient,
            _ => lanes.arithmetic(
                Arithmetic::Subtract,
                dividend,
                lanes.arithmetic(Arithmetic::Multiply, quotient, divisor),
            ),
        }
    }
}
