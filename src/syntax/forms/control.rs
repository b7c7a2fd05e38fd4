//! Checks that the dialect has each branch, loop and jump, and in that form.

use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Feature;
use crate::source::Span;
use crate::syntax::context::{Context, Health};
use crate::syntax::foreign;
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;

pub fn if_statement(context: &mut Context, node: &Node) {
    for pair in node.children.windows(2) {
        match (pair[0].rule, pair[1].rule) {
            (Rule::ELSE, Rule::IF) => context.feature(Feature::ElseIf, pair[0].span.to(pair[1].span)),
            (Rule::ELSE | Rule::condition, _) => body(context, &pair[1], Feature::UnbracedBranch),
            _ => {}
        }
    }
}

pub fn for_statement(context: &mut Context, node: &Node) {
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

pub fn other_loop(context: &mut Context, node: &Node, feature: Feature, statement: Option<&Node>) {
    context.feature(feature, node.children[0].span);
    statement.into_iter().for_each(|statement| body(context, statement, Feature::UnbracedLoop));
}

pub fn jump(context: &mut Context, node: &Node) {
    let feature = match node.rule {
        _ if context.names_a_variable(node.span) => Feature::AnyExpressionStatement,
        Rule::break_statement => Feature::Break,
        _ => Feature::Continue,
    };
    context.feature(feature, node.children[0].span);
}

/// A later label could jump past it.
pub fn declaration_under_case(context: &mut Context, node: &Node) {
    let error = Diagnostic::new(
        Code::DeclarationAsBody,
        node.span,
        "a declaration cannot stand directly under a label",
    )
    .help("move it above the `switch`, or put it in braces with the statements that use it");
    context.slip(node.span, error);
}

/// Checks the statement that an `if`, an `else` or a loop controls.
pub fn body(context: &mut Context, node: &Node, unbraced: Feature) {
    match node.rule {
        Rule::block | Rule::expected_statement => {}
        Rule::declaration if node.specifier().is_some() => {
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
