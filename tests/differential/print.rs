//! Spells a model in its dialect, one statement a line, or refuses it if it is no valid program there.

use crate::model::{
    Action, Block, Dialect, Expr, Extent, FunctionId, Operator, Place, Program, Stmt, Type, VarId,
};

/// Returns the source text, and notes in the model the line of each statement and declaration.
pub fn print(program: &mut Program) -> Option<String> {
    let mut printer = Printer { program, lines: vec![], depth: 0, loops: 0, scope: vec![], callable: vec![] };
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
        self.scope.contains(&variable).then(|| format!("{}{variable}", self.program.variables[variable].name))
    }

    fn function_name(&self, function: FunctionId) -> String {
        if function == self.program.main() {
            return "main".to_owned();
        }
        format!("{}_{function}", self.program.functions[function].name)
    }

    fn declarator(&mut self, id: VarId) -> Option<String> {
        self.scope.push(id);
        let variable = &self.program.variables[id];
        let is_bool_in_minic = variable.ty == Type::Bool && self.is(Dialect::Minic);
        require(is_bool_in_minic || self.program.dialect.number_types().contains(&variable.ty))?;
        require(variable.extents.len() < 2 || self.is(Dialect::Minic))?;
        let extents = variable.extents.iter().map(|extent| match *extent {
            Extent::Fixed(length) => (length > 0).then(|| length.to_string()),
            Extent::Of(size) => self.name(size).filter(|_| self.is(Dialect::Minic) && self.depth > 0),
            Extent::Passed => Some(if variable.extents.len() == 1 { "" } else { "1" }.to_owned()),
        });
        Some(format!("{} {}{}", variable.ty.name(), self.name(id)?, bracketed(extents)?))
    }

    fn declare(&mut self, variable: VarId) -> Option<()> {
        let text = self.declarator(variable)? + ";";
        self.program.variables[variable].line = self.line(&text);
        Some(())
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
                    [chained @ Stmt { action: Action::If(..), .. }] if otherwise.locals.is_empty() => {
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
        let minic = self.is(Dialect::Minic);
        let result = self.program.functions[*self.callable.last()?].result;
        Some(match action {
            Action::Eval(expr) => self.effect(expr)? + ";",
            Action::Read(place, _) if self.program.variables[place.variable].ty == Type::Int => {
                match self.program.dialect {
                    Dialect::Michigan => format!("read({});", self.place(place)?),
                    Dialect::Minic => format!("{} = read();", self.place(place)?),
                    _ => format!("{} = input();", self.place(place)?),
                }
            }
            Action::Print(value) => match (self.program.dialect, self.program.type_of(value)) {
                (Dialect::Minic, Type::Char) => {
                    format!("print({} + 0); print(\"\\n\");", self.number(value, ATOM)?)
                }
                (Dialect::Minic, _) => format!("print({}); print(\"\\n\");", self.value(value, 0)?),
                (Dialect::Michigan, _) => format!("write({});", self.value(value, 0)?),
                (_, Type::Float) => format!("outputFloat({});", self.value(value, 0)?),
                _ => format!("output({});", self.value(value, 0)?),
            },
            Action::Block(_) => "{".to_owned(),
            Action::If(condition, ..) => format!("if ({}) {{", self.truth(condition, 0)?),
            Action::While(condition, _) => format!("while ({}) {{", self.truth(condition, 0)?),
            Action::For([start, condition, step], _) if minic => {
                format!(
                    "for ({}; {}; {}) {{",
                    self.effect(start)?,
                    self.truth(condition, 0)?,
                    self.effect(step)?
                )
            }
            Action::Break if minic && self.loops > 0 => "break;".to_owned(),
            Action::Continue if minic && self.loops > 0 => "continue;".to_owned(),
            Action::Return(None) if result == Type::Void => "return;".to_owned(),
            Action::Return(Some(value)) if result != Type::Void => {
                format!("return {};", self.given_to(result, value)?)
            }
            Action::Exit if self.is(Dialect::Michigan) => "exit;".to_owned(),
            _ => return None,
        })
    }

    /// An expression whose value is dropped.
    fn effect(&self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::Assign(place, value) => Some(format!(
                "{} = {}",
                self.place(place)?,
                self.given_to(self.program.type_of(expr), value)?
            )),
            Expr::Call(function, arguments) => self.call(*function, arguments),
            _ => self.value(expr, 0).filter(|_| !self.is(Dialect::Michigan)),
        }
    }

    fn given_to(&self, target: Type, value: &Expr) -> Option<String> {
        if target == Type::Bool { self.truth(value, 0) } else { self.number(value, 0) }
    }

    /// MiniC keeps `bool` apart from numbers, so there the model's conversions are spelt out.
    fn truth(&self, expr: &Expr, context: u8) -> Option<String> {
        if self.is(Dialect::Minic) && self.program.type_of(expr) != Type::Bool {
            return self.value(&Operator::NotEqual.of(expr.clone(), Expr::Int(0)), context);
        }
        self.value(expr, context)
    }

    fn number(&self, expr: &Expr, context: u8) -> Option<String> {
        if self.is(Dialect::Minic) && self.program.type_of(expr) == Type::Bool {
            return self.value(&Expr::Choose(Box::new([expr.clone(), Expr::Int(1), Expr::Int(0)])), context);
        }
        self.value(expr, context)
    }

    /// Spells a value, in parentheses if it binds less tightly than `context`.
    fn value(&self, expr: &Expr, context: u8) -> Option<String> {
        let (text, precedence) = match expr {
            Expr::Int(i32::MIN) => ("0 - 2147483647 - 1".to_owned(), 0),
            Expr::Int(value @ ..0) if self.is(Dialect::Minic) => (value.to_string(), 0),
            Expr::Int(value @ ..0) => (format!("0 - {}", -value), 0),
            Expr::Int(value) => (value.to_string(), ATOM),
            Expr::Float(value) => {
                require(self.program.dialect.number_types().contains(&Type::Float))?;
                (format!("{value}{}", if value.fract() == 0.0 { ".0" } else { "" }), ATOM)
            }
            Expr::Load(place) => (self.place(place)?, ATOM),
            Expr::Assign(..) => (self.effect(expr).filter(|_| !self.is(Dialect::Michigan))?, 0),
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
        };
        Some(if precedence < context { format!("({text})") } else { text })
    }

    fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> Option<(String, u8)> {
        let precedence = operator.precedence();
        if operator == Operator::Remainder {
            require(self.program.type_of(left).common(self.program.type_of(right)) != Type::Float)?;
            if self.is(Dialect::Michigan) {
                require(left.is_repeatable() && right.is_repeatable())?;
                let multiple =
                    Operator::Multiply.of(Operator::Divide.of(left.clone(), right.clone()), right.clone());
                return self.binary(Operator::Subtract, left, &multiple);
            }
        }
        let (left, right) = if Operator::LOGICAL.contains(&operator) {
            (self.truth(left, precedence + 1)?, self.truth(right, precedence + 1)?)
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

    fn place(&self, place: &Place) -> Option<String> {
        require(place.subscripts.len() == self.program.variables[place.variable].extents.len())?;
        let subscripts = place.subscripts.iter().map(|index| {
            require(self.program.type_of(index) != Type::Float || self.is(Dialect::CminusF))?;
            self.number(index, 0)
        });
        Some(self.name(place.variable)? + &bracketed(subscripts)?)
    }

    fn call(&self, function: FunctionId, arguments: &[Expr]) -> Option<String> {
        require(self.callable.contains(&function) && function != self.program.main())?;
        let parameters = &self.program.functions[function].parameters;
        require(parameters.len() == arguments.len())?;
        let arguments = parameters.iter().zip(arguments).map(|(&parameter, argument)| {
            let parameter = &self.program.variables[parameter];
            match argument {
                _ if parameter.extents.is_empty() => self.given_to(parameter.ty, argument),
                Expr::Load(place) if place.subscripts.is_empty() => {
                    let array = &self.program.variables[place.variable];
                    require(array.ty == parameter.ty && array.extents.len() == parameter.extents.len())?;
                    self.name(place.variable)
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
}

fn bracketed(parts: impl Iterator<Item = Option<String>>) -> Option<String> {
    let parts = parts.collect::<Option<Vec<_>>>()?;
    Some(if parts.is_empty() { String::new() } else { format!("[{}]", parts.join(", ")) })
}
