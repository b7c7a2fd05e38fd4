//! Evaluates expressions, from left to right.

use super::{Fault, Machine, Stop, Unfairness};
use crate::reference::model::{Dialect, Expr, Operator, Type};
use crate::reference::value::Value;

impl Machine<'_> {
    pub(super) fn test(&mut self, condition: &Expr) -> Result<bool, Stop> {
        Ok(match self.evaluate(condition)? {
            Value::Float(value) if self.program.dialect != Dialect::Michigan => value != 0.0,
            value => value.integer() != 0,
        })
    }

    pub(super) fn evaluate(&mut self, expr: &Expr) -> Result<Value, Stop> {
        let result = self.nested(|machine| machine.compute(expr))?;
        if std::mem::take(&mut self.lacks_result) {
            self.note(Some(Unfairness::MissingResult));
        }
        Ok(result)
    }

    /// Evaluates an expression whose value is dropped.
    pub(super) fn perform(&mut self, expr: &Expr) -> Result<(), Stop> {
        self.compute(expr)?;
        self.lacks_result = false;
        Ok(())
    }

    pub(super) fn converted(&mut self, value: Value, ty: Type) -> Value {
        self.note(Unfairness::of_conversion(value, ty));
        value.convert(ty)
    }

    fn compute(&mut self, expr: &Expr) -> Result<Value, Stop> {
        Ok(match expr {
            Expr::Int(value) => Value::Int(*value),
            Expr::Float(value) => Value::Float(*value),
            Expr::Load(place) => {
                let cell = self.locate(place)?;
                self.load(cell)
            }
            Expr::Assign(place, value) => {
                self.sequencing.begin_operands();
                let cell = self.locate(place)?;
                self.sequencing.next_operand();
                let value = self.evaluate(value)?;
                self.sequencing.end_operands();
                let value = self.converted(value, self.program.variables[place.variable].ty);
                self.store(cell, value);
                value
            }
            Expr::Negate(operand) => {
                let operand = self.evaluate(operand)?;
                self.note(Unfairness::of_result(-operand.real(), operand.negate()));
                operand.negate()
            }
            Expr::Not(operand) => (!self.test(operand)?).into(),
            Expr::Binary(Operator::And, left, right) => (self.test(left)? && self.test(right)?).into(),
            Expr::Binary(Operator::Or, left, right) => (self.test(left)? || self.test(right)?).into(),
            Expr::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            Expr::Choose(parts) => {
                let [condition, yes, no] = &**parts;
                let chosen = if self.test(condition)? { yes } else { no };
                self.evaluate(chosen)?
            }
            Expr::Call(function, arguments) => self.call(*function, arguments)?,
            Expr::Convert(ty, operand) => {
                let operand = self.evaluate(operand)?;
                self.converted(operand, *ty)
            }
            Expr::Sequence(steps) => steps.iter().try_fold(Value::Int(0), |_, step| self.evaluate(step))?,
            Expr::Library(routine, arguments) => self.library(routine, arguments)?,
        })
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Result<Value, Stop> {
        self.sequencing.begin_operands();
        let left = self.evaluate(left)?;
        self.sequencing.next_operand();
        let right = self.evaluate(right)?;
        self.sequencing.end_operands();
        let result = left.apply(operator, right).ok_or(Stop::Fault(Fault::DivisionByZero))?;
        self.note(Unfairness::of_operation(operator, left, right, result));
        Ok(result)
    }
}
