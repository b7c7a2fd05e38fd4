//! Explains syntax errors in statements and expressions.

use super::brackets::unopened;
use super::declarations::misspelt;
use super::{blame, found, gap_before, mismatch, report};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::syntax::context::Context;
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;
use crate::syntax::words::absent_word;

pub fn token(context: &mut Context, node: &Node, what: &str) {
    let what = format!("{what} after `{}`", context.previous_text(node.span.start));
    report(context, node, mismatch(context, Code::UnexpectedToken, node.span.start, &what));
}

pub fn semicolon(context: &mut Context, node: &Node, statement: &Node) {
    let offset = node.span.start;
    let next = context.next_text(offset);
    if let Some(error) =
        mistaken_keyword(context, statement, next).or_else(|| mistaken_operator(context, offset))
    {
        return report(context, node, error);
    }
    let gap = gap_before(context, offset);
    let what = if statement.rule == Rule::declaration { "declaration" } else { "statement" };
    let missing =
        Diagnostic::new(Code::MissingSemicolon, gap, format!("expected `;` at the end of this {what}"))
            .help("add it")
            .edit(gap, ";");
    let skipped_nothing = node.span.start == node.span.end;
    if skipped_nothing && (context.starts_line(offset) || next == "}") {
        let last = context.previous_token(offset).unwrap_or(gap);
        return context.slip(last, missing);
    }
    let here = context.next_token(offset).unwrap_or(gap);
    let unexpected = |what| mismatch(context, Code::UnexpectedToken, offset, what);
    let error = match (next, statement.rule) {
        (")" | "]", _) => unopened(context, here),
        _ if context.starts_line(offset) || skipped_nothing && context.rules.is_reserved(next) => missing,
        ("==" | "===" | ":=", Rule::declaration) => {
            unexpected("`;`").help("an initial value follows a single `=`").edit(here, "=")
        }
        ("{", Rule::declaration) if context.rules.nested_arrays && context.previous_text(offset) == "]" => {
            unexpected("`=` or `;`").help("initial values follow `=`").edit(gap, " =")
        }
        (_, Rule::return_statement) if statement.child(Rule::expression).is_none() => {
            unexpected("a value or `;` after `return`")
        }
        ("[", Rule::expression_statement | Rule::return_statement) => {
            unexpected("an operator or `;`").note("only the name of an array can take a subscript")
        }
        (":" | ".", _) if context.starts_line(here.end) => {
            unexpected("`;`").help("end it with `;`").edit(here, ";")
        }
        ("(", Rule::declaration)
            if context.next_text(here.end).starts_with(|first: char| first.is_ascii_digit()) =>
        {
            unexpected("`;`").help("an array's size goes in brackets, as in `int a[10];`")
        }
        ("(", Rule::declaration) => {
            Diagnostic::new(Code::NestedFunction, here, "a function cannot be declared here")
                .help("declare each function by itself, outside every other function")
        }
        (_, Rule::declaration) if skipped_nothing && next != "{" => unexpected("`;` after the name")
            .note("a name cannot hold a space, and two names need a `,` or a `;` between them"),
        (":", Rule::expression_statement)
            if context.previous_token(offset).is_some_and(|only| only.start == statement.span.start) =>
        {
            Diagnostic::new(
                Code::AbsentStatement,
                statement.span.to(here),
                format!("{} has no labels", context.rules.title),
            )
            .help("use `while` and `if`")
        }
        ("{", Rule::expression_statement) if context.next_text(statement.span.start) == "(" => {
            unexpected("an operator or `;`").help("if this is a condition, write `if` or `while` before it")
        }
        ("(", Rule::exit_statement) => unexpected("`;`").help("`exit` takes no status: write `exit;`"),
        (",", Rule::expression_statement) => {
            unexpected("`;`").help("separate statements with `;`").edit(here, ";")
        }
        (_, Rule::expression_statement | Rule::return_statement)
            if skipped_nothing && matches!(context.next_text(here.end), "=" | "(" | "[") =>
        {
            missing
        }
        (_, Rule::expression_statement | Rule::return_statement) => unexpected("an operator or `;`"),
        _ => unexpected("`;`"),
    };
    report(context, node, error);
}

/// A statement such as `whlie (x) {` or `retrun 0;`, which parses as a name or a call and then stops.
fn mistaken_keyword(context: &Context, statement: &Node, next: &str) -> Option<Diagnostic> {
    let operand = statement
        .child(Rule::expression)
        .filter(|_| statement.rule == Rule::expression_statement)?
        .sole_operand()?;
    let span = operand.child(Rule::name)?.span;
    let word = context.text(span);
    if operand.rule == Rule::call && next != "{" && context.starts_line(operand.span.end) {
        // More likely a call without its `;`, unless only the case is wrong.
        let keyword = context.rules.keywords.iter().find(|keyword| keyword.eq_ignore_ascii_case(word))?;
        return Some(misspelt(context, span, keyword));
    }
    match word {
        "elif" | "elseif" | "elsif" => Some(misspelt(context, span, "else if")),
        "fi" => Some(misspelt(context, span, "if")),
        "for" | "do" | "repeat" | "endif" => absent_word(context.rules, word, span),
        _ => closest(word, context.rules.keywords.iter().copied())
            .filter(|keyword| !matches!(keyword.to_ascii_lowercase().as_str(), "and" | "or"))
            .map(|keyword| misspelt(context, span, keyword)),
    }
}

/// A word such as `and` where an operator belongs.
pub fn mistaken_operator(context: &Context, offset: u32) -> Option<Diagnostic> {
    let span = context.next_token(offset).filter(|_| !context.starts_line(offset))?;
    let word = context.text(span);
    let symbol = match word.to_ascii_lowercase().as_str() {
        "and" => "&&",
        "or" => "||",
        "mod" => "%",
        "div" => "/",
        _ => return None,
    };
    let error = Diagnostic::new(
        Code::AbsentOperator,
        span,
        format!("`{word}` is not an operator of {}", context.rules.title),
    );
    Some(error.help(format!("write `{symbol}`")).edit(span, symbol))
}

pub fn expression(context: &mut Context, node: &Node) {
    let offset = node.span.start;
    let (previous, next) = (context.previous_text(offset), context.next_text(offset));
    let error =
        mismatch(context, Code::ExpectedExpression, offset, &format!("an expression after `{previous}`"));
    let before = context.previous_token(offset).unwrap_or(node.span);
    let error = match (previous, next) {
        (",", ")" | "}") => error.help("remove the last `,`").edit(before, ""),
        (_, "{") if context.rules.has_constants() && previous == "=" => error
            .note("a list in braces can stand only in an array's declaration")
            .help("assign to one element at a time"),
        ("[", "]") => error.help("give a subscript; to pass a whole array, write its name alone"),
        ("(" | ",", _) if context.rules.type_named(next).is_some() => {
            error.note("types are written only in declarations: a call passes values, as in `f(x)` or `f()`")
        }
        ("=" | "<" | ">", "=") => error
            .help(format!("write `{previous}=` without a space"))
            .edit(before.to(blame(context, offset)), format!("{previous}=")),
        (_, "read") => error.help(format!("`read` is a statement: write `{}`", context.rules.how_to_read)),
        ("(" | "," | "[", _) => error,
        _ => error.also(before, "this needs a value on its right"),
    };
    report(context, node, error);
}

/// Tokens that begin no statement.
pub fn statement(context: &mut Context, node: &Node) {
    let first = context.next_token(node.span.start).unwrap_or(node.span);
    let error = match context.text(first) {
        ")" | "]" => unopened(context, first),
        _ => {
            let message = format!("expected a statement, found {}", found(context, first.start));
            let error = Diagnostic::new(Code::UnexpectedToken, first, message);
            if context.text(first) == "=" { error.label("this needs a variable on its left") } else { error }
        }
    };
    context.stumble(node.span, error);
}

/// An `else` that follows the statements `before` it in a block, and belongs to none of them.
pub fn no_else(context: &mut Context, node: &Node, before: &[Node]) {
    let recent = &before[before.len().saturating_sub(12)..];
    let last_if = recent.iter().rposition(|statement| statement.rule == Rule::if_statement);
    let since = &recent[last_if.unwrap_or(recent.len().saturating_sub(2))..];
    if since
        .iter()
        .any(|statement| !context.is_sound(statement.opener()) || !context.is_sound(statement.closer()))
    {
        return;
    }
    let error = Diagnostic::new(Code::ElseWithoutIf, node.span, "this `else` has no `if`");
    let error = match since {
        [first, between @ ..] if first.rule == Rule::if_statement => {
            let branch = first.children.last().unwrap_or(first);
            let semicolon =
                [branch].into_iter().chain(between.first()).find(|node| node.rule == Rule::empty_statement);
            if first.children.iter().rev().nth(1).is_some_and(|part| part.rule == Rule::ELSE) {
                error.also(
                    first.children[first.children.len() - 2].span,
                    "the `if` above already has this `else`",
                )
            } else if let Some(semicolon) = semicolon {
                error
                    .also(semicolon.span, "this `;` ends the `if` statement")
                    .help("remove the `;`")
                    .edit(semicolon.span, "")
            } else {
                error
                    .also(branch.span, "the `if` above controls only this statement")
                    .help("put `{` and `}` around all the statements between the condition and the `else`")
            }
        }
        _ => error.note("an `else` must come straight after the statement that an `if` controls"),
    };
    context.slip(node.span, error);
}
