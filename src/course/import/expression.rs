//! Imports expressions.

use super::{Importer, model_type};
use crate::reference::model::{Expr, Operator, Place, Routine, Type};
use crate::typed::{self, Argument, Arithmetic, Comparison, Constant, ExprKind, Io, Logical, Storage};

pub fn constant(value: Constant) -> Expr {
    match value {
        Constant::Integer(value) => Expr::Int(value as i32),
        Constant::Floating(value) => Expr::Float(value as f32),
    }
}

fn arithmetic(operator: Arithmetic) -> Operator {
    match operator {
        Arithmetic::Add => Operator::Add,
        Arithmetic::Subtract => Operator::Subtract,
        Arithmetic::Multiply => Operator::Multiply,
        Arithmetic::Divide => Operator::Divide,
        Arithmetic::Remainder => Operator::Remainder,
    }
}

fn comparison(operator: Comparison) -> Operator {
    match operator {
        Comparison::Less => Operator::Less,
        Comparison::LessEqual => Operator::LessEqual,
        Comparison::Greater => Operator::Greater,
        Comparison::GreaterEqual => Operator::GreaterEqual,
        Comparison::Equal => Operator::Equal,
        Comparison::NotEqual => Operator::NotEqual,
    }
}

impl Importer<'_> {
    pub(super) fn expression(&mut self, expr: &typed::Expr) -> Option<Expr> {
        let ty = model_type(expr.ty)?;
        Some(match &expr.kind {
            ExprKind::Constant(value) if ty == Type::Uint => Expr::Convert(ty, Box::new(constant(*value))),
            ExprKind::Constant(value) => constant(*value),
            ExprKind::Load(place) => Expr::Load(self.place(place)?),
            ExprKind::Assign(place, value) => self.place(place)?.assign(self.expression(value)?),
            ExprKind::Negate(operand) => Expr::Negate(Box::new(self.expression(operand)?)),
            ExprKind::Not(operand) => Expr::Not(Box::new(self.expression(operand)?)),
            ExprKind::Arithmetic(operator, left, right) => self.binary(arithmetic(*operator), left, right)?,
            ExprKind::Compare(operator, left, right) => self.binary(comparison(*operator), left, right)?,
            ExprKind::Logical(Logical::And, left, right) => self.binary(Operator::And, left, right)?,
            ExprKind::Logical(Logical::Or, left, right) => self.binary(Operator::Or, left, right)?,
            ExprKind::Convert(operand) => Expr::Convert(ty, Box::new(self.expression(operand)?)),
            ExprKind::Conditional(condition, yes, no) => Expr::Choose(Box::new([
                self.expression(condition)?,
                self.expression(yes)?,
                self.expression(no)?,
            ])),
            ExprKind::Sequence(steps) => {
                Expr::Sequence(steps.iter().map(|step| self.expression(step)).collect::<Option<_>>()?)
            }
            ExprKind::Call(function, arguments) => Expr::Call(
                function.0,
                arguments.iter().map(|argument| self.argument(argument)).collect::<Option<_>>()?,
            ),
            ExprKind::Io(io) => self.io(io, ty)?,
            _ => return None,
        })
    }

    fn binary(&mut self, operator: Operator, left: &typed::Expr, right: &typed::Expr) -> Option<Expr> {
        Some(operator.of(self.expression(left)?, self.expression(right)?))
    }

    fn argument(&mut self, argument: &Argument) -> Option<Expr> {
        match argument {
            Argument::Value(value) => self.expression(value),
            Argument::Array(array) => self.place(array).map(Expr::Load),
        }
    }

    fn place(&mut self, place: &typed::Place) -> Option<Place> {
        let variable = place.variable.0;
        if self.typed.variables[variable].storage == Storage::Temporary
            && !self.temporaries.contains(&variable)
        {
            self.temporaries.push(variable);
        }
        let subscripts = place.subscripts.iter().map(|subscript| self.expression(&subscript.index));
        Some(Place { variable, subscripts: subscripts.collect::<Option<_>>()? })
    }

    fn io(&mut self, io: &Io, ty: Type) -> Option<Expr> {
        let plain = |routine| Expr::Library(routine, vec![]);
        let text = |bytes: &[u8]| plain(Routine::WriteText(bytes.to_vec()));
        let write = |routine, value, newline: bool| {
            Expr::Sequence(vec![Expr::Library(routine, vec![value]), text(if newline { b"\n" } else { b"" })])
        };
        Some(match io {
            Io::ReadNumber { .. } | Io::ScanNumber => plain(Routine::ReadNumber(ty)),
            Io::ReadByte { skip_space: false, .. } => plain(Routine::ReadByte),
            Io::ReadByte { .. } => Expr::Sequence(vec![plain(Routine::SkipSpace), plain(Routine::ReadByte)]),
            Io::ReadArray(array) => Expr::Library(Routine::ReadArray, vec![self.whole_array(array)?]),
            Io::WriteNumber { value, newline } => {
                write(Routine::WriteNumber, self.expression(value)?, *newline)
            }
            Io::WriteByte { value, newline } => write(Routine::WriteByte, self.expression(value)?, *newline),
            Io::WriteHexFloat(value) => write(Routine::WriteExactly, self.expression(value)?, false),
            Io::WriteText(bytes) => text(bytes),
            Io::WriteArray { count, array } => {
                Expr::Library(Routine::WriteArray, vec![self.expression(count)?, self.whole_array(array)?])
            }
            Io::StartTimer | Io::StopTimer => Expr::Int(0),
            _ => return None,
        })
    }

    fn whole_array(&mut self, array: &typed::Place) -> Option<Expr> {
        self.place(array).map(Expr::Load)
    }
}
