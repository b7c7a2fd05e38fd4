//! Spells a model in its dialect, one statement a line, or refuses it if it is no valid program there.

mod bare;
mod expression;

use crate::reference::dialect::Form;
use crate::reference::model::{
    Action, Block, Dialect, Expr, Extent, FunctionId, Initializer, Place, Program, Spelling, Stmt, Type,
    VarId,
};

/// Returns the source text, and notes in the model the line of each statement and declaration.
pub fn print(program: &mut Program) -> Option<String> {
    let mut printer = Printer {
        program,
        lines: vec![],
        depth: 0,
        loops: 0,
        scope: vec![],
        declared: vec![],
        callable: vec![],
    };
    for global in printer.program.globals.clone() {
        printer.declare(global)?;
    }
    for function in printer.program.defined.clone() {
        printer.function(function)?;
    }
    Some(printer.lines.join("\n") + "\n")
}

/// The precedence of what never needs parentheses.
const ATOM: u8 = 5;

struct Printer<'a> {
    program: &'a mut Program,
    lines: Vec<String>,
    depth: usize,
    loops: usize,
    scope: Vec<VarId>,
    declared: Vec<VarId>,
    /// Ends with the function being printed.
    callable: Vec<FunctionId>,
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl Printer<'_> {
    fn is(&self, dialect: Dialect) -> bool {
        self.program.dialect == dialect
    }

    fn line(&mut self, text: &str) -> usize {
        self.lines.push("    ".repeat(self.depth) + text);
        self.lines.len()
    }

    fn name(&self, variable: VarId) -> Option<String> {
        let name = &self.program.variables[variable].name;
        if self.program.spelling == Spelling::Numbered {
            return self.scope.contains(&variable).then(|| format!("{name}{variable}"));
        }
        let meant = self.scope.iter().rfind(|&&other| self.program.variables[other].name == *name);
        (meant == Some(&variable)).then(|| name.clone())
    }

    fn function_name(&self, function: FunctionId) -> String {
        if function == self.program.main() {
            return "main".to_owned();
        }
        let declared = &self.program.functions[function];
        if self.program.spelling == Spelling::Textbook {
            return declared.name.clone();
        }
        declared.alias.map_or_else(|| format!("{}_{function}", declared.name), str::to_owned)
    }

    fn declarator(&mut self, id: VarId) -> Option<String> {
        self.scope.push(id);
        let variable = &self.program.variables[id];
        let is_bool_in_minic = variable.ty == Type::Bool && self.is(Dialect::Minic);
        require(is_bool_in_minic || self.program.dialect.number_types().contains(&variable.ty))?;
        require(variable.extents.len() <= self.program.dialect.greatest_rank())?;
        let extents = variable.extents.iter().map(|extent| match *extent {
            Extent::Fixed(length) => (length > 0).then(|| length.to_string()),
            Extent::Of(size) => self.name(size).filter(|_| self.is(Dialect::Minic) && self.depth > 0),
            Extent::Passed if variable.extents.len() > 1 && self.is(Dialect::Minic) => Some("1".to_owned()),
            Extent::Passed => (!variable.extents[1..].contains(&Extent::Passed)).then(String::new),
        });
        Some(format!("{} {}{}", variable.ty.name(), self.name(id)?, self.bracketed(extents)?))
    }

    fn declare(&mut self, id: VarId) -> Option<()> {
        let mut text = self.declarator(id)?;
        let mut variable = self.program.variables[id].clone();
        // A variable has one line, so a declaration that may fault cannot be copied.
        let may_fault = variable.initial.is_some()
            || variable.extents.iter().any(|extent| matches!(extent, Extent::Of(_)));
        require(!may_fault || !self.declared.contains(&id))?;
        self.declared.push(id);
        if let Some(initial) = &mut variable.initial {
            let mut is_constant = true;
            initial.visit(&mut |part| is_constant &= !matches!(part, Expr::Load(_) | Expr::Call(..)));
            require(self.is(Dialect::Sysy) && (is_constant || self.depth > 0 && !variable.is_const))?;
            require(matches!(initial, Initializer::Value(_)) == variable.extents.is_empty())?;
            text = format!(
                "{}{text} = {}",
                if variable.is_const { "const " } else { "" },
                self.initializer(initial)?
            );
        }
        self.program.variables[id].line = self.line(&(text + ";"));
        Some(())
    }

    fn initializer(&self, initial: &Initializer) -> Option<String> {
        match initial {
            Initializer::Value(value) => self.value(value, 0),
            Initializer::List(items) => {
                let items: Option<Vec<_>> = items.iter().map(|item| self.initializer(item)).collect();
                Some(format!("{{{}}}", items?.join(", ")))
            }
        }
    }

    fn function(&mut self, id: FunctionId) -> Option<()> {
        let mut function = self.program.functions[id].clone();
        let ends_in_return =
            matches!(function.body.statements.last(), Some(Stmt { action: Action::Return(_), .. }));
        require(function.result == Type::Void || ends_in_return)?;
        let outer = self.scope.len();
        let parameters: Option<Vec<_>> = function.parameters.iter().map(|&id| self.declarator(id)).collect();
        let mut parameters = parameters?.join(", ");
        if parameters.is_empty() && (self.is(Dialect::Louden) || self.is(Dialect::CminusF)) {
            parameters.push_str("void");
        }
        self.callable.push(id);
        if self.program.spelling == Spelling::Textbook && !self.lines.is_empty() {
            self.line("");
        }
        self.line(&format!("{} {}({parameters}) {{", function.result.name(), self.function_name(id)));
        self.block(&mut function.body)?;
        self.line("}");
        self.scope.truncate(outer);
        self.program.functions[id] = function;
        Some(())
    }

    fn block(&mut self, block: &mut Block) -> Option<()> {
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
        let may_chain =
            self.program.spelling == Spelling::Numbered || self.program.dialect.has(Form::BareBranch);
        statement.line = self.line(&format!("{prefix}{}", self.first_line(&statement.action)?));
        match &mut statement.action {
            Action::Block(body) => self.block(body)?,
            Action::While(_, body) | Action::For(_, body) => {
                self.loops += 1;
                self.block(body)?;
                self.loops -= 1;
            }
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
        self.line("}");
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
                    Dialect::Minic => format!("{} = read();", self.target(place)?),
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
                (Dialect::Michigan, _) => format!("write({});", self.value(value, 0)?),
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
            Action::Break if has_loop_control && self.loops > 0 => "break;".to_owned(),
            Action::Continue if has_loop_control && self.loops > 0 => "continue;".to_owned(),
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
