//! Spells expressions, with the parentheses and conversions that the dialect needs.

use super::{ATOM, Printer, require};
use crate::reference::dialect::Form;
use crate::reference::model::{Dialect, Expr, FunctionId, Operator, Place, Spelling, Type};

impl Printer<'_> {
    /// An expression whose value is dropped.
    pub(super) fn effect(&self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::Assign(place, value) => Some(format!(
                "{} = {}",
                self.target(place)?,
                self.given_to(self.program.type_of(expr), value)?
            )),
            Expr::Call(function, arguments) => self.call(*function, arguments),
            _ => self.value(expr, 0).filter(|_| !self.is(Dialect::Michigan)),
        }
    }

    pub(super) fn given_to(&self, target: Type, value: &Expr) -> Option<String> {
        if target == Type::Bool { self.truth(value, 0) } else { self.number(value, 0) }
    }

    /// MiniC keeps `bool` apart from numbers, so there the model's conversions are spelt out.
    pub(super) fn truth(&self, expr: &Expr, context: u8) -> Option<String> {
        if self.is(Dialect::Minic) && self.program.type_of(expr) != Type::Bool {
            return self.value(&Operator::NotEqual.of(expr.clone(), Expr::Int(0)), context);
        }
        self.value(expr, context)
    }

    pub(super) fn number(&self, expr: &Expr, context: u8) -> Option<String> {
        if self.is(Dialect::Minic) && self.program.type_of(expr) == Type::Bool {
            return self.value(&Expr::Choose(Box::new([expr.clone(), Expr::Int(1), Expr::Int(0)])), context);
        }
        self.value(expr, context)
    }

    /// Spells a value, in parentheses if it binds less tightly than `context`.
    pub(super) fn value(&self, expr: &Expr, context: u8) -> Option<String> {
        let (text, precedence) = match expr {
            Expr::Int(i32::MIN) => ("0 - 2147483647 - 1".to_owned(), 0),
            Expr::Int(value @ ..0) if self.is(Dialect::Minic) || self.is(Dialect::Sysy) => {
                (value.to_string(), 0)
            }
            Expr::Int(value @ ..0) => (format!("0 - {}", -value), 0),
            Expr::Int(value) if self.varies_base(*value) && value % 7 == 5 => (format!("{value:#x}"), ATOM),
            Expr::Int(value) if self.varies_base(*value) && value % 7 == 6 => (format!("0{value:o}"), ATOM),
            Expr::Int(value) => (value.to_string(), ATOM),
            Expr::Float(value) => {
                require(self.program.dialect.number_types().contains(&Type::Float))?;
                (format!("{value}{}", if value.fract() == 0.0 { ".0" } else { "" }), ATOM)
            }
            Expr::Load(place) => (self.place(place)?, ATOM),
            Expr::Assign(..) => {
                (self.effect(expr).filter(|_| self.program.dialect.assigns_in_expressions())?, 0)
            }
            Expr::Negate(operand) => (format!("-{}", self.number(operand, ATOM)?), 0),
            Expr::Not(operand) => (format!("!{}", self.truth(operand, ATOM)?), 0),
            Expr::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            Expr::Choose(parts) => {
                let [condition, yes, no] = &**parts;
                require(self.is(Dialect::Minic) && self.program.type_of(yes) == self.program.type_of(no))?;
                let (yes, no) = (self.number(yes, ATOM)?, self.number(no, ATOM)?);
                (format!("cond({}) {yes} : {no}", self.truth(condition, 0)?), 0)
            }
            Expr::Call(..) => (self.effect(expr).filter(|_| self.program.type_of(expr) != Type::Void)?, ATOM),
            Expr::Convert(..) | Expr::Sequence(_) | Expr::Library(..) => return None,
        };
        Some(if precedence < context { format!("({text})") } else { text })
    }

    fn varies_base(&self, value: i32) -> bool {
        let is_numbered = self.program.spelling == Spelling::Numbered;
        self.is(Dialect::Sysy) && (value >= 10 || is_numbered) || self.is(Dialect::Nanjing) && is_numbered
    }

    fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> Option<(String, u8)> {
        let precedence = operator.precedence();
        if operator == Operator::Remainder {
            require(self.program.type_of(left).common(self.program.type_of(right)) != Type::Float)?;
            if !self.program.dialect.has_remainder() {
                require(left.is_repeatable() && right.is_repeatable())?;
                let multiple =
                    Operator::Multiply.of(Operator::Divide.of(left.clone(), right.clone()), right.clone());
                return self.binary(Operator::Subtract, left, &multiple);
            }
        }
        let (left, right) = if Operator::LOGICAL.contains(&operator) {
            // SysY's own grammar has no parentheses round a condition.
            let is_flat = self.is(Dialect::Sysy) && self.program.spelling == Spelling::Textbook;
            let context = |operand: &Expr| match operand {
                Expr::Binary(Operator::And, ..) | Expr::Not(_) if is_flat => 0,
                _ => precedence + 1,
            };
            (self.truth(left, context(left))?, self.truth(right, context(right))?)
        } else {
            let chains = Operator::ARITHMETIC.contains(&operator);
            (self.number(left, precedence + u8::from(!chains))?, self.number(right, precedence + 1)?)
        };
        let symbol = match operator {
            Operator::And if !self.is(Dialect::Minic) => "&&",
            Operator::Or if !self.is(Dialect::Minic) => "||",
            _ => operator.symbol(),
        };
        Some((format!("{left} {symbol} {right}"), precedence))
    }

    pub(super) fn target(&self, place: &Place) -> Option<String> {
        self.place(place).filter(|_| !self.program.variables[place.variable].is_const)
    }

    fn place(&self, place: &Place) -> Option<String> {
        self.part(place)
            .filter(|_| place.subscripts.len() == self.program.variables[place.variable].extents.len())
    }

    /// A variable with any number of subscripts.
    pub(super) fn part(&self, place: &Place) -> Option<String> {
        if self.program.dialect.has(Form::Structs) {
            return Some(self.name(place.variable)? + &self.path(place)?);
        }
        let subscripts = place.subscripts.iter().map(|index| {
            require(self.program.type_of(index) != Type::Float || self.is(Dialect::CminusF))?;
            self.number(index, 0)
        });
        Some(self.name(place.variable)? + &self.bracketed(subscripts)?)
    }

    fn call(&self, function: FunctionId, arguments: &[Expr]) -> Option<String> {
        require(self.callable.contains(&function) && function != self.program.main())?;
        let parameters = &self.program.functions[function].parameters;
        require(parameters.len() == arguments.len())?;
        let arguments = parameters.iter().zip(arguments).map(|(&parameter, argument)| {
            let parameter = &self.program.variables[parameter];
            match argument {
                _ if parameter.extents.is_empty() => self.given_to(parameter.ty, argument),
                Expr::Load(place) if place.subscripts.is_empty() || self.program.dialect.has_rows() => {
                    let array = &self.program.variables[place.variable];
                    require(array.subscripts_to_fit(parameter)? == place.subscripts.len())?;
                    self.part(place)
                }
                _ => None,
            }
        });
        Some(format!(
            "{}({})",
            self.function_name(function),
            arguments.collect::<Option<Vec<_>>>()?.join(", ")
        ))
    }

    pub(super) fn bracketed(&self, parts: impl Iterator<Item = Option<String>>) -> Option<String> {
        let parts = parts.collect::<Option<Vec<_>>>()?;
        let separator = if self.program.dialect.has_rows() { "][" } else { ", " };
        Some(if parts.is_empty() { String::new() } else { format!("[{}]", parts.join(separator)) })
    }
}
