//! The typed tree as C-like text, for watching what the optimiser does to it.
//!
//! A checked subscript is written `a[i]` and one without a check `a[[i]]`. A trailing `!` marks arithmetic
//! that is proven not to wrap.

use std::collections::{BTreeSet, HashMap};

use super::*;

impl Program {
    pub fn print_globals(&self) -> String {
        let mut printer = Printer::new(self);
        for (index, variable) in self.variables.iter().enumerate() {
            if let Storage::Global(_) = variable.storage {
                let declaration = printer.declaration(VarId(index), &[]);
                printer.line(&format!("{declaration}{};", initial_value(variable)));
            }
        }
        printer.text
    }

    pub fn print_function(&self, function: &Function) -> String {
        let mut printer = Printer::new(self);
        // Older variables keep their numbers when a transformation adds new ones.
        let mut named = BTreeSet::from_iter(function.parameters.iter().copied());
        function.body.visit(&mut |expr| {
            if let ExprKind::Load(place) | ExprKind::Assign(place, _) = &expr.kind {
                named.insert(place.variable);
            }
        });
        for id in named {
            printer.name(id);
        }
        let parameters: Vec<_> = function.parameters.iter().map(|&id| printer.declaration(id, &[])).collect();
        let head = format!("{} {}({}) {{", type_name(function.result), function.name, parameters.join(", "));
        printer.block(&head, &function.body);
        printer.line("}");
        printer.text
    }
}

struct Printer<'a> {
    program: &'a Program,
    text: String,
    depth: usize,
    /// Variables that share a name are numbered.
    namesakes: HashMap<&'a str, usize>,
    names: HashMap<VarId, String>,
}

impl<'a> Printer<'a> {
    fn new(program: &'a Program) -> Self {
        Printer { program, text: String::new(), depth: 0, namesakes: HashMap::new(), names: HashMap::new() }
    }

    fn line(&mut self, line: &str) {
        self.text.extend(["    ".repeat(self.depth).as_str(), line, "\n"]);
    }

    fn name(&mut self, id: VarId) -> String {
        let name = self.program.variables[id.0].name.as_str();
        let numbered = || {
            let count = self.namesakes.entry(name).and_modify(|count| *count += 1).or_insert(1);
            if *count == 1 { name.to_owned() } else { format!("{name}.{count}") }
        };
        self.names.entry(id).or_insert_with(numbered).clone()
    }

    fn declaration(&mut self, id: VarId, sizes: &[Expr]) -> String {
        let variable = &self.program.variables[id.0];
        let mut text = format!("{} {}", type_name(variable.ty), self.name(id));
        let mut sizes = sizes.iter();
        for extent in &variable.extents {
            let size = extent.fixed().map(|length| length.to_string());
            text += &format!("[{}]", size.or_else(|| Some(self.expr(sizes.next()?))).unwrap_or_default());
        }
        text
    }

    fn block(&mut self, head: &str, block: &[Stmt]) {
        self.line(head);
        self.depth += 1;
        block.iter().for_each(|statement| self.statement(statement));
        self.depth -= 1;
    }

    fn statement(&mut self, statement: &Stmt) {
        let last_line = match &statement.kind {
            StmtKind::Declare { variable, sizes } => format!("{};", self.declaration(*variable, sizes)),
            StmtKind::Eval(expr) => format!("{};", self.expr(expr)),
            StmtKind::Block(block) => {
                self.block("{", block);
                "}".into()
            }
            StmtKind::If { arms, otherwise } => {
                for (index, arm) in arms.iter().enumerate() {
                    let head = format!(
                        "{}if ({}) {{",
                        if index == 0 { "" } else { "} else " },
                        self.expr(&arm.condition)
                    );
                    self.block(&head, &arm.body);
                }
                if !otherwise.is_empty() {
                    self.block("} else {", otherwise);
                }
                "}".into()
            }
            StmtKind::Loop(repeated) => {
                let head = format!("while ({}) {{{}", self.expr(&repeated.condition), repeated.hints.note());
                self.block(&head, &repeated.body);
                if !repeated.step.is_empty() {
                    self.block("} step {", &repeated.step);
                }
                "}".into()
            }
            StmtKind::Break => "break;".into(),
            StmtKind::Continue => "continue;".into(),
            StmtKind::Return(None) => "return;".into(),
            StmtKind::Return(Some(value)) => format!("return {};", self.expr(value)),
            StmtKind::Exit => "exit;".into(),
        };
        self.line(&last_line);
    }

    fn expr(&mut self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Constant(Constant::Integer(number)) if expr.ty == Type::Bool => {
                (*number != 0).to_string()
            }
            ExprKind::Constant(Constant::Integer(number)) => number.to_string(),
            ExprKind::Constant(Constant::Floating(number)) => format!("{number:?}"),
            ExprKind::Load(place) => self.place(place),
            ExprKind::Assign(place, value) => format!("{} = {}", self.place(place), self.expr(value)),
            ExprKind::Negate(operand) => format!("-{}", self.operand(operand)),
            ExprKind::Not(operand) => format!("!{}", self.operand(operand)),
            ExprKind::Arithmetic(operator, left, right) => {
                self.infix(left, arithmetic_sign(*operator), right)
            }
            ExprKind::Compare(comparison, left, right) => {
                self.infix(left, comparison_sign(*comparison), right)
            }
            ExprKind::Logical(Logical::And, left, right) => self.infix(left, "&&", right),
            ExprKind::Logical(Logical::Or, left, right) => self.infix(left, "||", right),
            ExprKind::Convert(operand) => self.call(type_name(expr.ty), [operand.as_ref()]),
            ExprKind::Conditional(condition, yes, no) => {
                format!("{} ? {}", self.operand(condition), self.infix(yes, ":", no))
            }
            ExprKind::Sequence(steps) => self.call("", steps),
            ExprKind::Call(callee, arguments) => {
                let arguments = arguments.iter().map(|argument| match argument {
                    Argument::Value(value) => self.expr(value),
                    Argument::Array(array) => self.place(array),
                });
                let arguments = arguments.collect::<Vec<_>>().join(", ");
                format!("{}({arguments})", self.program.functions[callee.0].name)
            }
            ExprKind::Io(io) => self.io(io),
            ExprKind::Primitive(primitive, operands) => self.primitive(*primitive, operands),
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Expr]) -> String {
        match (primitive, operands) {
            (Primitive::And, [left, right]) => self.infix(left, "&", right),
            (Primitive::Or, [left, right]) => self.infix(left, "|", right),
            (Primitive::ShiftLeft, [left, right]) => self.infix(left, "<<", right),
            (Primitive::ShiftRight, [left, right]) => self.infix(left, ">>", right),
            (Primitive::Exact(operator) | Primitive::Natural(operator), [left, right]) => {
                self.infix(left, &format!("{}!", arithmetic_sign(operator)), right)
            }
            (Primitive::Extent(array, 0), _) => format!("length({})", self.name(array)),
            (Primitive::Extent(array, _), _) => format!("columns({})", self.name(array)),
            (Primitive::Address(array), _) => format!("address({})", self.name(array)),
            (Primitive::Vector(operation, lanes), _) => {
                let name = self.vector_operation(operation);
                self.call(&format!("{name}<{lanes}>"), operands)
            }
            _ => self.call(&format!("{primitive:?}").to_lowercase(), operands),
        }
    }

    fn vector_operation(&mut self, operation: VectorOperation) -> String {
        match operation {
            VectorOperation::Load(array) => format!("{}.load", self.name(array)),
            VectorOperation::Gather(array) => format!("{}.gather", self.name(array)),
            VectorOperation::Store(array) => format!("{}.store", self.name(array)),
            VectorOperation::Arithmetic(operator) => format!("{operator:?}").to_lowercase(),
            VectorOperation::Compare(comparison) => format!("{comparison:?}").to_lowercase(),
            VectorOperation::Reduce(reduction) => format!("reduce_{reduction:?}").to_lowercase(),
            _ => format!("{operation:?}").to_lowercase(),
        }
    }

    fn io(&mut self, io: &Io) -> String {
        match io {
            Io::ReadNumber { .. } => "read_number()".into(),
            Io::ReadByte { .. } => "read_byte()".into(),
            Io::SkipWord => "skip_word()".into(),
            Io::WriteNumber { value, .. } => self.call("write_number", [value.as_ref()]),
            Io::WriteByte { value, .. } => self.call("write_byte", [value.as_ref()]),
            Io::WriteText(text) => format!("write_text(\"{}\")", text.escape_ascii()),
            Io::ReadFile { into, .. } => format!("read_file({})", self.name(*into)),
            Io::OpenInput(_) => "open_input()".into(),
            Io::ScanNumber => "scan_number()".into(),
            Io::ReadArray(array) => format!("read_array({})", self.place(array)),
            Io::WriteArray { count, array } => {
                format!("write_array({}, {})", self.expr(count), self.place(array))
            }
            Io::WriteHexFloat(value) => self.call("write_hex_float", [value.as_ref()]),
            Io::StartTimer => "start_timer()".into(),
            Io::StopTimer => "stop_timer()".into(),
        }
    }

    fn place(&mut self, place: &Place) -> String {
        let mut text = self.name(place.variable);
        for subscript in &place.subscripts {
            let index = self.expr(&subscript.index);
            text += &if matches!(subscript.check, Check::None | Check::Implied | Check::Proven) {
                format!("[[{index}]]")
            } else {
                format!("[{index}]")
            };
        }
        text
    }

    fn call<'e>(&mut self, name: &str, operands: impl IntoIterator<Item = &'e Expr>) -> String {
        let operands: Vec<_> = operands.into_iter().map(|operand| self.expr(operand)).collect();
        format!("{name}({})", operands.join(", "))
    }

    fn infix(&mut self, left: &Expr, sign: &str, right: &Expr) -> String {
        format!("{} {sign} {}", self.operand(left), self.operand(right))
    }

    fn operand(&mut self, expr: &Expr) -> String {
        use {ExprKind as E, Primitive as P};
        match expr.kind {
            E::Assign(..)
            | E::Arithmetic(..)
            | E::Compare(..)
            | E::Logical(..)
            | E::Conditional(..)
            | E::Primitive(P::And | P::Or | P::ShiftLeft | P::ShiftRight | P::Exact(_) | P::Natural(_), _) => {
                format!("({})", self.expr(expr))
            }
            _ => self.expr(expr),
        }
    }
}

impl LoopHints {
    fn note(self) -> &'static str {
        if self.as_written { " // left as written" } else { "" }
    }
}

/// ` = 7`, or an array's first elements that are not zero, each with its offset.
fn initial_value(global: &Variable) -> String {
    const SHOWN: usize = 8;
    let number = |value: Constant| match value {
        Constant::Integer(number) => number.to_string(),
        Constant::Floating(number) => format!("{number:?}"),
    };
    let elements = &global.initial_elements;
    match global.storage {
        Storage::Global(Some(value)) => format!(" = {}", number(value)),
        _ if elements.is_empty() => String::new(),
        _ => {
            let shown = elements
                .iter()
                .take(SHOWN)
                .map(|element| format!("[{}] = {}", element.offset, number(element.value)));
            let more = (elements.len() > SHOWN).then(|| "...".to_owned());
            format!(" = {{{}}}", shown.chain(more).collect::<Vec<_>>().join(", "))
        }
    }
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Void => "void",
        Type::Bool => "bool",
        Type::Char => "char",
        Type::Uchar => "uchar",
        Type::Short => "short",
        Type::Ushort => "ushort",
        Type::Int => "int",
        Type::Uint => "uint",
        Type::Float => "float",
        Type::Long => "long",
        Type::Double => "double",
    }
}

fn arithmetic_sign(operator: Arithmetic) -> &'static str {
    match operator {
        Arithmetic::Add => "+",
        Arithmetic::Subtract => "-",
        Arithmetic::Multiply => "*",
        Arithmetic::Divide => "/",
        Arithmetic::Remainder => "%",
    }
}

fn comparison_sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => "<",
        Comparison::LessEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterEqual => ">=",
        Comparison::Equal => "==",
        Comparison::NotEqual => "!=",
    }
}
