//! The parse tree: pest's result, copied into nodes whose spans cover exactly their tokens.

use pest::Parser;

use super::context::{Context, Lexeme};
use super::grammar::{Grammar, Rule};
use super::limits;
use crate::source::Span;

#[derive(Debug)]
pub struct Node {
    pub rule: Rule,
    /// A node that matched nothing has an empty span at the next token.
    pub span: Span,
    pub children: Box<[Node]>,
}

impl Node {
    pub fn all(&self, rule: Rule) -> impl Iterator<Item = &Node> {
        self.children.iter().filter(move |child| child.rule == rule)
    }

    pub fn child(&self, rule: Rule) -> Option<&Node> {
        self.all(rule).next()
    }

    /// The type that a declaration begins with, if it has a valid one.
    pub fn specifier(&self) -> Option<&Node> {
        self.children.iter().find(|child| matches!(child.rule, Rule::type_name | Rule::struct_type))
    }

    /// The node's first byte, which for a bracketed node is its opening bracket.
    pub fn opener(&self) -> Span {
        Span { start: self.span.start, end: self.span.end.min(self.span.start + 1) }
    }

    /// The node's last byte, which for a bracketed node is its closing bracket.
    pub fn closer(&self) -> Span {
        Span { start: self.span.end.saturating_sub(1).max(self.span.start), end: self.span.end }
    }

    /// The one operand that an expression consists of, if it has no operators.
    pub fn sole_operand(&self) -> Option<&Node> {
        match &*self.children {
            [operand] if self.rule == Rule::expression => Some(operand),
            _ => None,
        }
    }
}

/// Parses the cleaned text, an item at a time. Only a file that is beyond a limit gives no tree.
/// `known` gives the item at an offset, if an earlier parse has found it.
pub fn parse(
    context: &mut Context,
    cleaned: &str,
    mut known: impl FnMut(u32) -> Option<Node>,
) -> Option<Node> {
    let mut items = Vec::new();
    let mut rest = &context.tokens[..];
    while let Some(first) = rest.first() {
        match known(first.span.start).map_or_else(|| item(context, cleaned, rest), Ok) {
            Ok(item) => {
                rest = &rest[rest.partition_point(|token| token.span.start < item.span.end).max(1)..];
                items.push(item);
            }
            Err(limit) => {
                let error = match limit {
                    Limit::Depth(offset) => {
                        limits::too_deep(context.next_token(offset).unwrap_or(first.span))
                    }
                    Limit::Length => limits::item_too_long(first.span),
                };
                context.sink.refuse(error);
                return None;
            }
        }
    }
    Some(Node { rule: Rule::program, span: Span::new(0, cleaned.len()), children: items.into() })
}

enum Limit {
    /// Nesting becomes too deep at this offset.
    Depth(u32),
    Length,
}

/// Parses the item that `tokens` begin with.
fn item(context: &Context, cleaned: &str, tokens: &[Lexeme]) -> Result<Node, Limit> {
    let start = tokens.first().map_or(0, |first| first.span.start);
    let one_too_many = tokens.get(limits::MAX_ITEM_TOKENS).map(|token| token.span);
    let end = one_too_many.map_or(cleaned.len(), |span| cleaned.len().min(span.end as usize));
    let text = cleaned.get(start as usize..end).unwrap_or_default();
    // The grammar matches any text, so a failure means that pest has run out of stack.
    let pairs = Grammar::parse(context.entry_rule(), text).map_err(|_| Limit::Depth(start))?;
    let item = copy(context, pairs.tokens(), start, tokens)?;
    if one_too_many.is_some_and(|span| item.span.end > span.start) { Err(Limit::Length) } else { Ok(item) }
}

fn copy<'i>(
    context: &Context,
    events: impl Iterator<Item = pest::Token<'i, Rule>>,
    offset: u32,
    tokens: &[Lexeme],
) -> Result<Node, Limit> {
    let mut finished: Vec<Node> = Vec::new();
    // For each open node, its start and where its children begin in `finished`.
    let mut open: Vec<(u32, usize)> = Vec::new();
    let mut tokens = tokens.iter().peekable();
    let mut last_token_end = offset;
    let in_file = |position: pest::Position| offset + position.pos() as u32;
    for event in events {
        match event {
            pest::Token::Start { rule: Rule::too_deep, pos } => return Err(Limit::Depth(in_file(pos))),
            pest::Token::Start { pos, .. } => open.push((in_file(pos), finished.len())),
            pest::Token::End { rule, pos } => {
                // pest's spans include the white space after a rule that ends in an option or a repetition.
                let end = in_file(pos);
                while let Some(token) = tokens.next_if(|token| token.span.start < end) {
                    last_token_end = token.span.end;
                }
                let (start, first_child) = open.pop().unwrap_or_default();
                let is_whole = context.source.text().is_char_boundary(end as usize);
                let end = if is_whole { end.min(last_token_end) } else { last_token_end };
                let children = finished.drain(first_child..).collect();
                finished.push(Node { rule, span: Span { start, end: end.max(start) }, children });
            }
        }
    }
    finished.pop().ok_or(Limit::Depth(offset))
}
