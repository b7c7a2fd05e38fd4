//! Explains what is wrong around the ends of `if`, `repeat` and `struct`, and the labels of `switch`.

use super::{found, gap_before, mismatch, report};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::context::{Context, Health};
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;
use crate::syntax::words::absent_word;

/// How many statements back the cause of a stray `endif` is sought.
const RECENT_STATEMENTS: usize = 12;

/// An `if` without its `endif`, or a `repeat` without its `until`.
pub fn missing_word(context: &mut Context, node: &Node, statement: &Node, closer: &str) {
    let (offset, keyword) = (node.span.start, statement.children[0].span);
    let (gap, opener) = (gap_before(context, offset), context.text(keyword));
    if !context.is_sound(keyword) {
        return context.mark(context.previous_token(offset).unwrap_or(gap), Health::Spoiled);
    }
    let error = Diagnostic::new(
        Code::UnclosedDelimiter,
        gap,
        format!("expected `{closer}`, found {}", found(context, offset)),
    )
    .also(keyword, format!("this `{opener}` controls one statement"))
    .help(format!("add `{closer}`, or put braces around the statements that the `{opener}` controls"));
    let error = match node.rule {
        Rule::expected_endif => {
            error.note("in a file that has `endif`, every `if` ends with one").edit(gap, " endif")
        }
        _ => error,
    };
    report(context, node, error);
}

pub fn stray_endif(context: &mut Context, node: &Node, before: &[Node]) {
    if let Some(error) = absent_word(context.rules, "endif", node.span) {
        return context.error(node.span, error);
    }
    if before.iter().rev().take(RECENT_STATEMENTS).any(|statement| !context.is_sound(statement.span)) {
        return context.mark(node.span, Health::Spoiled);
    }
    let error = Diagnostic::new(Code::UnopenedDelimiter, node.span, "this `endif` closes no `if`");
    context.error(node.span, error.help("remove it").edit(node.span, ""));
}

pub fn end_of_members(context: &mut Context, node: &Node, members: &Node) {
    let offset = node.span.start;
    let error = mismatch(context, Code::UnexpectedToken, offset, "a member or `}`")
        .also(members.opener(), "the struct's members begin here")
        .help("a struct holds only declarations, such as `int x;`, and ends with `};`");
    if node.span.start == node.span.end {
        report(context, node, error)
    } else {
        context.stumble(node.span, error)
    }
}

pub fn before_first_label(context: &mut Context, node: &Node) {
    let error = mismatch(context, Code::UnexpectedToken, node.span.start, "`case` or `default`")
        .help("every statement in a `switch` stands under a label, such as `case 1:`");
    context.error(node.span, error);
}
