//! The oracle: runs a printed model in the plainest way and says what the compiled program must do.

use crate::model::{Action, Block, Dialect, Expr, Extent, FunctionId, Operator, Place, Program, Stmt, VarId};
use crate::value::Value;

const MAX_STEPS: usize = 150_000;
const MAX_CALL_DEPTH: usize = 120;
const MAX_CELLS: usize = 1 << 20;
const FAULT_STATUS: i32 = 70;

#[derive(Clone, Debug, Default)]
pub struct Behaviour {
    pub stdin: String,
    pub stdout: String,
    pub status: i32,
    /// With its line.
    pub fault: Option<(Fault, usize)>,
    /// A bad subscript ended the program, whether as a fault or with `cminus-f`'s notice.
    pub bad_index: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Subscript { index: i64, length: i64 },
    DivisionByZero,
    ArraySize,
}

/// `None` if the program takes too long or too much memory to be of use.
pub fn interpret(program: &Program) -> Option<Behaviour> {
    let mut machine = Machine {
        program,
        cells: vec![],
        bindings: vec![Binding::default(); program.variables.len()],
        behaviour: Behaviour::default(),
        line: 0,
        steps: 0,
        depth: 0,
    };
    let declared = program.globals.iter().try_for_each(|&global| machine.declare(global));
    machine.behaviour.status = match declared.and_then(|()| machine.call(program.main(), &[])) {
        Ok(result) => (result.integer() & 0xFF) as i32,
        Err(Stop::Exit) => 0,
        Err(Stop::Fault(fault)) => {
            machine.behaviour.fault = Some((fault, machine.line));
            FAULT_STATUS
        }
        Err(Stop::TooCostly) => return None,
    };
    Some(machine.behaviour)
}

enum Stop {
    Exit,
    Fault(Fault),
    TooCostly,
}

enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

/// Where a variable's cells are just now.
#[derive(Clone, Copy, Default)]
struct Binding {
    first_cell: usize,
    extents: [i64; 2],
}

struct Machine<'a> {
    program: &'a Program,
    cells: Vec<Value>,
    bindings: Vec<Binding>,
    behaviour: Behaviour,
    line: usize,
    steps: usize,
    depth: usize,
}

impl Machine<'_> {
    fn declare(&mut self, id: VarId) -> Result<(), Stop> {
        let variable = &self.program.variables[id];
        let mut extents = [1, 1];
        for (length, extent) in extents.iter_mut().zip(&variable.extents) {
            *length = match *extent {
                Extent::Fixed(length) => length.into(),
                Extent::Of(size) => self.cells[self.bindings[size].first_cell].integer(),
                Extent::Passed => unreachable!("a parameter is bound, not declared"),
            };
            if *length < 1 {
                self.line = variable.line;
                return Err(Stop::Fault(Fault::ArraySize));
            }
        }
        let count = extents[0].saturating_mul(extents[1]) as usize;
        if self.cells.len() + count > MAX_CELLS {
            return Err(Stop::TooCostly);
        }
        self.steps += count / 16;
        self.bindings[id] = Binding { first_cell: self.cells.len(), extents };
        self.cells.resize(self.cells.len() + count, Value::Int(0).convert(variable.ty));
        Ok(())
    }

    /// Runs `body`, then gives `variables` back the cells that they had in an outer call.
    fn scoped<T>(
        &mut self,
        variables: &[VarId],
        body: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if variables.is_empty() {
            return body(self);
        }
        let outer: Vec<_> = variables.iter().map(|&variable| self.bindings[variable]).collect();
        let cells = self.cells.len();
        let result = body(self)?;
        self.cells.truncate(cells);
        for (&variable, binding) in variables.iter().zip(outer) {
            self.bindings[variable] = binding;
        }
        Ok(result)
    }

    fn call(&mut self, id: FunctionId, arguments: &[Expr]) -> Result<Value, Stop> {
        let function = &self.program.functions[id];
        let line = self.line;
        let result = self.scoped(&function.parameters, |machine| {
            let mut bindings = vec![];
            for (&parameter, argument) in function.parameters.iter().zip(arguments) {
                bindings.push(machine.pass(parameter, argument)?);
            }
            for (&parameter, binding) in function.parameters.iter().zip(bindings) {
                machine.bindings[parameter] = binding;
            }
            machine.depth += 1;
            let flow = machine.block(&function.body)?;
            machine.depth -= 1;
            Ok(if let Flow::Return(value) = flow { value } else { Value::Int(0) })
        })?;
        self.line = line;
        Ok(result.convert(function.result))
    }

    fn pass(&mut self, parameter: VarId, argument: &Expr) -> Result<Binding, Stop> {
        let parameter = &self.program.variables[parameter];
        match argument {
            Expr::Load(array) if !parameter.extents.is_empty() => Ok(self.bindings[array.variable]),
            _ => {
                let value = self.evaluate(argument)?.convert(parameter.ty);
                self.cells.push(value);
                Ok(Binding { first_cell: self.cells.len() - 1, extents: [1, 1] })
            }
        }
    }

    fn block(&mut self, block: &Block) -> Result<Flow, Stop> {
        self.steps += 1 + block.statements.len();
        if self.steps > MAX_STEPS || self.depth > MAX_CALL_DEPTH {
            return Err(Stop::TooCostly);
        }
        self.scoped(&block.locals, |machine| {
            for &local in &block.locals {
                machine.declare(local)?;
            }
            for statement in &block.statements {
                match machine.statement(statement)? {
                    Flow::Next => {}
                    leaving => return Ok(leaving),
                }
            }
            Ok(Flow::Next)
        })
    }

    fn statement(&mut self, statement: &Stmt) -> Result<Flow, Stop> {
        self.line = statement.line;
        match &statement.action {
            Action::Eval(expr) => {
                self.evaluate(expr)?;
            }
            Action::Read(place, number) => {
                let cell = self.locate(place)?;
                self.cells[cell] = Value::Int(*number);
                self.behaviour.stdin += &format!("{number}\n");
            }
            Action::Print(expr) => {
                let value = self.evaluate(expr)?;
                self.behaviour.stdout += &format!("{value}\n");
            }
            Action::Block(block) => return self.block(block),
            Action::If(condition, then, otherwise) => {
                let taken = if self.test(condition)? { then } else { otherwise };
                return self.block(taken);
            }
            Action::While(condition, body) => return self.repeat(condition, body, None),
            Action::For([start, condition, step], body) => {
                self.evaluate(start)?;
                return self.repeat(condition, body, Some(step));
            }
            Action::Break => return Ok(Flow::Break),
            Action::Continue => return Ok(Flow::Continue),
            Action::Return(None) => return Ok(Flow::Return(Value::Int(0))),
            Action::Return(Some(value)) => return self.evaluate(value).map(Flow::Return),
            Action::Exit => return Err(Stop::Exit),
        }
        Ok(Flow::Next)
    }

    fn repeat(&mut self, condition: &Expr, body: &Block, step: Option<&Expr>) -> Result<Flow, Stop> {
        let header = self.line;
        while self.test(condition)? {
            match self.block(body)? {
                Flow::Break => break,
                Flow::Next | Flow::Continue => self.line = header,
                returning @ Flow::Return(_) => return Ok(returning),
            }
            if let Some(step) = step {
                self.evaluate(step)?;
            }
        }
        Ok(Flow::Next)
    }

    fn test(&mut self, condition: &Expr) -> Result<bool, Stop> {
        Ok(match self.evaluate(condition)? {
            Value::Float(value) if self.program.dialect == Dialect::CminusF => value != 0.0,
            value => value.integer() != 0,
        })
    }

    fn locate(&mut self, place: &Place) -> Result<usize, Stop> {
        let binding = self.bindings[place.variable];
        let mut offset = 0;
        for (subscript, length) in place.subscripts.iter().zip(binding.extents) {
            let index = self.evaluate(subscript)?.integer();
            if index < 0 || index >= length {
                self.behaviour.bad_index = Some(index);
                if index < 0 && self.program.dialect == Dialect::CminusF {
                    self.behaviour.stdout += "negative index exception\n";
                    return Err(Stop::Exit);
                }
                return Err(Stop::Fault(Fault::Subscript { index, length }));
            }
            offset = offset * length + index;
        }
        Ok(binding.first_cell + offset as usize)
    }

    fn evaluate(&mut self, expr: &Expr) -> Result<Value, Stop> {
        Ok(match expr {
            Expr::Int(value) => Value::Int(*value),
            Expr::Float(value) => Value::Float(*value),
            Expr::Load(place) => {
                let cell = self.locate(place)?;
                self.cells[cell]
            }
            Expr::Assign(place, value) => {
                let cell = self.locate(place)?;
                let ty = self.program.variables[place.variable].ty;
                self.cells[cell] = self.evaluate(value)?.convert(ty);
                self.cells[cell]
            }
            Expr::Negate(operand) => self.evaluate(operand)?.negate(),
            Expr::Not(operand) => (!self.test(operand)?).into(),
            Expr::Binary(Operator::And, left, right) => (self.test(left)? && self.test(right)?).into(),
            Expr::Binary(Operator::Or, left, right) => (self.test(left)? || self.test(right)?).into(),
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
                left.apply(*operator, right).ok_or(Stop::Fault(Fault::DivisionByZero))?
            }
            Expr::Choose(parts) => {
                let [condition, yes, no] = &**parts;
                let chosen = if self.test(condition)? { yes } else { no };
                self.evaluate(chosen)?
            }
            Expr::Call(function, arguments) => self.call(*function, arguments)?,
        })
    }
}
