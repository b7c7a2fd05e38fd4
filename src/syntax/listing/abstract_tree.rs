//! The abstract syntax tree, with the line of each declaration and statement.

use super::outline::Outline;
use crate::source::{SourceFile, Span};
use crate::syntax::ast::{
    Arm, Expr, ExprKind, Function, Initializer, Item, Link, Program, Stmt, StmtKind, Struct, Variable,
};

/// A longer chain of operators is drawn as the flat list that it is stored as.
const LONGEST_NESTED_CHAIN: usize = 8;

pub fn abstract_tree(program: &Program, source: &SourceFile) -> String {
    let lister = Lister { source };
    let items = program.items.iter().map(|item| match item {
        Item::Variable(variable) => lister.variable("Global", variable),
        Item::Function(function) => lister.function(function),
        Item::Struct(definition) => lister.structure(definition),
    });
    Outline::draw("Program", items)
}

struct Lister<'s> {
    source: &'s SourceFile,
}

impl Lister<'_> {
    fn at(&self, span: Span, label: &str, children: impl IntoIterator<Item = Outline>) -> Outline {
        Outline::new(format!("{label}  (line {})", self.source.position(span.start).line), children)
    }

    fn function(&self, function: &Function) -> Outline {
        let kind = if function.body.is_some() { "Function" } else { "Prototype" };
        let result = function.signature.as_ref().map_or("", |head| head.result.ty.name());
        let parameters = function.signature.iter().flat_map(|head| &head.parameters);
        let body = function.body.iter().map(|body| Outline::new("Body", self.statements(&body.statements)));
        let children = parameters.map(|parameter| self.variable("Parameter", parameter)).chain(body);
        self.at(function.name.span, &format!("{kind} {}: {result}", function.name.text), children)
    }

    fn structure(&self, structure: &Struct) -> Outline {
        let members = structure.members.iter().flatten().map(|member| self.variable("Member", member));
        self.at(
            structure.span,
            &format!("Struct {}", structure.tag.map_or("without a tag", |tag| tag.text)),
            members,
        )
    }

    fn variable(&self, kind: &str, variable: &Variable) -> Outline {
        let brackets = "[]".repeat(variable.dimensions.len());
        let sizes = variable
            .dimensions
            .iter()
            .filter_map(|dimension| Some(self.under("Size", dimension.size.as_ref()?)));
        let initial =
            variable.initializer.iter().map(|value| Outline::new("Initial value", [self.initializer(value)]));
        // A definition that several variables share is drawn under the first.
        let is_first = || {
            self.source
                .slice(Span { start: variable.ty.span.end, end: variable.name.span.start })
                .find(',')
                .is_none()
        };
        let structure =
            variable.structure.iter().filter(|structure| structure.members.is_some() && is_first());
        let tag = variable
            .structure
            .as_ref()
            .and_then(|structure| structure.tag)
            .map(|tag| format!(" {}", tag.text))
            .unwrap_or_default();
        let qualifier = if variable.is_const { "const " } else { "" };
        self.at(
            variable.name.span,
            &format!("{kind} {}: {qualifier}{}{tag}{brackets}", variable.name.text, variable.ty.ty),
            structure.map(|structure| self.structure(structure)).chain(sizes).chain(initial),
        )
    }

    fn initializer(&self, initializer: &Initializer) -> Outline {
        match initializer {
            Initializer::Value(value) => self.expression(value),
            Initializer::List(items, _) => {
                Outline::new("List", items.iter().map(|item| self.initializer(item)))
            }
        }
    }

    fn under(&self, label: &str, expression: &Expr) -> Outline {
        Outline::new(label, [self.expression(expression)])
    }

    fn statements(&self, statements: &[Stmt]) -> Vec<Outline> {
        let mut outlines = Vec::with_capacity(statements.len());
        for statement in statements {
            let (label, children) = match &statement.kind {
                StmtKind::Declare(variables) => {
                    outlines.extend(variables.iter().map(|variable| self.variable("Local", variable)));
                    continue;
                }
                StmtKind::Struct(definition) => {
                    outlines.push(self.structure(definition));
                    continue;
                }
                StmtKind::Expr(value) => ("Expression", vec![self.expression(value)]),
                StmtKind::Block(block) => ("Block", self.statements(&block.statements)),
                StmtKind::If { arms, otherwise } => {
                    let titles = ["Condition"].into_iter().chain(std::iter::repeat("Else if"));
                    let arms = arms.iter().zip(titles).flat_map(|(arm, title)| self.arm(arm, title, "Then"));
                    ("If", arms.chain(otherwise.iter().map(|body| self.body("Else", body))).collect())
                }
                StmtKind::While(arm) => ("While", self.arm(arm, "Condition", "Body").into()),
                StmtKind::For(parts) => {
                    let start = parts.start.iter().map(|start| self.body("Start", start));
                    let condition =
                        parts.condition.iter().map(|condition| self.under("Condition", condition));
                    let step = parts.step.iter().map(|step| self.under("Step", step));
                    (
                        "For",
                        start.chain(condition).chain(step).chain([self.body("Body", &parts.body)]).collect(),
                    )
                }
                StmtKind::ForEach(parts) => {
                    let values =
                        Outline::new("Values", parts.values.iter().map(|value| self.expression(value)));
                    (
                        "For each",
                        vec![self.under("Target", &parts.target), values, self.body("Body", &parts.body)],
                    )
                }
                StmtKind::Repeat(arm) => {
                    ("Repeat", vec![self.body("Body", &arm.body), self.under("Until", &arm.condition)])
                }
                StmtKind::Switch(switch) => {
                    let cases = switch.cases.iter().map(|case| match &case.label {
                        Some(label) => {
                            self.body(&format!("Case {}", self.source.slice(label.span)), &case.body)
                        }
                        None => self.body("Default", &case.body),
                    });
                    ("Switch", [self.under("Value", &switch.value)].into_iter().chain(cases).collect())
                }
                StmtKind::Return(value) => {
                    ("Return", value.iter().map(|value| self.expression(value)).collect())
                }
                StmtKind::Read(target) => ("Read", vec![self.expression(target)]),
                StmtKind::Print { value, newline } => {
                    (if *newline { "Write" } else { "Print" }, vec![self.expression(value)])
                }
                StmtKind::Empty => ("Empty", Vec::new()),
                StmtKind::Break => ("Break", Vec::new()),
                StmtKind::Continue => ("Continue", Vec::new()),
                StmtKind::Exit => ("Exit", Vec::new()),
                StmtKind::Error(_) => ("Error", Vec::new()),
            };
            outlines.push(self.at(statement.span, label, children));
        }
        outlines
    }

    fn arm(&self, arm: &Arm, condition: &str, body: &str) -> [Outline; 2] {
        [self.under(condition, &arm.condition), self.body(body, &arm.body)]
    }

    fn body(&self, label: &str, statement: &Stmt) -> Outline {
        match &statement.kind {
            StmtKind::Block(block) => Outline::new(label, self.statements(&block.statements)),
            _ => Outline::new(label, self.statements(std::slice::from_ref(statement))),
        }
    }

    fn expression(&self, expression: &Expr) -> Outline {
        let literal = |kind: &str| Outline::leaf(format!("{kind} {}", self.source.slice(expression.span)));
        let node = |label: &str, operands: &[Expr]| {
            Outline::new(label, operands.iter().map(|operand| self.expression(operand)))
        };
        match &expression.kind {
            ExprKind::Int(value) => Outline::leaf(format!("Int {value}")),
            ExprKind::Float(value) => Outline::leaf(format!("Float {value:?}")),
            ExprKind::Char(_) => literal("Char"),
            ExprKind::Bool(_) => literal("Bool"),
            ExprKind::String(_) => literal("String"),
            ExprKind::EndOfFile => Outline::leaf("EOF"),
            ExprKind::Variable(name, subscripts) if subscripts.is_empty() => {
                Outline::leaf(format!("Variable {}", name.text))
            }
            ExprKind::Variable(name, subscripts) => node(&format!("Element of {}", name.text), subscripts),
            ExprKind::Member(steps) => {
                Outline::new("Member", steps.iter().map(|step| node(step.name.text, &step.subscripts)))
            }
            ExprKind::Call(name, arguments) => node(&format!("Call {}", name.text), arguments),
            ExprKind::Parenthesized(inner) => self.expression(inner),
            ExprKind::Plus(operand) => self.under("Plus", operand),
            ExprKind::Negate(operand) => self.under("Negate", operand),
            ExprKind::Not(operand) => self.under("Not", operand),
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Assign { target, value, .. } => {
                Outline::new("Assign", [target, value].map(|side| self.expression(side)))
            }
            ExprKind::Choice(parts) => node("Cond", &**parts),
            ExprKind::Read => Outline::leaf("Read"),
            ExprKind::ReadFile(name) => self.under("Read file", name),
            ExprKind::Error => Outline::leaf("Error"),
        }
    }

    fn chain(&self, first: &Expr, links: &[Link]) -> Outline {
        let label = |link: &Link| format!("Operator {}", self.source.slice(link.span));
        let first = self.expression(first);
        if links.len() > LONGEST_NESTED_CHAIN {
            let rest = links.iter().map(|link| self.under(&label(link), &link.operand));
            return Outline::new("Chain, from left to right", [first].into_iter().chain(rest));
        }
        links
            .iter()
            .fold(first, |left, link| Outline::new(label(link), [left, self.expression(&link.operand)]))
    }
}
