//! The parse tree: pest's result, copied into nodes whose spans cover exactly their tokens.

use pest::Parser;

use super::context::Context;
use super::grammar::{Grammar, Rule, entry_rule};
use crate::diagnostic::{Code, Diagnostic};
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

/// Parses the cleaned text. Only nesting beyond the limit gives no tree.
pub fn parse(context: &mut Context, cleaned: &str) -> Option<Node> {
    let tree = match Grammar::parse(entry_rule(context.dialect), cleaned) {
        Ok(pairs) => copy(context, pairs.tokens()),
        // The grammar matches any text, so pest has run out of stack.
        Err(_) => Err(0),
    };
    tree.map_err(|offset| {
        context.sink.refuse(too_deep(context.next_token(offset).unwrap_or(Span::at(offset))))
    })
    .ok()
}

/// Fails with the offset at which nesting became too deep.
fn copy<'i>(context: &Context, events: impl Iterator<Item = pest::Token<'i, Rule>>) -> Result<Node, u32> {
    let mut finished: Vec<Node> = Vec::new();
    // For each open node, its start and where its children begin in `finished`.
    let mut open: Vec<(u32, usize)> = Vec::new();
    let mut tokens = context.tokens.iter().peekable();
    let mut last_token_end = 0;
    for event in events {
        match event {
            pest::Token::Start { rule: Rule::too_deep, pos } => return Err(pos.pos() as u32),
            pest::Token::Start { pos, .. } => open.push((pos.pos() as u32, finished.len())),
            pest::Token::End { rule, pos } => {
                // pest's spans include the white space after a rule that ends in an option or a repetition.
                let end = pos.pos() as u32;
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
    finished.pop().ok_or(0)
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Code::TooDeep, span, "the program nests more than 1,000 levels deep")
        .label("the limit is passed here")
        .help("move the inner part into a function, or keep partial results in variables")
}
