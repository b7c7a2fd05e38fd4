//! Estimates the time that code takes, in cycles of a processor that starts three or four operations in each.

use super::{Model, Target, branches};
use crate::optimize::analysis::accumulation::reduction;
use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::recurrence::{is_slow_division, recurrent_divisions};
use crate::optimize::tree::Branch;
use crate::typed::*;

const SIMPLE: f64 = 0.3;
const DIVISION: f64 = 7.0;
const CALL: f64 = 12.0;
/// What a branch that goes either way at random costs on average.
pub const MISPREDICTION: f64 = 7.0;

impl Model<'_> {
    /// One round of a loop as it stands.
    pub fn round_cycles(&self, repeated: &Loop, induction: &Induction) -> f64 {
        let timer = Timer { model: self, induction: Some(induction) };
        let throughput = timer.expression(&repeated.condition)
            + timer.block(&repeated.body)
            + timer.block(&repeated.step)
            + SIMPLE;
        let waits_for_division = repeated.is_innermost() && !recurrent_divisions(repeated).is_empty();
        throughput.max(if waits_for_division { 10.0 } else { 1.0 })
    }

    /// Code whose branches are all predictable.
    pub fn block_cycles(&self, block: &[Stmt]) -> f64 {
        Timer { model: self, induction: None }.block(block)
    }

    /// What the branches of some code lose, if each hangs on data.
    pub(super) fn misprediction_cycles(&self, block: &[Stmt]) -> f64 {
        let lost = |branch: Branch<'_>| {
            let taken = branches::probability(branch);
            mispredictions(taken)
                + taken * self.misprediction_cycles(branch.yes)
                + (1.0 - taken) * self.misprediction_cycles(branch.no)
        };
        block.iter().filter_map(Stmt::as_branch).map(lost).sum()
    }

    pub fn cycles(&self, expr: &Expr) -> f64 {
        Timer { model: self, induction: None }.expression(expr)
    }

    /// A whole run of a loop, once it has been optimised by itself.
    fn loop_cycles(&self, repeated: &Loop) -> f64 {
        if repeated.hints.as_written {
            return repeated.hints.most_rounds.map_or(0.0, f64::from) * self.block_cycles(&repeated.body);
        }
        let induction = Induction::of(repeated, self.effects);
        self.run_cycles(repeated, &induction, self.trip_count(repeated, &induction))
    }

    pub(super) fn run_cycles(&self, repeated: &Loop, induction: &Induction, rounds: f64) -> f64 {
        let each = self.round_cycles(repeated, induction);
        let gain = if self.looks_vectorizable(repeated, induction) {
            (f64::from(self.target.lanes()).min(rounds) / 3.0).max(1.0)
        } else {
            1.0
        };
        rounds * each / gain + MISPREDICTION
    }

    fn looks_vectorizable(&self, repeated: &Loop, induction: &Induction) -> bool {
        let references = Reference::all(repeated, induction, self.effects);
        repeated.is_innermost()
            && induction.carried().all(|carried| reduction(&repeated.body, carried).is_some())
            && references.iter().all(|reference| reference.is_still() || reference.direction().is_some())
    }

    /// An operation apart from its operands.
    pub fn own_cycles(&self, expr: &Expr) -> f64 {
        if let Some(place) = expr.element() {
            // LLVM keeps a local array in registers if all its subscripts are constants.
            if self.program.variables[place.variable.0].storage == Storage::Local
                && place.has_constant_subscripts()
            {
                return 0.0;
            }
            let checks = place.subscripts.iter().filter(|subscript| subscript.is_checked()).count();
            return 0.5 + SIMPLE * checks as f64;
        }
        match &expr.kind {
            ExprKind::Primitive(Primitive::Vector(operation, lanes), operands) => {
                self.vector_cycles(*operation, *lanes, operands.first().unwrap_or(expr))
            }
            _ if expr.has_variable_divisor() => DIVISION,
            _ if is_slow_division(expr) => 6.0 * SIMPLE,
            ExprKind::Arithmetic(Arithmetic::Divide, ..) if expr.ty.is_floating() => 4.0,
            ExprKind::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder, ..) => 3.0 * SIMPLE,
            ExprKind::Call(..) | ExprKind::Io(_) => CALL,
            ExprKind::Constant(_)
            | ExprKind::Load(_)
            | ExprKind::Assign(..)
            | ExprKind::Convert(_)
            | ExprKind::Not(_) => 0.0,
            ExprKind::Primitive(Primitive::Likely | Primitive::Extent(..) | Primitive::Address(_), _) => 0.0,
            _ => SIMPLE,
        }
    }

    fn vector_cycles(&self, operation: VectorOperation, lanes: u32, operand: &Expr) -> f64 {
        use VectorOperation as V;
        let bytes = if operand.ty == Type::Double { 8 } else { 4 };
        let registers = f64::from((lanes * bytes).div_ceil(self.target.register_bytes()));
        let is_narrow = self.target == Target::Narrow;
        let for_each_register = match operation {
            V::Gather(_) => return 1.6 * f64::from(lanes),
            V::Arithmetic(Arithmetic::Divide) if operand.ty.is_floating() => {
                return f64::from(lanes * bytes) * if is_narrow { 0.3 } else { 0.15 };
            }
            V::Reduce(Reduction::Any) | V::FirstSet | V::Lane => return 1.0,
            V::Reduce(_) => return 4.0,
            V::LaneNumbers => 0.0,
            V::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder) => 3.0,
            V::Arithmetic(Arithmetic::Multiply) | V::Min | V::Max | V::Select if is_narrow => 1.2,
            V::LeadingZeros | V::ShiftRight if !self.target.has_masks() => 4.0,
            V::Load(_) | V::Store(_) => 0.8,
            _ if operand.ty == Type::Bool => SIMPLE,
            _ => {
                if self.target.has_masks() {
                    0.5
                } else {
                    SIMPLE
                }
            }
        };
        for_each_register * registers
    }
}

fn mispredictions(taken: f64) -> f64 {
    2.0 * taken.min(1.0 - taken) * MISPREDICTION
}

struct Timer<'a> {
    model: &'a Model<'a>,
    /// Of the loop that the code is in, if its branches can be mispredicted.
    induction: Option<&'a Induction>,
}

impl Timer<'_> {
    fn block(&self, block: &[Stmt]) -> f64 {
        block.iter().map(|statement| self.statement(statement)).sum()
    }

    fn statement(&self, statement: &Stmt) -> f64 {
        if let Some(branch) = statement.as_branch() {
            let taken = branches::probability(branch);
            let is_erratic =
                self.induction.is_some_and(|induction| branches::is_erratic(branch.condition, induction));
            return self.expression(branch.condition)
                + SIMPLE
                + if is_erratic { mispredictions(taken) } else { 0.0 }
                + taken * self.block(branch.yes)
                + (1.0 - taken) * self.block(branch.no);
        }
        match &statement.kind {
            StmtKind::Loop(repeated) => self.model.loop_cycles(repeated),
            StmtKind::Block(block) => self.block(block),
            StmtKind::Eval(expr) => self.expression(expr),
            _ => 0.0,
        }
    }

    fn expression(&self, expr: &Expr) -> f64 {
        if let ExprKind::Conditional(condition, usual, _) = &expr.kind
            && condition.is_likely()
        {
            return self.expression(condition) + self.expression(usual);
        }
        let is_fixed = |divisor: &Expr| self.induction.is_some_and(|it| divisor.is_fixed(&it.written));
        let has_reciprocal =
            expr.has_variable_divisor() && expr.division().is_some_and(|it| is_fixed(it.divisor));
        let mut cycles = if has_reciprocal { 8.0 * SIMPLE } else { self.model.own_cycles(expr) };
        expr.operands(&mut |operand| cycles += self.expression(operand));
        cycles
    }
}
