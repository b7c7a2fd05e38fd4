//! Runs calls, blocks and statements.

use super::{Machine, Stop};
use crate::reference::model::{Action, Arm, Block, Dialect, Expr, FunctionId, Stmt, Type};
use crate::reference::value::Value;

enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

impl Machine<'_> {
    pub(super) fn call(&mut self, id: FunctionId, arguments: &[Expr]) -> Result<Value, Stop> {
        let function = &self.program.functions[id];
        let line = self.line;
        let result = self.scoped(&function.parameters, |machine| {
            let mut bindings = vec![];
            machine.sequencing.begin_operands();
            for (&parameter, argument) in function.parameters.iter().zip(arguments) {
                bindings.push(machine.pass(parameter, argument)?);
                machine.sequencing.next_operand();
            }
            machine.sequencing.end_operands();
            for (&parameter, binding) in function.parameters.iter().zip(bindings) {
                machine.bindings[parameter] = binding;
            }
            machine.depth += 1;
            let flow = machine.block(&function.body)?;
            machine.depth -= 1;
            machine.lacks_result = function.result != Type::Void && !matches!(flow, Flow::Return(_));
            Ok(if let Flow::Return(value) = flow { value } else { Value::Int(0) })
        })?;
        self.line = line;
        Ok(self.converted(result, function.result))
    }

    fn block(&mut self, block: &Block) -> Result<Flow, Stop> {
        self.steps += 1 + block.statements.len();
        if self.steps > self.budget.steps || self.depth > self.budget.call_depth {
            return Err(Stop::Useless);
        }
        self.scoped(&block.locals, |machine| {
            for &local in &block.locals {
                machine.declare(local)?;
            }
            for statement in &block.statements {
                match machine.nested(|machine| machine.statement(statement))? {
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
            Action::Eval(expr) => self.perform(expr)?,
            Action::Read(place, number) => {
                let cell = self.locate(place)?;
                self.supply(*number);
                self.store(cell, Value::Int(*number));
            }
            Action::Print(expr) => {
                let value = self.evaluate(expr)?;
                let text =
                    if self.program.dialect == Dialect::Sysy { value.exactly() } else { value.to_string() };
                self.write(&(text + "\n"));
            }
            Action::ReadArray(array, numbers) => {
                let cells = self.first_cells(array, numbers.len() as i64)?;
                self.supply(numbers.len() as i32);
                for (cell, &number) in cells.zip(numbers) {
                    self.supply(number);
                    self.store(cell, Value::Int(number).convert(self.program.variables[array.variable].ty));
                }
            }
            Action::PrintArray(count, array) => self.write_array(count, array)?,
            Action::Block(block) => return self.block(block),
            Action::If(condition, then, otherwise) => {
                let taken = if self.test(condition)? { then } else { otherwise };
                return self.block(taken);
            }
            Action::While(condition, body) => return self.repeat(condition, body, None),
            Action::For([start, condition, step], body) => {
                self.perform(start)?;
                return self.repeat(condition, body, Some(step));
            }
            Action::ForEach(assignments, body) => return self.for_each(assignments, body),
            Action::Repeat { body, until, until_line } => return self.repeat_until(body, until, *until_line),
            Action::Switch(value, arms) => return self.switch(value, arms),
            Action::Copy(target, source) => self.copy(target, source)?,
            Action::Break => return Ok(Flow::Break),
            Action::Continue => return Ok(Flow::Continue),
            Action::Return(None) => return Ok(Flow::Return(Value::Int(0))),
            Action::Return(Some(value)) => return self.evaluate(value).map(Flow::Return),
            Action::Exit => {
                self.touch_world();
                return Err(Stop::Exit);
            }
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
                self.perform(step)?;
            }
        }
        Ok(Flow::Next)
    }

    fn for_each(&mut self, assignments: &[Expr], body: &Block) -> Result<Flow, Stop> {
        let header = self.line;
        for assignment in assignments {
            self.perform(assignment)?;
            match self.block(body)? {
                Flow::Break => break,
                Flow::Next | Flow::Continue => self.line = header,
                returning @ Flow::Return(_) => return Ok(returning),
            }
        }
        Ok(Flow::Next)
    }

    fn repeat_until(&mut self, body: &Block, until: &Expr, until_line: usize) -> Result<Flow, Stop> {
        loop {
            match self.block(body)? {
                Flow::Break => return Ok(Flow::Next),
                Flow::Next | Flow::Continue => self.line = until_line,
                returning @ Flow::Return(_) => return Ok(returning),
            }
            if self.test(until)? {
                return Ok(Flow::Next);
            }
        }
    }

    fn switch(&mut self, value: &Expr, arms: &[Arm]) -> Result<Flow, Stop> {
        let value = self.evaluate(value)?.integer() as i32;
        let labelled = |label| arms.iter().position(|arm| arm.label == label);
        for arm in &arms[labelled(Some(value)).or(labelled(None)).unwrap_or(arms.len())..] {
            match self.block(&arm.body)? {
                Flow::Next => {}
                Flow::Break => break,
                leaving => return Ok(leaving),
            }
        }
        Ok(Flow::Next)
    }
}
