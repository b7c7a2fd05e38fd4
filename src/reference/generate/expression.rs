//! Makes up expressions. No subscript can be out of range and no divisor is a zero constant, even in dead code.

use super::{Feature, Writer};
use crate::reference::dialect::Form;
use crate::reference::model::{Expr, Operator, Place, Type, VarId};

/// These no longer fit the immediate operands of one machine or another.
const LARGE: [i32; 7] = [100, 255, 1000, 2048, 4097, 40_000, 70_000];

impl Writer<'_> {
    pub(super) fn literal(&mut self, ty: Type) -> Expr {
        match ty {
            Type::Float => Expr::Float(self.random.between(1, 40) as f32 / 4.0),
            _ if self.random.percent(6) => Expr::Int(self.random.pick(&LARGE)),
            _ => Expr::Int(self.random.between(0, 12)),
        }
    }

    pub(super) fn element_of(&mut self, variable: VarId) -> Place {
        self.part_of(variable, self.variable(variable).extents.len())
    }

    /// The variable with so many subscripts.
    pub(super) fn part_of(&mut self, variable: VarId, count: usize) -> Place {
        let subscripts = (0..count).map(|depth| match self.variable(variable).extents[depth].members() {
            Some(members) => Expr::Int(self.random.between(0, members - 1)),
            None => self.subscript(),
        });
        Place { variable, subscripts: subscripts.collect() }
    }

    pub(super) fn subscript(&mut self) -> Expr {
        let last = self.draft.length - 1;
        match (self.random.try_pick(&self.draft.scope.counters).map(Expr::variable), self.random.below(6)) {
            (Some(counter), 0) => Operator::Subtract.of(Expr::Int(last), counter),
            (Some(counter), 1..=4) => counter,
            _ => Expr::Int(self.random.between(0, last)),
        }
    }

    /// An `int` expression has no float in it, but a `float` one may well be an `int`.
    pub(super) fn expression(&mut self, ty: Type, depth: u32) -> Expr {
        use Operator::{Add, Multiply, Subtract};
        if depth == 0 || self.random.percent(15) {
            return self.operand(ty);
        }
        let depth = depth - 1;
        match self.random.below(20) {
            0..=3 if self.recipe.allows(Feature::Division) => self.division(ty, depth),
            4 if self.has(Form::ComparisonAsValue) => self.comparison(0),
            5 if self.has(Form::Negation) => Expr::Negate(Box::new(self.operand(ty))),
            6..=8 => self.any_call(ty, depth).unwrap_or_else(|| self.operand(ty)),
            _ => {
                let operator = self.random.pick(&[Add, Add, Subtract, Subtract, Multiply]);
                operator.of(self.expression(ty, depth), self.expression(ty, depth))
            }
        }
    }

    fn operand(&mut self, ty: Type) -> Expr {
        let mut choices = self.visible(|variable| variable.ty == ty || ty == Type::Float);
        choices.extend(&self.draft.scope.counters);
        match self.random.try_pick(&choices).filter(|_| self.random.percent(70)) {
            Some(variable) => Expr::Load(self.element_of(variable)),
            None => self.literal(ty),
        }
    }

    fn division(&mut self, ty: Type, depth: u32) -> Expr {
        let dividend = self.expression(ty, depth);
        if ty == Type::Float {
            return Operator::Divide.of(dividend, Expr::Float(self.random.pick(&[2.0, 4.0, 0.5])));
        }
        let mut divisor = Expr::Int(self.random.between(2, 9));
        if self.random.percent(25) {
            divisor = Operator::Add.of(self.operand(ty), divisor);
        }
        let is_remainder = self.has(Form::Remainder) && self.random.percent(45);
        if is_remainder { Operator::Remainder } else { Operator::Divide }.of(dividend, divisor)
    }

    /// Equal sides are what tells `<` from `<=`, so the right one is often a small number or the left itself.
    fn comparison(&mut self, depth: u32) -> Expr {
        let ty = self.new_type();
        let left = self.expression(ty, depth);
        let right =
            if left.is_repeatable() && self.random.percent(12) { left.clone() } else { self.operand(ty) };
        self.random.pick(&Operator::COMPARISONS).of(left, right)
    }

    pub(super) fn condition(&mut self) -> Expr {
        if !self.has(Form::Logic) {
            return if self.random.percent(12) { self.expression(Type::Int, 1) } else { self.comparison(1) };
        }
        // Unless it is sure to be skipped, a later operand must have no effect.
        let later = u32::from(self.has(Form::ShortCircuit));
        match self.random.below(10) {
            0 => Expr::Not(Box::new(self.operand(Type::Int))),
            1 => self.expression(Type::Int, 1),
            2..=4 => self.random.pick(&Operator::LOGICAL).of(self.comparison(1), self.comparison(later)),
            5 => Operator::Or
                .of(self.comparison(0), Operator::And.of(self.comparison(0), self.comparison(later))),
            _ => self.comparison(1),
        }
    }
}
