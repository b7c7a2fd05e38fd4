//! Spells blocks and statements.

use super::{ATOM, Printer, require};
use crate::reference::dialect::Form;
use crate::reference::model::{Action, Block, Dialect, Place, Spelling, Stmt, Type};

impl Printer<'_> {
    pub(super) fn block(&mut self, block: &mut Block) -> Option<()> {
        let outer = self.scope.len();
        self.depth += 1;
        block.locals.iter().try_for_each(|&local| self.declare(local))?;
        block.statements.iter_mut().try_for_each(|statement| self.statement(statement, ""))?;
        self.depth -= 1;
        self.scope.truncate(outer);
        Some(())
    }

    fn statement(&mut self, statement: &mut Stmt, prefix: &str) -> Option<()> {
        if self.goes_bare(statement) {
            return self.bare_branch(statement, prefix);
        }
        let may_chain = !self.program.has_endif
            && (self.program.spelling == Spelling::Numbered || self.program.dialect.has(Form::BareBranch));
        statement.line = self.line(&format!("{prefix}{}", self.first_line(&statement.action)?));
        match &mut statement.action {
            Action::Block(body) => self.block(body)?,
            Action::While(_, body) | Action::For(_, body) | Action::ForEach(_, body) => {
                self.loop_body(body)?
            }
            Action::Repeat { body, until, until_line } => {
                self.loop_body(body)?;
                *until_line = self.line(&format!("}} until ({})", self.truth(until, 0)?));
                return Some(());
            }
            Action::Switch(_, arms) => self.arms(arms)?,
            Action::If(_, then, otherwise) => {
                self.block(then)?;
                match &mut otherwise.statements[..] {
                    [] => {}
                    [chained @ Stmt { action: Action::If(..), .. }]
                        if may_chain && otherwise.locals.is_empty() =>
                    {
                        return self.statement(chained, "} else ");
                    }
                    _ => {
                        self.line("} else {");
                        self.block(otherwise)?;
                    }
                }
            }
            _ => return Some(()),
        }
        let needs_endif = self.program.has_endif && matches!(statement.action, Action::If(..));
        self.line(if needs_endif { "} endif" } else { "}" });
        Some(())
    }

    fn loop_body(&mut self, body: &mut Block) -> Option<()> {
        self.loops += 1;
        self.block(body)?;
        self.loops -= 1;
        Some(())
    }

    fn first_line(&self, action: &Action) -> Option<String> {
        let has_loop_control = self.program.dialect.has_loop_control();
        let result = self.program.functions[*self.callable.last()?].result;
        Some(match action {
            Action::Eval(expr) => self.effect(expr)? + ";",
            Action::Read(place, _) if self.program.variables[place.variable].ty == Type::Int => {
                match self.program.dialect {
                    Dialect::Michigan => format!("read({});", self.target(place)?),
                    Dialect::Minic | Dialect::Nanjing => format!("{} = read();", self.target(place)?),
                    Dialect::Sysy => format!("{} = getint();", self.target(place)?),
                    _ => format!("{} = input();", self.target(place)?),
                }
            }
            Action::Print(value) => match (self.program.dialect, self.program.type_of(value)) {
                (Dialect::Minic, Type::Char) => {
                    format!("print({} + 0); print(\"\\n\");", self.number(value, ATOM)?)
                }
                (Dialect::Minic, _) => format!("print({}); print(\"\\n\");", self.value(value, 0)?),
                (Dialect::Sysy, Type::Float) => format!("putfloat({}); putch(10);", self.value(value, 0)?),
                (Dialect::Sysy, _) => format!("putint({}); putch(10);", self.value(value, 0)?),
                (Dialect::Michigan | Dialect::Nanjing, _) => format!("write({});", self.value(value, 0)?),
                (_, Type::Float) => format!("outputFloat({});", self.value(value, 0)?),
                _ => format!("output({});", self.value(value, 0)?),
            },
            Action::ReadArray(array, _) => {
                format!("get{}({});", self.array_function(array)?, self.part(array)?)
            }
            Action::PrintArray(count, array) => {
                format!(
                    "put{}({}, {});",
                    self.array_function(array)?,
                    self.value(count, 0)?,
                    self.part(array)?
                )
            }
            Action::Block(_) => "{".to_owned(),
            Action::If(condition, ..) => format!("if ({}) {{", self.truth(condition, 0)?),
            Action::While(condition, _) => format!("while ({}) {{", self.truth(condition, 0)?),
            Action::For([start, condition, step], _) if has_loop_control => {
                format!(
                    "for ({}; {}; {}) {{",
                    self.effect(start)?,
                    self.truth(condition, 0)?,
                    self.effect(step)?
                )
            }
            Action::ForEach(..) | Action::Repeat { .. } | Action::Switch(..) => self.sharif_head(action)?,
            Action::Copy(target, source) => self.copy(target, source)?,
            Action::Break if has_loop_control && self.loops + self.switches > 0 => "break;".to_owned(),
            Action::Continue if has_loop_control && self.loops > 0 => "continue;".to_owned(),
            Action::Return(None) if result == Type::Void && !self.program.dialect.has_void() => {
                "return 0;".to_owned()
            }
            Action::Return(None) if result == Type::Void => "return;".to_owned(),
            Action::Return(Some(value)) if result != Type::Void => {
                format!("return {};", self.given_to(result, value)?)
            }
            Action::Exit if self.is(Dialect::Michigan) => "exit;".to_owned(),
            _ => return None,
        })
    }

    /// How the names of the library's functions for this array end.
    fn array_function(&self, array: &Place) -> Option<&'static str> {
        let variable = &self.program.variables[array.variable];
        require(
            self.is(Dialect::Sysy) && !variable.is_const && array.subscripts.len() < variable.extents.len(),
        )?;
        Some(if variable.ty == Type::Float { "farray" } else { "array" })
    }
}
