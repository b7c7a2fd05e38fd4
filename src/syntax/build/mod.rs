//! Builds the AST of declarations. Each function is named after the rule that it takes.

mod expression;
mod statement;

use std::rc::Rc;

use statement::{block, statement};

use super::ast::{
    Dimension, Expr, ExprKind, Function, Initializer, Item, Name, Program, Signature, Struct, TypeName,
    Variable,
};
use super::context::{Context, Health};
use super::grammar::Rule;
use super::tree::Node;
use crate::dialect::Type;
use crate::source::Span;

pub fn program<'s>(context: &mut Context<'s, '_>, root: &Node) -> Program<'s> {
    let mut items = Vec::new();
    for node in &root.children {
        match node.rule {
            Rule::function => items.extend(function(context, node).map(Item::Function)),
            Rule::declaration if node.child(Rule::declarator).is_none() => {
                items.extend(lone_struct(context, node).map(Item::Struct))
            }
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
    let ty = if node.rule == Rule::struct_type {
        Type::Struct
    } else {
        context.rules.type_named(context.text(node.span))?
    };
    Some(TypeName { ty, span: node.span })
}

/// The struct in a declaration without variables.
fn lone_struct<'s>(context: &mut Context<'s, '_>, declaration: &Node) -> Option<Struct<'s>> {
    Some(struct_type(context, declaration.child(Rule::struct_type)?))
}

/// The struct that a declaration or a parameter begins with.
fn shared_struct<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<Rc<Struct<'s>>> {
    lone_struct(context, node).map(Rc::new)
}

fn struct_type<'s>(context: &mut Context<'s, '_>, node: &Node) -> Struct<'s> {
    let members = node.child(Rule::members).map(|members| {
        members.all(Rule::declaration).filter_map(|node| declaration(context, node)).flatten().collect()
    });
    Struct { tag: name(context, node), members, is_faulty: !context.is_sound(node.span), span: node.span }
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
        let ty = type_name(context, node.specifier()?)?;
        let is_void_list = ty.ty == Type::Void && node.children.len() == 1 && list.children.len() == 1;
        if !is_void_list {
            parameters
                .push(Variable { structure: shared_struct(context, node), ..declarator(context, ty, node) });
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
    let structure = shared_struct(context, node);
    let mut ty = None;
    let mut variables = Vec::with_capacity(node.all(Rule::declarator).count());
    for child in &node.children {
        match child.rule {
            Rule::type_name | Rule::struct_type => ty = type_name(context, child),
            Rule::declarator => variables.push(Variable {
                is_const,
                structure: structure.clone(),
                ..declarator(context, ty?, child)
            }),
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
    Variable {
        is_const: false,
        ty,
        structure: None,
        name,
        dimensions,
        initializer: initializer.map(Box::new),
    }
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
