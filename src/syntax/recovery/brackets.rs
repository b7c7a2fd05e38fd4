//! Explains parentheses and square brackets that are missing or left over.

use super::expected::mistaken_operator;
use super::{found, gap_before, mismatch, report};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::context::{Context, Health};
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;

/// How many tokens back a bracket's partner is sought.
const LONGEST_CLAUSE: usize = 100;

pub fn unopened(context: &Context, closer: Span) -> Diagnostic {
    let text = context.text(closer);
    let opener = if text == ")" { "(" } else { "[" };
    Diagnostic::new(Code::UnopenedDelimiter, closer, format!("this `{text}` has no matching `{opener}`"))
        .help(format!("remove it, or add the `{opener}` that is missing"))
}

pub fn closer(context: &mut Context, node: &Node, parent: &Node) {
    let offset = node.span.start;
    let (open, close) = if node.rule == Rule::expected_paren { ("(", ")") } else { ("[", "]") };
    let opener = match parent.children.first() {
        Some(keyword) if context.next_text(parent.span.start) != open => context.next_token(keyword.span.end),
        _ => Some(parent.opener()),
    };
    let opener = opener.unwrap_or(parent.opener());
    let skipped = context.text(node.span);
    let closes_later = skipped.matches(close).count() > skipped.matches(open).count();
    let gap = gap_before(context, offset);
    let next = context.next_text(offset);
    let is_interrupted =
        skipped.starts_with(|first: char| first.is_ascii_punctuation()) && !context.starts_line(offset);
    let error = if let Some(error) = mistaken_operator(context, offset) {
        error
    } else if closes_later || is_interrupted {
        let here = context.next_token(offset).unwrap_or(gap);
        let unexpected = |what: &str| {
            Diagnostic::new(
                Code::UnexpectedToken,
                here,
                format!("expected {what}, found {}", found(context, offset)),
            )
        };
        match parent.rule {
            Rule::arguments if next.starts_with(char::is_alphanumeric) => {
                unexpected("`,` or `)` after an argument").help("separate arguments with `,`").edit(gap, ",")
            }
            Rule::arguments => unexpected("`,` or `)` after an argument"),
            Rule::parameters => unexpected("`,` or `)` after a parameter"),
            Rule::read_call => unexpected("`)`").help("`read` takes no argument: write `x = read();`"),
            Rule::read_statement | Rule::write_statement | Rule::print_statement if next == "," => {
                unexpected("`)`").help("it takes one value: use a statement for each")
            }
            Rule::dimensions if context.previous_text(offset) == "[" => unexpected("an array size"),
            Rule::dimensions => unexpected("`]` after the array's size"),
            _ => unexpected(&format!("an operator or `{close}`")),
        }
    } else {
        let error = Diagnostic::new(
            Code::UnclosedDelimiter,
            gap,
            format!("expected `{close}`, found {}", found(context, offset)),
        )
        .also(opener, format!("this `{open}` is never closed"));
        match context.next_token(offset).filter(|_| matches!(next, ")" | "]")) {
            Some(wrong) if closes_an_outer_bracket(context, wrong) => {
                error.help(format!("add the `{close}` somewhere before this `{next}`"))
            }
            Some(wrong) => error.help(format!("close it with `{close}`")).edit(wrong, close),
            None => error.help(format!("add the `{close}`")).edit(gap, close),
        }
    };
    if context.is_sound(opener.to(gap)) {
        report(context, node, error);
    } else {
        context.mark(opener.to(if skipped.is_empty() { gap } else { node.span }), Health::Spoiled);
    }
}

/// Whether a `)` or `]` has a partner of its own in its statement.
fn closes_an_outer_bracket(context: &Context, closer: Span) -> bool {
    let before =
        context.tokens[..context.tokens.partition_point(|token| token.span.start < closer.start)].iter();
    let recent = before.rev().take(LONGEST_CLAUSE).map(|token| context.text(token.span));
    let clause: Vec<_> = recent.take_while(|text| !matches!(*text, ";" | "{" | "}")).collect();
    let count = |bracket| clause.iter().filter(|&&text| text == bracket).count();
    if context.text(closer) == ")" { count("(") > count(")") } else { count("[") > count("]") }
}

pub fn open_paren(context: &mut Context, node: &Node, parent: &Node) {
    let keyword = context.previous_text(node.span.start);
    let mut error =
        mismatch(context, Code::UnexpectedToken, node.span.start, &format!("`(` after `{keyword}`"));
    if context.next_text(node.span.start) == "=" {
        error = error.note(format!("`{keyword}` is a keyword, so it cannot be a variable"));
    } else if parent.rule == Rule::parameters {
        error = error.help("parameters go in parentheses").edit(gap_before(context, node.span.start), "(");
    } else if let Some(value) = parent.child(Rule::expression) {
        let what = if parent.rule == Rule::condition { "a condition" } else { "its operand" };
        error = error.help(format!("{what} goes in parentheses")).edit(Span::at(value.span.start), "(");
        if context.next_text(value.span.end) != ")" {
            error = error.edit(Span::at(value.span.end), ")");
        }
    }
    report(context, node, error);
}

pub fn end_of_condition(context: &mut Context, node: &Node, condition: &Node) {
    let first = context.next_token(node.span.start).unwrap_or(node.span);
    let closer = context.previous_token(node.span.start).unwrap_or(first);
    let error = if context.text(first) == ")" {
        unopened(context, first)
    } else {
        Diagnostic::new(
            Code::UnexpectedToken,
            first,
            format!("expected a statement, found `{}`", context.text(first)),
        )
        .also(condition.opener().to(closer), "the condition has already ended")
        .help("put one pair of parentheses around the whole condition")
    };
    report(context, node, error);
}
