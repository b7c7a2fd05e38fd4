//! Makes up expressions at random.

use super::Writer;
use crate::model::{Dialect, Expr, Operator, Place, Type, VarId};
use crate::random::Random;

const EDGES: [i32; 14] = [
    i32::MAX,
    i32::MAX - 1,
    i32::MIN,
    i32::MIN + 1,
    1 << 30,
    65536,
    46341,
    -1,
    -128,
    127,
    128,
    255,
    256,
    16_777_217,
];
const FLOATS: [f32; 8] = [0.0, 0.1, 0.5, 1.0, 1.5, 3.3, 1000.25, 3e9];

/// A test whose answer the compiler can see. It is as often false as true.
pub fn constant_condition(random: &mut Random) -> Expr {
    let [left, right] = [0; 2].map(|_| Expr::Int(random.between(0, 1)));
    match random.below(4) {
        0 => random.pick(&Operator::COMPARISONS).of(left, right),
        1 => Expr::Not(Box::new(left)),
        _ => left,
    }
}

impl Writer<'_> {
    pub(super) fn integer(&mut self) -> i32 {
        if self.random.percent(15) { self.random.pick(&EDGES) } else { self.random.between(-3, 20) }
    }

    pub(super) fn place(&mut self, depth: u32) -> Option<Place> {
        let variable = self.random.try_pick(&self.scope)?;
        Some(self.place_in(variable, depth))
    }

    pub(super) fn place_in(&mut self, variable: VarId, depth: u32) -> Place {
        let dimensions = self.program.variables[variable].extents.len();
        self.part_of(variable, dimensions, depth)
    }

    /// The variable with so many subscripts.
    pub(super) fn part_of(&mut self, variable: VarId, count: usize, depth: u32) -> Place {
        let subscripts = (0..count).map(|at| match self.program.variables[variable].extents[at].members() {
            Some(members) => Expr::Int(self.random.between(0, members - 1)),
            None => self.subscript(depth),
        });
        Place { variable, subscripts: subscripts.collect() }
    }

    pub(super) fn subscript(&mut self, depth: u32) -> Expr {
        let counter = self.random.try_pick(&self.counters).map(Expr::variable);
        match (self.random.below(24), counter) {
            (0..=3, _) if depth > 0 => {
                let wrap = self.program.functions.iter().rposition(|function| function.name == "wrap");
                Expr::Call(
                    wrap.expect("the prelude has `wrap`"),
                    vec![self.expression(depth - 1), Expr::Int(self.length)],
                )
            }
            (4, Some(counter)) => {
                self.random.pick(&[Operator::Add, Operator::Subtract]).of(counter, Expr::Int(1))
            }
            (5, Some(counter)) => Operator::Subtract.of(Expr::Int(self.length - 1), counter),
            (6, Some(counter)) => Operator::Divide.of(counter, Expr::Int(2)),
            (7..=21, Some(counter)) => counter,
            _ => Expr::Int(self.random.between(0, self.length - 1)),
        }
    }

    pub(super) fn call(&mut self, depth: u32, may_be_void: bool) -> Option<Expr> {
        let id = self.random.try_pick(&self.callable)?;
        if self.program.functions[id].result == Type::Void && !may_be_void {
            return None;
        }
        let arguments = self.program.functions[id].parameters.clone().into_iter().map(|parameter| {
            let variables = &self.program.variables;
            if variables[parameter].extents.is_empty() {
                return Some(self.expression(depth.saturating_sub(1)));
            }
            let fit = |&id: &VarId| Some((id, variables[id].subscripts_to_fit(&variables[parameter])?));
            let is_allowed =
                |&(_, subscripts): &(VarId, usize)| subscripts == 0 || self.program.dialect.has_rows();
            let arrays: Vec<_> = self.scope.iter().filter_map(fit).filter(is_allowed).collect();
            let (variable, count) = self.random.try_pick(&arrays)?;
            Some(Expr::Load(self.part_of(variable, count, 0)))
        });
        Some(Expr::Call(id, arguments.collect::<Option<_>>()?))
    }

    pub(super) fn condition(&mut self, depth: u32) -> Expr {
        match self.random.below(11) {
            10 => constant_condition(self.random),
            0 | 1 if depth > 0 => {
                self.random.pick(&Operator::LOGICAL).of(self.condition(depth - 1), self.condition(depth - 1))
            }
            2 if depth > 0 => Expr::Not(Box::new(self.condition(depth - 1))),
            3 => self.expression(depth),
            _ => self
                .random
                .pick(&Operator::COMPARISONS)
                .of(self.expression(depth), self.expression(depth.min(1))),
        }
    }

    pub fn expression(&mut self, depth: u32) -> Expr {
        let compound = if depth > 0 { self.compound(depth - 1) } else { None };
        let leaf = compound.or_else(|| match self.random.below(10) {
            0 | 1 => self.random.try_pick(&self.counters).map(Expr::variable),
            2 if !self.constants.is_empty() => {
                let constant = self.random.pick(&self.constants);
                Some(Expr::Load(self.place_in(constant, depth)))
            }
            2..=7 => self.place(depth).map(Expr::Load),
            8 if self.program.dialect.number_types().contains(&Type::Float) => {
                Some(Expr::Float(self.random.pick(&FLOATS)))
            }
            _ => None,
        });
        leaf.unwrap_or_else(|| Expr::Int(self.integer()))
    }

    fn compound(&mut self, depth: u32) -> Option<Expr> {
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        Some(match self.random.below(24) {
            0..=9 => self
                .random
                .pick(&[Add, Add, Subtract, Multiply])
                .of(self.expression(depth), self.expression(depth)),
            10..=12 => {
                let dividend = self.expression(depth);
                let divisor = match self.random.below(5) {
                    0 => self.expression(depth),
                    1 => Add.of(Multiply.of(self.expression(0), Expr::Int(2)), Expr::Int(1)),
                    _ => Expr::Int(self.random.pick(&[2, 3, 7, 8, 10, -1, -4, 1000, i32::MIN])),
                };
                let is_float =
                    self.program.type_of(&dividend).common(self.program.type_of(&divisor)) == Type::Float;
                let has_remainder = !is_float && self.program.dialect.has_remainder();
                (if has_remainder && self.random.percent(40) { Remainder } else { Divide })
                    .of(dividend, divisor)
            }
            13 => self.condition(depth),
            14 => Expr::Negate(Box::new(self.expression(depth))),
            15..=17 => self.call(depth + 1, false)?,
            18 if self.program.dialect.assigns_in_expressions() => {
                self.place(depth)?.assign(self.expression(depth))
            }
            19 | 20 if self.is(Dialect::Minic) => {
                let (yes, no) = (self.expression(depth), self.expression(depth));
                let alike = self.program.type_of(&yes) == self.program.type_of(&no);
                alike.then(|| Expr::Choose(Box::new([self.condition(depth), yes, no])))?
            }
            _ => return None,
        })
    }
}
