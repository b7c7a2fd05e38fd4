//! Explains braces that do not match, and code that stands outside any function.
//!
//! The parser pairs each `}` with the nearest `{`, so it notices a missing brace far from the mistake.
//! Indentation usually shows which pairing the author did not intend.

use super::{found, gap_before, visit};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::context::{Context, Health};
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;

/// How many functions in a row may be taken for nested ones.
const MOST_NESTED: usize = 50;

/// Explains the first of the top-level `items`, and says how many of them that accounts for.
pub fn explain(context: &mut Context, items: &[Node], previous: Option<&Node>) -> usize {
    let item = &items[0];
    match item.rule {
        Rule::function => return function(context, items),
        Rule::stray_brace | Rule::stray_statement => return outside_function(context, items, previous),
        _ => visit(context, item, false),
    }
    1
}

fn function(context: &mut Context, items: &[Node]) -> usize {
    let function = &items[0];
    let Some(body) = function.child(Rule::block) else {
        visit(context, function, false);
        return 1;
    };
    let is_unclosed = body.child(Rule::expected_brace).is_some();
    visit(context, function, is_unclosed);
    if !is_unclosed {
        let Some(rest) = leftovers(&items[1..]).filter(|_| !context.lost_braces) else { return 1 };
        // A brace in the middle of a statement has been reported there.
        if find_block(body, &|block| !context.is_sound(block.closer())).is_none() {
            closed_early(context, body, rest);
        }
        abandon(context, rest);
        context.mark(body.closer(), Health::Doubtful);
        return 1 + rest.len();
    }
    context.outline_is_sound = false;
    let inner =
        items[1..].iter().take(MOST_NESTED).take_while(|item| is_indented_function(context, item)).count();
    if let Some(rest) = leftovers(&items[1 + inner..]).filter(|_| inner > 0) {
        for nested in &items[1..=inner] {
            let name = nested.child(Rule::name).map_or(nested.opener(), |name| name.span);
            let error =
                Diagnostic::new(Code::NestedFunction, name, "a function cannot be defined inside another")
                    .also(body.opener(), "the outer function's body begins here")
                    .help("move it above the outer function");
            context.sink.push(error);
            context.doubtful_names.insert(context.text(name));
            visit(context, nested, false);
        }
        abandon(context, rest);
        return 1 + inner + rest.len();
    }
    if !context.lost_braces && find_block(body, &|block| !context.is_sound(block.opener())).is_none() {
        unclosed(context, body);
    }
    1
}

fn is_indented_function(context: &Context, item: &Node) -> bool {
    item.rule == Rule::function && context.source.position(item.span.start).column > 1
}

/// The items up to the last stray `}` before the next function: the rest of a body that ended too soon.
fn leftovers(items: &[Node]) -> Option<&[Node]> {
    let before_function = items.iter().take_while(|item| item.rule != Rule::function).count();
    let last = items[..before_function].iter().rposition(|item| item.rule == Rule::stray_brace)?;
    Some(&items[..=last])
}

fn abandon(context: &mut Context, items: &[Node]) {
    context.outline_is_sound = false;
    items.iter().for_each(|item| context.mark(item.span, Health::Doubtful));
}

fn indentation(context: &Context, offset: u32) -> usize {
    let line = context.source.line(context.line_of(offset)).chars().take(200);
    line.take_while(|blank| blank.is_whitespace()).map(|blank| if blank == '\t' { 4 } else { 1 }).sum()
}

/// The first block to end for which `test` holds.
fn find_block<'n>(node: &'n Node, test: &impl Fn(&Node) -> bool) -> Option<&'n Node> {
    let inner = node.children.iter().find_map(|child| find_block(child, test));
    inner.or_else(|| (node.rule == Rule::block && test(node)).then_some(node))
}

/// How the indentation of a block's `}` compares with that of its `{`, if the `}` starts a line.
fn drift(context: &Context, block: &Node) -> Option<std::cmp::Ordering> {
    let closer = block.closer().start;
    (block.child(Rule::expected_brace).is_none() && context.starts_line(closer))
        .then(|| indentation(context, closer).cmp(&indentation(context, block.span.start)))
}

fn unclosed(context: &mut Context, body: &Node) {
    let is_suspect = |block: &Node| {
        block.child(Rule::stray_else).or(block.child(Rule::expected_brace)).is_some()
            || drift(context, block).is_some_and(|drift| drift.is_lt())
    };
    let block = find_block(body, &is_suspect).unwrap_or(body);
    let error = Diagnostic::new(Code::UnclosedDelimiter, block.opener(), "this `{` is never closed");
    let error = if let Some(stray) = block.child(Rule::stray_else) {
        error
            .also(stray.span, "its block is still open at this `else`")
            .help("add `}` before the `else`")
            .edit(Span::at(stray.span.start), "} ")
    } else if block.child(Rule::expected_brace).is_none() {
        error
            .also(block.closer(), "going by its indentation, this `}` belongs to an outer block")
            .help("add a `}` where the inner block should end")
    } else {
        let next = if context.next_token(block.span.end).is_some() {
            "the next function"
        } else {
            "the end of the file"
        };
        let gap = gap_before(context, block.span.end);
        error
            .also(gap, format!("expected `}}` after this, before {next}"))
            .help("add a `}` where the block should end")
    };
    // A statement that the end of the file cut short has said so already.
    if context.next_token(body.span.end).is_some() || context.is_sound(body.closer()) {
        context.sink.push(error);
    }
}

fn closed_early(context: &mut Context, body: &Node, rest: &[Node]) {
    let Some(stray) = rest.iter().find(|item| item.rule == Rule::stray_brace) else { return };
    let suspect = find_block(body, &|block| drift(context, block).is_some_and(|drift| drift.is_gt()));
    let error = match suspect {
        Some(block) => {
            Diagnostic::new(Code::UnopenedDelimiter, block.closer(), "this `}` has no `{` of its own")
                .label("going by its indentation, it should end an inner block")
                .also(block.opener(), "but it closes this `{`")
                .help("add the `{` that is missing above it, or remove it")
        }
        None => Diagnostic::new(Code::UnopenedDelimiter, stray.span, "this `}` closes nothing")
            .also(body.closer(), "the function has already ended here")
            .help("remove one `}`, or add the `{` that is missing"),
    };
    context.sink.push(error);
}

/// Explains a run of statements or braces that no function leads up to.
fn outside_function(context: &mut Context, items: &[Node], previous: Option<&Node>) -> usize {
    let is_stray =
        |item: &&Node| matches!(item.rule, Rule::stray_brace | Rule::stray_statement | Rule::empty_statement);
    let run = &items[..items.iter().take_while(is_stray).count()];
    let first = &items[0];
    let token = context.next_token(first.span.start).unwrap_or(first.span);
    let after = context.next_text(token.end);
    let is_name =
        first.children.first().is_some_and(|statement| statement.rule == Rule::expression_statement)
            && context.text(token).starts_with(char::is_alphabetic);
    let error = match first.children.first().map(|statement| statement.rule) {
        None => Diagnostic::new(Code::UnopenedDelimiter, token, "this `}` closes nothing").help("remove it"),
        _ if is_name && after == "{" => {
            let name = context.text(token);
            Diagnostic::new(
                Code::ExpectedType,
                token,
                format!("the function `{name}` needs a result type and a parameter list"),
            )
            .help("write its head in full")
            .edit(token, format!("{} {name}{}", context.rules.main_result(), context.rules.no_parameters()))
        }
        _ if is_name && matches!(after, ";" | "[" | ",") && !context.text(first.span).contains('=') => {
            Diagnostic::new(
                Code::ExpectedType,
                token,
                format!("the declaration of `{}` needs a type", context.text(token)),
            )
            .help("begin it with a type")
            .edit(Span::at(token.start), "int ")
        }
        Some(Rule::stray_tokens | Rule::stray_else | Rule::block) => Diagnostic::new(
            Code::UnexpectedToken,
            token,
            format!("expected a declaration, found {}", found(context, token.start)),
        )
        .note("a program is a list of variables and functions, each beginning with its type"),
        _ => Diagnostic::new(Code::OutsideFunction, first.span, "this statement is outside any function")
            .note("only declarations can stand at the top level of a file")
            .help("move it into `main`, or into another function"),
    };
    let follows_error = previous.is_some_and(|previous| !context.is_sound(previous.closer()));
    if !follows_error && !context.lost_braces {
        context.error(token, error);
    }
    abandon(context, run);
    run.len()
}
