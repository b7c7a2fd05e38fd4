//! Finds the forms that only some dialects have, and puts each to the dialect's gate.

mod operators;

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
        if !context.rules.native.contains(&Feature::TestAsValue) {
            operators::tests_as_values(context, item, Setting::Value);
        }
    }
}

fn visit(context: &mut Context, node: &Node, parent: &Node) {
    foreign::check(context, node, parent);
    match node.rule {
        Rule::function => function(context, node),
        Rule::parameter => parameter(context, node),
        Rule::declaration => declaration(context, node),
        Rule::declarator => dimensions(context, node, Rule::dimensions),
        Rule::variable => dimensions(context, node, Rule::subscripts),
        Rule::initializer if node.child(Rule::expression).is_some() => {
            context.feature(Feature::Initializer, node.span)
        }
        Rule::block => block(context, node, parent),
        Rule::if_statement => if_statement(context, node),
        Rule::while_statement => {
            node.children.last().into_iter().for_each(|last| body(context, last, Feature::UnbracedLoop))
        }
        Rule::for_statement => for_statement(context, node),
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

fn declaration(context: &mut Context, node: &Node) {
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
        } else if child.child(Rule::type_name).is_some() {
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

fn if_statement(context: &mut Context, node: &Node) {
    for pair in node.children.windows(2) {
        match (pair[0].rule, pair[1].rule) {
            (Rule::ELSE, Rule::IF) => context.feature(Feature::ElseIf, pair[0].span.to(pair[1].span)),
            (Rule::ELSE | Rule::condition, _) => body(context, &pair[1], Feature::UnbracedBranch),
            _ => {}
        }
    }
}

fn for_statement(context: &mut Context, node: &Node) {
    let [keyword, .., last_clause, last] = &*node.children else { return };
    if context.rules.has(Feature::ForLoop) {
        context.feature(Feature::ForLoop, keyword.span);
        return body(context, last, Feature::UnbracedLoop);
    }
    let clauses: Vec<_> = node.all(Rule::for_clause).map(|clause| context.text(clause.span)).collect();
    let is_simple = |clause: &&str| (1..30).contains(&clause.len());
    context.feature_with(Feature::ForLoop, keyword.span, |found| match clauses[..] {
        [start, condition, step] if clauses.iter().all(is_simple) => {
            let step = foreign::spell_out_step(step);
            found.help(format!("write `{start}; while ({condition}) {{ ... {step}; }}`"))
        }
        _ => found,
    });
    context.mark(keyword.span.to(Span::at(last_clause.span.end + 1)), Health::Spoiled);
}

/// Checks the statement that an `if`, an `else` or a loop controls.
fn body(context: &mut Context, node: &Node, unbraced: Feature) {
    match node.rule {
        Rule::block | Rule::expected_statement => {}
        Rule::declaration if node.child(Rule::type_name).is_some() => {
            let error =
                Diagnostic::new(Code::DeclarationAsBody, node.span, "a declaration cannot stand alone here")
                    .label("a branch or a loop's body must be a statement")
                    .help("move the declaration up, or put it in braces with the statements that use it");
            context.error(node.span, error);
        }
        _ => context.feature_with(unbraced, node.span, |found| {
            found.edit(Span::at(node.span.start), "{ ").edit(Span::at(node.span.end), " }")
        }),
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
        // A lone name may be `break`, which the semantic pass knows better how to explain.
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
