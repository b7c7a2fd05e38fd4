//! Checks that the dialect has each operator, and has it in that place.

use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Feature;
use crate::source::Span;
use crate::syntax::ast::Operator;
use crate::syntax::context::Context;
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;

pub fn check(context: &mut Context, node: &Node) {
    match (context.text(node.span), node.rule) {
        ("-", Rule::prefix) => context.feature(Feature::Negation, node.span),
        ("+", Rule::prefix) => {
            context.feature_with(Feature::Plus, node.span, |found| found.edit(node.span, ""))
        }
        ("!", _) => context.feature(Feature::Not, node.span),
        ("%", _) => context.feature(Feature::Remainder, node.span),
        (symbol @ ("&&" | "||"), _) => {
            let word = if symbol == "&&" { "and" } else { "or" };
            let has_word = context.rules.keywords.contains(&word);
            context.feature_with(Feature::AndOr, node.span, |found| {
                if has_word { found.help(format!("write `{word}`")).edit(node.span, word) } else { found }
            });
        }
        _ => {}
    }
}

/// How far a node is from being the condition of a branch or a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Condition,
    WithinCondition,
    Value,
}

/// Finds comparisons, `&&` and `||` anywhere but at the top of a condition, and `!` outside one.
pub fn tests_as_values(context: &mut Context, node: &Node, setting: Setting) {
    let inner = match (node.rule, setting) {
        (Rule::condition | Rule::for_clause, _) | (Rule::expression, Setting::Condition) => {
            Setting::Condition
        }
        (_, Setting::Value) => Setting::Value,
        _ => Setting::WithinCondition,
    };
    let is_misplaced = match node.rule {
        Rule::operator => setting != Setting::Condition && is_test(context.text(node.span)),
        Rule::prefix => setting == Setting::Value && context.text(node.span) == "!",
        _ => false,
    };
    if is_misplaced {
        context.feature(Feature::TestAsValue, node.span);
    }
    node.children.iter().for_each(|child| tests_as_values(context, child, inner));
}

fn is_test(symbol: &str) -> bool {
    Operator::spelt(symbol)
        .is_some_and(|operator| operator.is_comparison() || matches!(operator, Operator::And | Operator::Or))
}

/// Where a sign may follow a sign, `++i` is valid but changes nothing. `second` is the second sign.
pub fn doubled_sign(context: &mut Context, second: &Node, unary: &Node) {
    let Some(pair) = context.next_token(second.span.start) else { return };
    let text = context.text(pair);
    let is_name = |word: &str| word.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let follows_name =
        is_name(context.previous_text(pair.start)) && context.next_text(pair.end).starts_with(['+', '-']);
    let variable = unary.child(Rule::variable);
    let is_suspect =
        matches!(text, "++" | "--") && pair.start < second.span.start && (variable.is_some() || follows_name);
    if !is_suspect || !context.rules.full_signs {
        return;
    }
    let sign = &text[..1];
    let warning = Diagnostic::new(Code::DoubledSign, pair, format!("`{text}` changes no variable"))
        .label(format!("{} reads this as two signs", context.rules.title));
    let whole = Span { start: pair.start, end: unary.span.end };
    let stands_alone = matches!(
        (context.previous_text(whole.start), context.next_text(whole.end)),
        (";" | "{" | "}" | "else", ";") | (";", ")")
    );
    let warning = match variable.filter(|_| stands_alone).map(|variable| context.text(variable.span)) {
        Some(variable) => {
            warning.help("write the assignment out").edit(whole, format!("{variable} = {variable} {sign} 1"))
        }
        None => warning.help(format!(
            "write `x = x {sign} 1;` as a statement of its own, or put a space between the signs"
        )),
    };
    context.slip(pair, warning);
}
