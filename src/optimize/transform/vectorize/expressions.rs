//! Evaluates a trial's expressions in all lanes.

use super::Obstacle;
use super::lanes::Wide;
use super::widen::Widener;
use crate::optimize::transformation::Transformation;
use crate::typed::*;
use VectorOperation as V;

impl Widener<'_, '_> {
    pub fn expression(&mut self, expr: &Expr) -> Result<Wide, Obstacle> {
        let lanes = self.lanes;
        if let Some((operator, left, right)) = expr.operation() {
            let (left, right) = (self.expression(left)?, self.expression(right)?);
            return if expr.division().is_some() {
                self.divide(expr, operator, left, right)
            } else {
                Ok(lanes.arithmetic(operator, left, right))
            };
        }
        Ok(match &expr.kind {
            ExprKind::Constant(_) => Wide::Uniform(expr.clone()),
            ExprKind::Load(place) => match expr.scalar() {
                Some(variable) => self.value_of(variable),
                None => self.load(place)?,
            },
            ExprKind::Negate(operand) if expr.ty.is_word() => lanes.arithmetic(
                Arithmetic::Subtract,
                Wide::Uniform(Expr::zero(expr.ty)),
                self.expression(operand)?,
            ),
            ExprKind::Negate(operand) => {
                lanes.apply(V::Negate, expr.ty, [self.expression(operand)?], |[it]| {
                    Expr::made(ExprKind::Negate(it.into()), expr.ty)
                })
            }
            ExprKind::Not(operand) => lanes.not(self.expression(operand)?),
            ExprKind::Convert(operand) => lanes.convert(self.expression(operand)?, expr.ty),
            ExprKind::Compare(comparison, left, right) => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                self.has_tested_counter |=
                    [&left, &right].iter().any(|side| matches!(side, Wide::Strided { .. }));
                lanes.compare(*comparison, left, right)
            }
            ExprKind::Logical(operator, left, right) => self.logical(*operator, left, right)?,
            ExprKind::Conditional(condition, yes, no) => self.choice(condition, yes, no)?,
            ExprKind::Primitive(primitive, operands) => {
                let operands =
                    operands.iter().map(|operand| self.expression(operand)).collect::<Result<Vec<_>, _>>()?;
                self.primitive(*primitive, &operands, expr)?
            }
            _ => return Err(""),
        })
    }

    fn bound(&mut self, name: &str, expr: &Expr) -> Result<Wide, Obstacle> {
        let value = self.expression(expr)?;
        Ok(self.bind(name, value))
    }

    fn logical(&mut self, operator: Logical, left: &Expr, right: &Expr) -> Result<Wide, Obstacle> {
        let first = self.bound("test", left)?;
        let goes_on = if operator == Logical::And { first.clone() } else { self.lanes.not(first.clone()) };
        let second = self.expression_under(goes_on, right)?;
        Ok(if operator == Logical::And {
            self.lanes.and(first, second)
        } else {
            self.lanes.or(first, second)
        })
    }

    fn expression_under(&mut self, condition: Wide, expr: &Expr) -> Result<Wide, Obstacle> {
        if expr.is_total() {
            self.expression(expr)
        } else {
            Ok(self.under(condition, |this| this.expression(expr))?.0)
        }
    }

    fn choice(&mut self, condition: &Expr, yes: &Expr, no: &Expr) -> Result<Wide, Obstacle> {
        let test = self.bound("test", condition)?;
        if condition.is_likely() {
            self.is_irregular = true;
            self.require(test);
            return self.expression(yes);
        }
        let (yes, no) = (
            self.expression_under(test.clone(), yes)?,
            self.expression_under(self.lanes.not(test.clone()), no)?,
        );
        let is_border =
            self.in_subscript && !test.is_uniform() && !condition.any(|part| self.depends_on_data(part));
        Ok(match (yes, no) {
            (moving @ Wide::Strided { .. }, Wide::Uniform(_)) if is_border => {
                self.inside_border(test, moving)
            }
            (Wide::Uniform(_), moving @ Wide::Strided { .. }) if is_border => {
                self.inside_border(self.lanes.not(test), moving)
            }
            (yes, no) => {
                if !test.is_uniform() && self.loops.is_empty() {
                    self.need(Transformation::RemoveBranches);
                }
                self.lanes.select(test, yes, no)
            }
        })
    }

    fn depends_on_data(&self, expr: &Expr) -> bool {
        expr.element().is_some()
            || expr.scalar().is_some_and(|variable| matches!(self.value_of(variable), Wide::Varying(_)))
    }

    /// A subscript that is clamped or wrapped at an array's border moves evenly everywhere else. The few rounds
    /// at the border become events, which splits the loop there.
    pub fn inside_border(&mut self, is_inside: Wide, moving: Wide) -> Wide {
        self.is_irregular = true;
        self.require(is_inside);
        moving
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Wide], whole: &Expr) -> Result<Wide, Obstacle> {
        let (lanes, ty) = (self.lanes, whole.ty);
        Ok(match (primitive, operands) {
            (
                Primitive::Min | Primitive::Max,
                [moving @ Wide::Strided { .. }, limit @ Wide::Uniform(_)]
                | [limit @ Wide::Uniform(_), moving @ Wide::Strided { .. }],
            ) if self.in_subscript => {
                let comparison = if primitive == Primitive::Min {
                    Comparison::LessEqual
                } else {
                    Comparison::GreaterEqual
                };
                self.inside_border(lanes.compare(comparison, moving.clone(), limit.clone()), moving.clone())
            }
            (Primitive::Min, [left, right]) => lanes.min(left.clone(), right.clone()),
            (Primitive::Max, [left, right]) => lanes.max(left.clone(), right.clone()),
            (Primitive::And, [left, right]) => lanes.and(left.clone(), right.clone()),
            (Primitive::Or, [left, right]) => lanes.or(left.clone(), right.clone()),
            (Primitive::Select, [test, yes, no]) => lanes.select(test.clone(), yes.clone(), no.clone()),
            (Primitive::ShiftRight, [value, by]) => {
                lanes.apply(V::ShiftRight, ty, [value.clone(), by.clone()], |[value, by]| {
                    value.primitive(primitive, by)
                })
            }
            (Primitive::LeadingZeros, [value]) => {
                lanes.apply(V::LeadingZeros, ty, [value.clone()], |[value]| value.unary(primitive, ty))
            }
            (Primitive::Likely, [condition]) => condition.clone(),
            (Primitive::Extent(..), []) => Wide::Uniform(whole.clone()),
            _ => return Err(""),
        })
    }
}
