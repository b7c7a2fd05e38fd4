//! Spells a model in its dialect, one statement a line, or refuses it if it is no valid program there.

mod bare;
mod expression;
mod sharif;
mod statement;
mod structs;

use crate::reference::model::{
    Action, Dialect, Expr, Extent, FunctionId, Initializer, Program, Spelling, Stmt, Type, VarId,
};

/// Returns the source text, and notes in the model the line of each statement and declaration.
pub fn print(program: &mut Program) -> Option<String> {
    let mut printer = Printer {
        program,
        lines: vec![],
        depth: 0,
        loops: 0,
        switches: 0,
        structs: vec![],
        scope: vec![],
        declared: vec![],
        callable: vec![],
    };
    printer.define_structs()?;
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
    switches: usize,
    /// Each struct type, as the extents that make it.
    structs: Vec<Vec<Extent>>,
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
        self.typed_name(variable.ty, &self.name(id)?, &variable.extents)
    }

    fn typed_name(&self, ty: Type, name: &str, extents: &[Extent]) -> Option<String> {
        let (extents, of_struct) =
            extents.split_at(extents.iter().take_while(|extent| extent.members().is_none()).count());
        let ty = if of_struct.is_empty() { ty.name().to_owned() } else { self.struct_type(of_struct)? };
        let sizes = extents.iter().map(|extent| match *extent {
            Extent::Fixed(length) => (length > 0).then(|| length.to_string()),
            Extent::Of(size) => self.name(size).filter(|_| self.is(Dialect::Minic) && self.depth > 0),
            Extent::Passed if extents.len() > 1 && self.is(Dialect::Minic) => Some("1".to_owned()),
            Extent::Passed if extents[1..].contains(&Extent::Passed) => None,
            Extent::Passed if self.is(Dialect::Nanjing) => Some("1".to_owned()),
            Extent::Passed => Some(String::new()),
            Extent::Members(_) => None,
        });
        Some(format!("{ty} {name}{}", self.bracketed(sizes)?))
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
        if parameters.is_empty()
            && matches!(self.program.dialect, Dialect::Louden | Dialect::CminusF | Dialect::Sharif)
        {
            parameters.push_str("void");
        }
        self.callable.push(id);
        if self.program.spelling == Spelling::Textbook && !self.lines.is_empty() {
            self.line("");
        }
        // Where there is no `void`, a procedure gives a zero that nothing uses.
        let gives_zero = function.result == Type::Void && !self.program.dialect.has_void();
        let result = if gives_zero { Type::Int } else { function.result };
        self.line(&format!("{} {}({parameters}) {{", result.name(), self.function_name(id)));
        self.block(&mut function.body)?;
        if gives_zero && !ends_in_return {
            self.line("    return 0;");
        }
        self.line("}");
        self.scope.truncate(outer);
        self.program.functions[id] = function;
        Some(())
    }
}
