//! A value in all the lanes at once, and operations on such values. Each gives the cheapest shape that it can.

use crate::typed::*;
use VectorOperation as V;

#[derive(Clone)]
pub enum Wide {
    /// The same scalar in every lane.
    Uniform(Expr),
    /// `first + lane * stride`, of two scalars. It wraps.
    Strided { first: Expr, stride: Expr },
    /// A vector.
    Varying(Expr),
}

impl Wide {
    pub fn truth(value: bool) -> Wide {
        Wide::Uniform(Expr::boolean(value))
    }

    /// As an `Int` or a `Double`.
    pub fn number(value: i32, ty: Type) -> Wide {
        Wide::Uniform(if ty == Type::Double { Expr::double(value.into()) } else { Expr::int(value) })
    }

    pub fn is_number(&self, value: i32) -> bool {
        self.same_as(&Wide::number(value, self.ty()))
    }

    pub fn ty(&self) -> Type {
        let (Wide::Uniform(expr) | Wide::Strided { first: expr, .. } | Wide::Varying(expr)) = self;
        expr.ty
    }

    pub fn constant(&self) -> Option<i64> {
        if let Wide::Uniform(expr) = self { expr.constant() } else { None }
    }

    pub fn is_uniform(&self) -> bool {
        matches!(self, Wide::Uniform(_))
    }

    /// The first value and the direction, if each lane's value is one more or one less than the last.
    pub fn as_neighbours(&self) -> Option<(&Expr, i64)> {
        let Wide::Strided { first, stride } = self else { return None };
        Some((
            first,
            stride.constant().map(|stride| i64::from(stride as i32)).filter(|stride| stride.abs() == 1)?,
        ))
    }

    pub fn same_as(&self, other: &Wide) -> bool {
        match (self, other) {
            (Wide::Uniform(a), Wide::Uniform(b)) | (Wide::Varying(a), Wide::Varying(b)) => a.same_as(b),
            (Wide::Strided { first: a, stride: b }, Wide::Strided { first: c, stride: d }) => {
                a.same_as(c) && b.same_as(d)
            }
            _ => false,
        }
    }
}

/// Builds operations on vectors. Lanes are numbered in the order of their rounds.
#[derive(Clone, Copy)]
pub struct Lanes {
    pub width: u32,
    /// A vector holds its first lane last, as memory does for a loop that walks down.
    pub descend: bool,
}

impl Lanes {
    pub fn count(self) -> Expr {
        Expr::int(self.width.cast_signed())
    }

    pub fn operation(self, operation: VectorOperation, ty: Type, operands: Vec<Expr>) -> Expr {
        Expr::made(ExprKind::Primitive(Primitive::Vector(operation, self.width), operands), ty)
    }

    pub fn numbers(self) -> Wide {
        Wide::Strided { first: Expr::int(0), stride: Expr::int(1) }
    }

    /// As an operand of a vector operation.
    pub fn spread(self, value: Wide) -> Expr {
        match value {
            Wide::Uniform(expr) | Wide::Varying(expr) => expr,
            Wide::Strided { first, stride } => {
                let (ty, numbers) =
                    (first.ty, self.in_lane_order(self.operation(V::LaneNumbers, first.ty, Vec::new())));
                let steps = match stride.constant() {
                    Some(1) => numbers,
                    _ => self.operation(V::Arithmetic(Arithmetic::Multiply), ty, vec![numbers, stride]),
                };
                self.operation(V::Arithmetic(Arithmetic::Add), ty, vec![steps, first])
            }
        }
    }

    pub fn varying<const N: usize>(self, operation: VectorOperation, ty: Type, operands: [Wide; N]) -> Wide {
        Wide::Varying(self.operation(operation, ty, operands.map(|operand| self.spread(operand)).into()))
    }

    /// `scalar` builds the operation for operands that are all uniform.
    pub fn apply<const N: usize>(
        self,
        operation: VectorOperation,
        ty: Type,
        operands: [Wide; N],
        scalar: impl FnOnce([Expr; N]) -> Expr,
    ) -> Wide {
        if operands.iter().all(Wide::is_uniform) {
            Wide::Uniform(scalar(operands.map(|operand| self.spread(operand))))
        } else {
            self.varying(operation, ty, operands)
        }
    }

    /// An integer division needs a divisor that is a positive constant.
    pub fn arithmetic(self, operator: Arithmetic, left: Wide, right: Wide) -> Wide {
        use Arithmetic::{Add, Multiply, Subtract};
        use Wide::{Strided, Uniform};
        match (operator, left, right) {
            (Add | Subtract, Strided { first, stride }, Uniform(term))
            | (Add, Uniform(term), Strided { first, stride }) => {
                Strided { first: first.arithmetic(operator, term), stride }
            }
            (Subtract, Uniform(whole), Strided { first, stride }) => {
                Strided { first: whole - first, stride: folded(Subtract, Expr::zero(stride.ty), stride) }
            }
            (Add | Subtract, Strided { first: a, stride: b }, Strided { first: c, stride: d }) => {
                match folded(operator, b, d) {
                    stride if stride.constant() == Some(0) => Uniform(a.arithmetic(operator, c)),
                    stride => Strided { first: a.arithmetic(operator, c), stride },
                }
            }
            (Multiply, Strided { first, stride }, Uniform(factor))
            | (Multiply, Uniform(factor), Strided { first, stride }) => {
                Strided { first: first * factor.clone(), stride: folded(Multiply, stride, factor) }
            }
            (_, left, right) => {
                self.apply(V::Arithmetic(operator), left.ty(), [left, right], |[left, right]| {
                    left.arithmetic(operator, right)
                })
            }
        }
    }

    pub fn compare(self, comparison: Comparison, left: Wide, right: Wide) -> Wide {
        self.apply(V::Compare(comparison), Type::Bool, [left, right], |[left, right]| {
            left.compare(comparison, right)
        })
    }

    pub fn convert(self, value: Wide, ty: Type) -> Wide {
        match value {
            _ if value.ty() == ty => value,
            Wide::Strided { first, stride } if ty.is_word() => {
                let stride = stride.constant().map_or_else(|| stride.to(ty), |number| word(number, ty));
                Wide::Strided { first: first.to(ty), stride }
            }
            _ => self.apply(V::Convert, ty, [value], |[value]| value.to(ty)),
        }
    }

    pub fn min(self, left: Wide, right: Wide) -> Wide {
        self.apply(V::Min, left.ty(), [left, right], |[left, right]| left.min(right))
    }

    pub fn max(self, left: Wide, right: Wide) -> Wide {
        self.apply(V::Max, left.ty(), [left, right], |[left, right]| left.max(right))
    }

    pub fn not(self, mask: Wide) -> Wide {
        mask.constant().map_or_else(
            || self.apply(V::Not, Type::Bool, [mask], |[mask]| !mask),
            |truth| Wide::truth(truth == 0),
        )
    }

    pub fn and(self, left: Wide, right: Wide) -> Wide {
        match (left.ty(), left.constant(), right.constant()) {
            (Type::Bool, Some(1), _) | (Type::Bool, _, Some(0)) => right,
            (Type::Bool, Some(0), _) | (Type::Bool, _, Some(1)) => left,
            (ty, ..) => self.apply(V::And, ty, [left, right], |[left, right]| left & right),
        }
    }

    pub fn or(self, left: Wide, right: Wide) -> Wide {
        match (left.constant(), right.constant()) {
            (Some(0), _) => right,
            (_, Some(0)) => left,
            _ => self.apply(V::Or, left.ty(), [left, right], |[left, right]| left | right),
        }
    }

    pub fn select(self, mask: Wide, yes: Wide, no: Wide) -> Wide {
        match (mask, yes, no) {
            (mask, yes, no) if mask.constant() == Some(1) || yes.same_as(&no) => yes,
            (mask, _, no) if mask.constant() == Some(0) => no,
            (
                Wide::Uniform(test),
                Wide::Strided { first, stride },
                Wide::Strided { first: other, stride: same },
            ) if stride.same_as(&same) => Wide::Strided { first: test.select(first, other), stride },
            (mask, yes, no) => {
                self.apply(V::Select, yes.ty(), [mask, yes, no], |[test, yes, no]| test.select(yes, no))
            }
        }
    }

    pub fn any(self, mask: Wide) -> Expr {
        match mask {
            Wide::Uniform(truth) => truth,
            mask => self.operation(V::Reduce(Reduction::Any), Type::Bool, vec![self.spread(mask)]),
        }
    }

    /// The value in the lane that an `Int` numbers.
    pub fn lane(self, value: Wide, number: Expr) -> Expr {
        match value {
            Wide::Uniform(value) => value,
            Wide::Strided { first, .. } if number.constant() == Some(0) => first,
            Wide::Strided { first, stride } => first.clone() + stride * number.to(first.ty),
            Wide::Varying(vector) => {
                self.operation(V::Lane, vector.ty, vec![self.in_lane_order(vector), number])
            }
        }
    }

    /// The number of a mask's first true lane.
    pub fn first_set(self, mask: Wide) -> Expr {
        self.operation(V::FirstSet, Type::Int, vec![self.in_lane_order(self.spread(mask))])
    }

    /// Turns a vector to or from the order in which lane 0 comes first.
    pub fn in_lane_order(self, vector: Expr) -> Expr {
        if self.descend { self.operation(V::Reverse, vector.ty, vec![vector]) } else { vector }
    }

    /// Moves each value so many lanes on. The first lanes get the last ones of `earlier`.
    pub fn slide(self, earlier: Wide, value: Wide, distance: u32) -> Wide {
        let ty = value.ty();
        match self.descend {
            true => self.varying(V::Window(distance), ty, [value, earlier]),
            false => self.varying(V::Window(self.width - distance), ty, [earlier, value]),
        }
    }

    /// 1, 2, 4 and so on, below the number of lanes.
    pub fn doublings(self) -> impl Iterator<Item = u32> {
        (0..self.width.ilog2()).map(|power| 1 << power)
    }

    pub fn reversed(self, value: Wide) -> Wide {
        self.apply(V::Reverse, value.ty(), [value], |[value]| value)
    }
}

/// Strides stay constants where they can, since that is how neighbours are told.
fn folded(operator: Arithmetic, left: Expr, right: Expr) -> Expr {
    match (operator, left.constant(), right.constant()) {
        (Arithmetic::Add, Some(a), Some(b)) => word(a + b, left.ty),
        (Arithmetic::Subtract, Some(a), Some(b)) => word(a - b, left.ty),
        (Arithmetic::Multiply, Some(a), Some(b)) => word(a.wrapping_mul(b), left.ty),
        _ => left.arithmetic(operator, right),
    }
}

fn word(number: i64, ty: Type) -> Expr {
    Expr::integer(if ty == Type::Uint { (number as u32).into() } else { (number as i32).into() }, ty)
}
