//! The least and greatest value that each `int` variable, or any element of an array, ever holds.

use super::aliases::Aliases;
use crate::typed::*;

/// A range that still grows after this many sweeps is taken to be unbounded.
const PATIENT_SWEEPS: usize = 6;
const MOST_SWEEPS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub least: i64,
    pub most: i64,
}

const ANY: Range = Range { least: i32::MIN as i64, most: i32::MAX as i64 };

impl Range {
    fn only(value: i64) -> Range {
        Range { least: value, most: value }
    }

    fn join(self, other: Range) -> Range {
        Range { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// For an operation that takes its extremes at the corners. A result that may wrap could be anything.
    fn combine(self, other: Range, operation: fn(i64, i64) -> i64) -> Range {
        let corners = [self.least, self.most]
            .into_iter()
            .flat_map(|a| [other.least, other.most].map(|b| operation(a, b)));
        corners.map(Range::only).reduce(Range::join).filter(|range| range.join(ANY) == ANY).unwrap_or(ANY)
    }

    fn remainder(self, divisor: Range) -> Range {
        let largest = (divisor.least.abs().max(divisor.most.abs()) - 1).max(0);
        Range { least: self.least.clamp(-largest, 0), most: self.most.clamp(0, largest) }
    }
}

pub struct Ranges<'a> {
    program: &'a Program,
    aliases: &'a Aliases,
    /// One for each region, then one for each function's result.
    slots: Vec<Range>,
}

impl<'a> Ranges<'a> {
    /// `None` if the ranges do not settle quickly.
    pub fn of(program: &'a Program, aliases: &'a Aliases) -> Option<Ranges<'a>> {
        let initial = program.variables.iter().map(|variable| match variable.storage {
            Storage::Global(Some(Constant::Integer(value))) => Range::only(value),
            _ => Range::only(0),
        });
        let slots = initial.chain(program.functions.iter().map(|_| Range::only(0))).collect();
        let mut ranges = Ranges { program, aliases, slots };
        let flows = ranges.flows();
        for sweep in 0..MOST_SWEEPS {
            let mut grew = false;
            for &(slot, value) in &flows {
                let joined = ranges.slots[slot].join(ranges.expression(value));
                if joined != ranges.slots[slot] {
                    ranges.slots[slot] = if sweep < PATIENT_SWEEPS { joined } else { ANY };
                    grew = true;
                }
            }
            if !grew {
                return Some(ranges);
            }
        }
        None
    }

    pub fn variable(&self, id: VarId) -> Range {
        self.slots[self.slot(id)]
    }

    fn slot(&self, id: VarId) -> usize {
        self.aliases.regions.get(id.0).unwrap_or(&id).0
    }

    fn result_slot(&self, function: usize) -> usize {
        self.program.variables.len() + function
    }

    /// Every value that goes into a slot: assigned, passed or returned.
    fn flows(&self) -> Vec<(usize, &'a Expr)> {
        let mut flows = Vec::new();
        for (index, function) in self.program.functions.iter().enumerate() {
            function.body.visit(&mut |expr| match &expr.kind {
                ExprKind::Assign(place, value) => flows.push((self.slot(place.variable), value.as_ref())),
                ExprKind::Call(callee, arguments) => {
                    for (&parameter, argument) in
                        self.program.functions[callee.0].parameters.iter().zip(arguments)
                    {
                        if let Argument::Value(value) = argument {
                            flows.push((self.slot(parameter), value));
                        }
                    }
                }
                _ => {}
            });
            returned(&function.body, &mut |value| flows.push((self.result_slot(index), value)));
        }
        flows
    }

    fn expression(&self, expr: &Expr) -> Range {
        match &expr.kind {
            _ if expr.ty != Type::Int => ANY,
            ExprKind::Constant(Constant::Integer(value)) => Range::only(*value),
            ExprKind::Load(place) => self.variable(place.variable),
            ExprKind::Call(callee, _) => self.slots[self.result_slot(callee.0)],
            ExprKind::Convert(operand) if operand.ty == Type::Bool => Range { least: 0, most: 1 },
            ExprKind::Convert(operand) if operand.ty == Type::Char => Range { least: -128, most: 127 },
            ExprKind::Conditional(_, yes, no) => self.expression(yes).join(self.expression(no)),
            ExprKind::Negate(operand) => Range::only(0).combine(self.expression(operand), |a, b| a - b),
            ExprKind::Arithmetic(operator, left, right) => {
                let (left, right) = (self.expression(left), self.expression(right));
                match operator {
                    Arithmetic::Add => left.combine(right, |a, b| a + b),
                    Arithmetic::Subtract => left.combine(right, |a, b| a - b),
                    Arithmetic::Multiply => left.combine(right, |a, b| a * b),
                    Arithmetic::Divide if right.least > 0 => left.combine(right, |a, b| a / b),
                    Arithmetic::Divide => ANY,
                    Arithmetic::Remainder => left.remainder(right),
                }
            }
            _ => ANY,
        }
    }
}

fn returned<'a>(block: &'a [Stmt], each: &mut impl FnMut(&'a Expr)) {
    for statement in block {
        statement.parts(&mut |part| match (part, &statement.kind) {
            (Part::Expr(value), StmtKind::Return(_)) => each(value),
            (Part::Block(inner), _) => returned(inner, each),
            (Part::Expr(_), _) => {}
        });
    }
}
