//! The parse tree: the rules of `grammar.pest` that matched, with every token as a leaf.

use super::outline::Outline;
use crate::diagnostic::Sink;
use crate::dialect::Dialect;
use crate::source::{SourceFile, Span};
use crate::syntax::context::Context;
use crate::syntax::tree::Node;

pub fn parse_tree(source: &SourceFile, dialect: Dialect, strict: bool, sink: &mut Sink) -> Option<String> {
    let mut context = Context::new(source, dialect, strict, sink);
    let root = crate::syntax::parse_tree(&mut context)?;
    // Some syntax errors are only found in building the AST.
    crate::syntax::build::program(&mut context, &root);
    let items = root.children.iter().map(|item| outline(&context, item));
    (!context.sink.has_errors()).then(|| Outline::draw("program", items))
}

fn outline(context: &Context, node: &Node) -> Outline {
    let (rule, text) = (format!("{:?}", node.rule), context.text(node.span));
    if node.children.is_empty() && text.is_empty() {
        return Outline::leaf(format!("{rule} (empty)"));
    }
    if rule.starts_with(char::is_uppercase) {
        return token(text);
    }
    if node.children.is_empty() && tokens(context, node.span).count() == 1 {
        return Outline::leaf(format!("{rule} `{text}`"));
    }
    let mut parts = Vec::new();
    let mut start = node.span.start;
    for child in &node.children {
        parts.extend(tokens(context, Span { start, end: child.span.start }));
        parts.push(outline(context, child));
        start = child.span.end;
    }
    parts.extend(tokens(context, Span { start, end: node.span.end }));
    Outline::new(rule, parts)
}

fn token(text: &str) -> Outline {
    Outline::leaf(format!("`{text}`"))
}

fn tokens(context: &Context, span: Span) -> impl Iterator<Item = Outline> {
    let first = context.tokens.partition_point(|token| token.span.end <= span.start);
    let within = context.tokens[first..]
        .iter()
        .take_while(move |token| span.start < span.end && token.span.start < span.end);
    within.map(|found| token(context.text(found.span)))
}
