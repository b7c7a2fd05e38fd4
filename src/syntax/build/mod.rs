//! Builds the AST of declarations and statements. Each function is named after the rule that it takes.

mod expression;

use super::ast::{
    Arm, Block, Dimension, Expr, ExprKind, For, Function, Initializer, Item, Name, Program, Signature, Stmt,
    StmtKind, TypeName, Variable,
};
use super::context::{Context, Health};
use super::grammar::Rule;
use super::tree::Node;
use crate::diagnostic::closest;
use crate::dialect::Type;
use crate::source::Span;

pub fn program<'s>(context: &mut Context<'s, '_>, root: &Node) -> Program<'s> {
    let mut items = Vec::new();
    for node in &root.children {
        match node.rule {
            Rule::function => items.extend(function(context, node).map(Item::Function)),
            Rule::declaration => {
                items.extend(declaration(context, node).into_iter().flatten().map(Item::Variable))
            }
            Rule::empty_statement | Rule::stray_brace => {}
            _ => context.mark(node.span, Health::Doubtful),
        }
    }
    let outline_is_sound = context.outline_is_sound && !context.lost_braces;
    Program { items, doubtful_names: context.take_doubtful_names(), outline_is_sound }
}

fn name<'s>(context: &Context<'s, '_>, parent: &Node) -> Option<Name<'s>> {
    parent.child(Rule::name).map(|node| Name { text: context.text(node.span), span: node.span })
}

fn type_name(context: &Context, node: &Node) -> Option<TypeName> {
    Some(TypeName { ty: context.rules.type_named(context.text(node.span))?, span: node.span })
}

fn function<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<Function<'s>> {
    let head = node.span.to(node.child(Rule::parameters).map_or(node.opener(), |parameters| parameters.span));
    let signature = context.is_sound(head).then(|| signature(context, node)).flatten();
    if signature.is_none() {
        context.mark(head, Health::Doubtful);
    }
    let body = node.child(Rule::block).or(node.child(Rule::unopened_block)).map(|body| {
        // In michigan, locals may stand before the brace.
        let locals: Vec<_> = node.all(Rule::declaration).map(|local| statement(context, local)).collect();
        let mut body = block(context, body);
        body.statements.splice(..0, locals);
        body
    });
    Some(Function { name: name(context, node)?, signature, body })
}

fn signature<'s>(context: &mut Context<'s, '_>, function: &Node) -> Option<Signature<'s>> {
    let result = type_name(context, function.child(Rule::type_name)?)?;
    let list = function.child(Rule::parameters)?;
    let mut parameters = Vec::new();
    for node in list.all(Rule::parameter) {
        let ty = type_name(context, node.child(Rule::type_name)?)?;
        let is_void_list = ty.ty == Type::Void && node.children.len() == 1 && list.children.len() == 1;
        if !is_void_list {
            parameters.push(declarator(context, ty, node));
        }
    }
    Some(Signature { result, parameters, span: list.span })
}

fn declaration<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<Vec<Variable<'s>>> {
    if !context.is_sound(node.span) {
        context.mark(node.span, Health::Doubtful);
        return None;
    }
    let is_const = node.child(Rule::CONST).or(node.child(Rule::late_qualifier)).is_some();
    let mut ty = None;
    let mut variables = Vec::with_capacity(node.all(Rule::declarator).count());
    for child in &node.children {
        match child.rule {
            Rule::type_name => ty = type_name(context, child),
            Rule::declarator => variables.push(Variable { is_const, ..declarator(context, ty?, child) }),
            _ => {}
        }
    }
    Some(variables)
}

fn declarator<'s>(context: &mut Context<'s, '_>, ty: TypeName, node: &Node) -> Variable<'s> {
    let mut dimensions = Vec::new();
    for brackets in node.all(Rule::dimensions) {
        for size in brackets.all(Rule::size) {
            dimensions.push(Dimension { size: optional_expression(context, size), span: brackets.span });
        }
    }
    let initializer =
        node.child(Rule::initializer).and_then(|node| initializer(context, node.children.first()?));
    let name = name(context, node).unwrap_or(Name { text: "", span: node.span });
    Variable { is_const: false, ty, name, dimensions, initializer: initializer.map(Box::new) }
}

fn initializer<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<Initializer<'s>> {
    match node.rule {
        Rule::expression => Some(Initializer::Value(expression::build(context, node))),
        Rule::initial_list => {
            let items = node.children.iter().filter_map(|item| initializer(context, item));
            Some(Initializer::List(items.collect(), node.span))
        }
        _ => None,
    }
}

fn block<'s>(context: &mut Context<'s, '_>, node: &Node) -> Block<'s> {
    let mut statements: Vec<_> = node.children.iter().map(|child| statement(context, child)).collect();
    if node.rule == Rule::unopened_block || !context.is_sound(node.closer()) {
        statements.push(Stmt { kind: StmtKind::Error(Vec::new()), span: node.closer() });
    }
    Block { statements, end: node.closer() }
}

fn statement<'s>(context: &mut Context<'s, '_>, node: &Node) -> Stmt<'s> {
    let kind = match node.rule {
        Rule::block => StmtKind::Block(block(context, node)),
        Rule::declaration => match declaration(context, node) {
            Some(variables) => StmtKind::Declare(variables),
            None => {
                StmtKind::Error(node.all(Rule::declarator).filter_map(|part| name(context, part)).collect())
            }
        },
        Rule::if_statement => if_statement(context, node),
        Rule::while_statement => match &*node.children {
            [_, condition, body] => StmtKind::While(Box::new(arm(context, condition, body))),
            _ => StmtKind::Error(Vec::new()),
        },
        Rule::for_statement => for_statement(context, node).unwrap_or(StmtKind::Error(Vec::new())),
        Rule::return_statement if context.is_sound(node.span) => {
            StmtKind::Return(optional_expression(context, node))
        }
        Rule::expression_statement if is_misspelt_return(context, node) => StmtKind::Error(Vec::new()),
        Rule::expression_statement => StmtKind::Expr(sound_expression(context, node)),
        Rule::read_statement => StmtKind::Read(sound_expression(context, node)),
        Rule::write_statement => StmtKind::Print { value: sound_expression(context, node), newline: true },
        Rule::print_statement => StmtKind::Print { value: sound_expression(context, node), newline: false },
        Rule::exit_statement => StmtKind::Exit,
        Rule::break_statement => StmtKind::Break,
        Rule::continue_statement => StmtKind::Continue,
        Rule::empty_statement => StmtKind::Empty,
        Rule::stray_tokens | Rule::c_aggregate => {
            context.mark(node.span, Health::Doubtful);
            StmtKind::Error(Vec::new())
        }
        _ => StmtKind::Error(Vec::new()),
    };
    Stmt { kind, span: node.span }
}

fn is_misspelt_return(context: &Context, statement: &Node) -> bool {
    !context.is_sound(statement.span)
        && closest(context.next_text(statement.span.start), ["return"]).is_some()
}

fn if_statement<'s>(context: &mut Context<'s, '_>, node: &Node) -> StmtKind<'s> {
    let mut parts = node.children.iter().filter(|child| !matches!(child.rule, Rule::IF | Rule::ELSE));
    let (mut arms, mut otherwise) = (Vec::with_capacity(1), None);
    while let Some(first) = parts.next() {
        match parts.next() {
            Some(body) => arms.push(arm(context, first, body)),
            None => otherwise = Some(Box::new(statement(context, first))),
        }
    }
    StmtKind::If { arms, otherwise }
}

fn arm<'s>(context: &mut Context<'s, '_>, condition: &Node, body: &Node) -> Arm<'s> {
    Arm { condition: sound_expression(context, condition), body: statement(context, body) }
}

fn for_statement<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<StmtKind<'s>> {
    let (body, header) = node.children.split_last()?;
    let header_span = node.span.to(header.last()?.span);
    if !context.is_sound(header_span) {
        if header.iter().any(|part| part.rule == Rule::declaration) {
            context.mark(header_span, Health::Doubtful);
        }
        let condition = Some(error(header_span));
        return Some(StmtKind::For(Box::new(For {
            start: None,
            condition,
            step: None,
            body: statement(context, body),
        })));
    }
    let mut clauses = header.iter().filter(|part| matches!(part.rule, Rule::declaration | Rule::for_clause));
    let start = match clauses.next()? {
        first if first.rule == Rule::declaration => Some(statement(context, first)),
        first => optional_expression(context, first)
            .map(|value| Stmt { span: value.span, kind: StmtKind::Expr(value) }),
    };
    let condition = optional_expression(context, clauses.next()?);
    let step = optional_expression(context, clauses.next()?);
    Some(StmtKind::For(Box::new(For { start, condition, step, body: statement(context, body) })))
}

fn optional_expression<'s>(context: &mut Context<'s, '_>, parent: &Node) -> Option<Expr<'s>> {
    parent.child(Rule::expression).map(|node| expression::build(context, node))
}

/// The expression in a node, unless a syntax error has spoiled any of the node.
fn sound_expression<'s>(context: &mut Context<'s, '_>, parent: &Node) -> Expr<'s> {
    context
        .is_sound(parent.span)
        .then(|| optional_expression(context, parent))
        .flatten()
        .unwrap_or(error(parent.span))
}

fn error<'s>(span: Span) -> Expr<'s> {
    Expr { kind: ExprKind::Error, span }
}
