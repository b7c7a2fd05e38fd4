//! The oracle: runs a printed model in the plainest way and says what the compiled program must do.

mod memory;

use memory::Binding;

use crate::model::{Action, Block, Dialect, Expr, FunctionId, Operator, Program, Stmt};
use crate::value::Value;

const MAX_STEPS: usize = 150_000;
const MAX_CALL_DEPTH: usize = 120;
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

/// `None` if the program is of no use: it takes too long or too much memory, or overruns an array in the library.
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
        Err(Stop::Useless) => return None,
    };
    Some(machine.behaviour)
}

enum Stop {
    Exit,
    Fault(Fault),
    Useless,
}

enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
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

    fn block(&mut self, block: &Block) -> Result<Flow, Stop> {
        self.steps += 1 + block.statements.len();
        if self.steps > MAX_STEPS || self.depth > MAX_CALL_DEPTH {
            return Err(Stop::Useless);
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
                let text =
                    if self.program.dialect == Dialect::Sysy { value.exactly() } else { value.to_string() };
                self.behaviour.stdout += &(text + "\n");
            }
            Action::ReadArray(array, numbers) => {
                let cells = self.first_cells(array, numbers.len() as i64)?;
                self.behaviour.stdin += &format!("{}\n", numbers.len());
                for (cell, &number) in cells.zip(numbers) {
                    self.cells[cell] = Value::Int(number).convert(self.program.variables[array.variable].ty);
                    self.behaviour.stdin += &format!("{number}\n");
                }
            }
            Action::PrintArray(count, array) => {
                let count = self.evaluate(count)?.integer();
                let cells = self.first_cells(array, count)?;
                let elements: String =
                    self.cells[cells].iter().map(|value| " ".to_owned() + &value.exactly()).collect();
                self.behaviour.stdout += &format!("{count}:{elements}\n");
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
            Value::Float(value) if self.program.dialect != Dialect::Michigan => value != 0.0,
            value => value.integer() != 0,
        })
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
