//! Explains each place where the grammar had to recover from a syntax error.

mod braces;
mod brackets;
mod closers;
mod declarations;
mod expected;
mod lists;

use super::context::Context;
use super::grammar::Rule;
use super::tree::Node;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub fn explain(context: &mut Context, root: &Node) {
    let mut index = 0;
    while index < root.children.len() {
        let taken = braces::explain(
            context,
            &root.children[index..],
            index.checked_sub(1).map(|before| &root.children[before]),
        );
        index += taken;
    }
}

/// Explains the errors within a node, in source order.
fn visit(context: &mut Context, node: &Node, in_unclosed_block: bool) {
    for (index, child) in node.children.iter().enumerate() {
        // A swallowed end of file leaves everything unfinished.
        if context.lost_braces && context.next_token(child.span.start).is_none() {
            return context.mark(child.span, super::context::Health::Spoiled);
        }
        match child.rule {
            Rule::expected_semicolon => expected::semicolon(context, child, node),
            Rule::expected_paren | Rule::expected_bracket => brackets::closer(context, child, node),
            Rule::expected_open_paren => brackets::open_paren(context, child, node),
            Rule::expected_expression => expected::expression(context, child),
            Rule::expected_statement => expected::token(context, child, "a statement"),
            Rule::expected_colon => expected::token(context, child, "`:`"),
            Rule::expected_endif => closers::missing_word(context, child, node, "endif"),
            Rule::expected_until => closers::missing_word(context, child, node, "until (...)"),
            Rule::stray_endif => closers::stray_endif(context, child, &node.children[..index]),
            Rule::expected_members_end => closers::end_of_members(context, child, node),
            Rule::stray_before_case => closers::before_first_label(context, child),
            Rule::expected_cases => expected::token(context, child, "`{`"),
            Rule::expected_variable => expected::token(context, child, "a variable"),
            Rule::stray_tokens => expected::statement(context, child),
            Rule::stray_condition => brackets::end_of_condition(context, child, node),
            Rule::stray_else if !in_unclosed_block => {
                expected::no_else(context, child, &node.children[..index])
            }
            Rule::expected_name | Rule::reserved_name => declarations::name(context, child),
            Rule::expected_type => declarations::missing_type(context, child, node),
            Rule::unknown_type => declarations::unknown_type(context, child, node),
            Rule::capital_for => declarations::capital_for(context, child),
            Rule::expected_separator => lists::separator(context, child),
            Rule::stray_list_end => lists::extra_end(context, child),
            Rule::expected_list_end => lists::end(context, child, node),
            Rule::CONST | Rule::late_qualifier if node.rule != Rule::late_qualifier => {
                declarations::qualifier(context, child, node)
            }
            Rule::expected_comma => declarations::comma(context, child),
            Rule::expected_parameters => declarations::parameters(context, child),
            Rule::stray_semicolon => declarations::semicolon_before_body(context, child),
            Rule::unopened_block => declarations::body(context, child),
            _ => {}
        }
        visit(context, child, in_unclosed_block);
        if child.rule == Rule::parameters && node.child(Rule::block).is_some() {
            declarations::unnamed_parameters(context, child);
        }
    }
}

/// What stands at an offset, as a message names it.
fn found(context: &Context, offset: u32) -> String {
    match context.next_text(offset) {
        "" => "the end of the file".to_owned(),
        text if text.starts_with(['"', '\'']) => "quoted text".to_owned(),
        text if context.rules.is_reserved(text) => format!("the keyword `{text}`"),
        text => format!("`{text}`"),
    }
}

/// The gap after the last token before an offset, which is where something missing belongs.
fn gap_before(context: &Context, offset: u32) -> Span {
    Span::at(context.previous_token(offset).map_or(0, |token| token.end))
}

/// Where to point when the token at an offset is wrong: at it, unless it is on a later line.
fn blame(context: &Context, offset: u32) -> Span {
    match context.next_token(offset) {
        Some(token) if !context.starts_line(offset) || context.previous_token(offset).is_none() => token,
        _ => gap_before(context, offset),
    }
}

/// "expected WHAT, found ..."
fn mismatch(context: &Context, code: Code, offset: u32, what: &str) -> Diagnostic {
    Diagnostic::new(
        code,
        blame(context, offset),
        format!("expected {what}, found {}", found(context, offset)),
    )
}

/// Reports an error at a recovery node, spoiling the clause that it interrupts and whatever it skipped.
fn report(context: &mut Context, node: &Node, diagnostic: Diagnostic) {
    let previous = context.previous_token(node.span.start).unwrap_or(node.span);
    let span = if node.span.start == node.span.end { previous } else { previous.to(node.span) };
    context.stumble(span, diagnostic);
}
