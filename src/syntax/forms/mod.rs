//! Finds the forms that only some dialects have, and puts each to the dialect's gate.

mod control;
mod operators;
mod structs;

use operators::Setting;

use super::context::{Context, Health};
use super::foreign;
use super::grammar::Rule;
use super::tree::Node;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Feature;
use crate::source::Span;

pub fn check(context: &mut Context, root: &Node) {
    let mut after_function = false;
    for item in &root.children {
        match item.rule {
            Rule::function => after_function = true,
            Rule::declaration if after_function => context.feature(Feature::LateGlobal, item.span),
            Rule::empty_statement => {
                context.feature_with(Feature::SemicolonAfterFunction, item.span, |error| {
                    error.edit(item.span, "")
                });
                continue;
            }
            Rule::stray_statement => continue,
            _ => {}
        }
        visit(context, item, root);
        if !context.rules.is_native(Feature::TestAsValue) {
            operators::tests_as_values(context, item, Setting::Value);
        }
    }
}

fn visit(context: &mut Context, node: &Node, parent: &Node) {
    foreign::check(context, node, parent);
    match node.rule {
        Rule::function => function(context, node),
        Rule::parameter => parameter(context, node),
        Rule::declaration => declaration(context, node, parent),
        Rule::declarator => dimensions(context, node, Rule::dimensions),
        Rule::members => structs::members(context, node),
        Rule::variable | Rule::member => dimensions(context, node, Rule::subscripts),
        Rule::initializer if node.child(Rule::expression).is_some() => {
            context.feature(Feature::Initializer, node.span)
        }
        Rule::block => block(context, node, parent),
        Rule::if_statement => control::if_statement(context, node),
        Rule::while_statement => node
            .children
            .last()
            .into_iter()
            .for_each(|last| control::body(context, last, Feature::UnbracedLoop)),
        Rule::for_statement => control::for_statement(context, node),
        Rule::for_each_statement => {
            control::other_loop(context, node, Feature::ForEach, node.children.last())
        }
        Rule::repeat_statement => control::other_loop(context, node, Feature::Repeat, node.children.get(1)),
        Rule::case => node
            .children
            .iter()
            .filter(|child| child.rule == Rule::declaration)
            .for_each(|child| control::declaration_under_case(context, child)),
        Rule::break_statement | Rule::continue_statement => control::jump(context, node),
        Rule::return_statement if node.child(Rule::expression).is_none() => {
            context.feature(Feature::BareReturn, node.span)
        }
        Rule::empty_statement => context.feature(Feature::EmptyStatement, node.span),
        Rule::expression => expression(context, node, parent),
        Rule::prefix => {
            operators::check(context, node);
            operators::doubled_sign(context, node, parent);
        }
        Rule::operator | Rule::not => operators::check(context, node),
        _ => {}
    }
    for child in &node.children {
        visit(context, child, node);
    }
}

fn function(context: &mut Context, node: &Node) {
    let Some(list) = node.child(Rule::parameters) else { return };
    structs::result(context, node);
    if node.child(Rule::block).or(node.child(Rule::unopened_block)).is_none() {
        context.feature(Feature::Prototype, node.span);
    }
    match &*list.children {
        [] => {
            context.feature_with(Feature::EmptyParameters, list.span, |found| found.edit(list.span, "(void)"))
        }
        [only] if context.text(only.span) == "void" => {
            context.feature_with(Feature::VoidParameters, list.span, |found| found.edit(list.span, "()"));
        }
        _ => {}
    }
}

fn parameter(context: &mut Context, node: &Node) {
    dimensions(context, node, Rule::dimensions);
    // The lengths of rows are part of the type, which the semantic pass checks.
    let open = if context.rules.nested_arrays { 1 } else { usize::MAX };
    for brackets in node.all(Rule::dimensions).take(open) {
        if brackets.all(Rule::size).all(|size| size.children.is_empty()) {
            context.feature(Feature::UnsizedParameter, brackets.span);
        } else {
            context.feature_with(Feature::SizedParameter, brackets.span, |found| {
                found.edit(brackets.span, "[]")
            });
        }
    }
}

fn declaration(context: &mut Context, node: &Node, parent: &Node) {
    if parent.rule == Rule::program && context.rules.is_native(Feature::Initializer) {
        let initializers =
            node.all(Rule::declarator).filter_map(|declarator| declarator.child(Rule::initializer));
        initializers
            .filter(|initializer| initializer.child(Rule::expression).is_some())
            .for_each(|initializer| context.feature(Feature::GlobalInitializer, initializer.span));
    }
    for (previous, next) in node.children.iter().zip(node.children.iter().skip(1)) {
        let Some(comma) = context.next_token(previous.span.end).filter(|_| previous.rule == Rule::declarator)
        else {
            continue;
        };
        match next.rule {
            Rule::type_name => {
                context.feature_with(Feature::RepeatedType, comma, |found| found.edit(comma, ";"))
            }
            Rule::declarator => {
                let restart = format!("; {}", context.text(node.children[0].span));
                context.feature_with(Feature::DeclarationList, comma, |found| found.edit(comma, restart));
                return;
            }
            _ => {}
        }
    }
}

/// Checks the number of dimensions in a declaration or of subscripts in a use.
fn dimensions(context: &mut Context, node: &Node, rule: Rule) {
    let count: usize = node.all(rule).map(|brackets| brackets.children.len()).sum();
    if count < 2 || !context.is_sound(node.opener()) {
        return;
    }
    if !context.rules.has(Feature::TwoDimensions) {
        context.feature(Feature::TwoDimensions, node.span);
        context.mark(node.span, Health::Spoiled);
    } else if let Some(brackets) = node
        .all(rule)
        .find(|brackets| brackets.children.len() > 1 && !context.rules.has(Feature::CommaInBrackets))
    {
        let gaps = brackets
            .children
            .windows(2)
            .map(|pair| Span { start: pair[0].span.end, end: pair[1].span.start });
        context.feature_with(Feature::CommaInBrackets, brackets.span, |found| {
            gaps.fold(found, |found, gap| found.edit(gap, "]["))
        });
        context.mark(node.span, Health::Spoiled);
    } else if count > 2 && !context.rules.nested_arrays {
        let message = format!("an array has at most two dimensions in {}", context.rules.title);
        let help = "fold two dimensions into one, and write `a[i, j * depth + k]`";
        context.error(node.span, Diagnostic::new(Code::TooManyDimensions, node.span, message).help(help));
    }
}

fn block(context: &mut Context, node: &Node, parent: &Node) {
    let mut first_statement = None;
    for child in &node.children {
        if child.rule != Rule::declaration {
            // Half of a broken declaration can look like a statement.
            if first_statement.is_none() && context.is_sound(child.opener()) {
                first_statement = Some(child.span);
            }
        } else if child.specifier().is_some() {
            if parent.rule != Rule::function {
                context.feature(Feature::InnerDeclaration, child.span);
            }
            if let Some(first) = first_statement {
                let finish = |found: Diagnostic| found.also(first, "the block's statements begin here");
                context.feature_with(Feature::LateDeclaration, child.span, finish);
            }
        }
    }
}

fn expression(context: &mut Context, node: &Node, parent: &Node) {
    let is_call = node.sole_operand().is_some_and(|operand| operand.rule == Rule::call);
    match (node.child(Rule::assign), parent.rule) {
        (Some(_), Rule::expression_statement | Rule::for_clause) => {}
        (Some(operator), Rule::condition) => {
            context.feature_with(Feature::NestedAssignment, operator.span, |found| {
                found.help("to compare, write `==`").edit(operator.span, "==")
            })
        }
        (Some(operator), _) => context.feature(Feature::NestedAssignment, operator.span),
        (None, Rule::expression_statement)
            if !is_call
                && parent.child(Rule::expected_semicolon).is_none()
                && !foreign::may_explain(context, node) =>
        {
            context.feature(Feature::AnyExpressionStatement, node.span);
        }
        _ => {}
    }
}
