//! Builds the AST of statements. Each function is named after the rule that it takes.

use super::{declaration, error, expression, lone_struct, name, optional_expression, sound_expression};
use crate::diagnostic::closest;
use crate::syntax::ast::{Arm, Block, Case, Expr, ExprKind, For, ForEach, Name, Stmt, StmtKind, Switch};
use crate::syntax::context::{Context, Health};
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;

pub fn block<'s>(context: &mut Context<'s, '_>, node: &Node) -> Block<'s> {
    let mut statements: Vec<_> = node.children.iter().map(|child| statement(context, child)).collect();
    if node.rule == Rule::unopened_block || !context.is_sound(node.closer()) {
        statements.push(Stmt { kind: StmtKind::Error(Vec::new()), span: node.closer() });
    }
    Block { statements, end: node.closer() }
}

pub fn statement<'s>(context: &mut Context<'s, '_>, node: &Node) -> Stmt<'s> {
    let kind = match node.rule {
        Rule::block => StmtKind::Block(block(context, node)),
        Rule::declaration if node.child(Rule::declarator).is_none() => lone_struct(context, node)
            .map_or(StmtKind::Error(Vec::new()), |lone| StmtKind::Struct(Box::new(lone))),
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
        Rule::for_each_statement => for_each_statement(context, node).unwrap_or(StmtKind::Error(Vec::new())),
        Rule::repeat_statement => repeat_statement(context, node).unwrap_or(StmtKind::Error(Vec::new())),
        Rule::switch_statement => switch_statement(context, node).unwrap_or(StmtKind::Error(Vec::new())),
        Rule::return_statement if context.is_sound(node.span) => {
            StmtKind::Return(optional_expression(context, node))
        }
        Rule::expression_statement if is_misspelt_return(context, node) => StmtKind::Error(Vec::new()),
        Rule::expression_statement => StmtKind::Expr(sound_expression(context, node)),
        Rule::read_statement => StmtKind::Read(sound_expression(context, node)),
        Rule::write_statement => StmtKind::Print { value: sound_expression(context, node), newline: true },
        Rule::print_statement => StmtKind::Print { value: sound_expression(context, node), newline: false },
        Rule::exit_statement => StmtKind::Exit,
        Rule::break_statement | Rule::continue_statement if context.names_a_variable(node.span) => {
            let span = node.children[0].span;
            let kind = ExprKind::Variable(Name { text: context.text(span), span }, Box::default());
            StmtKind::Expr(Expr { kind, span })
        }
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
    let mut parts = node
        .children
        .iter()
        .filter(|child| !matches!(child.rule, Rule::IF | Rule::ELSE | Rule::ENDIF | Rule::expected_endif));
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

fn for_each_statement<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<StmtKind<'s>> {
    let [_, target, values @ .., body] = &*node.children else { return None };
    let header = node.span.to(values.last()?.span);
    let mut variable = |node: &Node| {
        if context.is_sound(header) { expression::build(context, node) } else { error(node.span) }
    };
    let (target, values) = (variable(target), values.iter().map(&mut variable).collect());
    Some(StmtKind::ForEach(Box::new(ForEach { target, values, body: statement(context, body) })))
}

fn repeat_statement<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<StmtKind<'s>> {
    let [_, body, .., condition] = &*node.children else { return None };
    Some(StmtKind::Repeat(Box::new(arm(context, condition, body))))
}

fn switch_statement<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<StmtKind<'s>> {
    let value = sound_expression(context, node.child(Rule::condition)?);
    let cases =
        node.child(Rule::cases).unwrap_or(node).all(Rule::case).filter_map(|node| case(context, node));
    Some(StmtKind::Switch(Box::new(Switch { value, cases: cases.collect() })))
}

fn case<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<Case<'s>> {
    let (label, rest) = match &*node.children {
        [keyword, label, rest @ ..] if keyword.rule == Rule::CASE => {
            let is_sound = context.is_sound(keyword.span.to(label.span));
            (Some(if is_sound { expression::build(context, label) } else { error(label.span) }), rest)
        }
        [_, rest @ ..] => (None, rest),
        [] => return None,
    };
    let statements = rest.iter().filter(|child| child.rule != Rule::expected_colon);
    let block =
        Block { statements: statements.map(|child| statement(context, child)).collect(), end: node.closer() };
    Some(Case {
        label,
        keyword: node.children[0].span,
        body: Stmt { kind: StmtKind::Block(block), span: node.span },
    })
}
