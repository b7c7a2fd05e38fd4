//! Explains syntax errors in lists of initial values.

use super::{found, gap_before, mismatch, report};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::context::{Context, Health};
use crate::syntax::tree::Node;

pub fn separator(context: &mut Context, node: &Node) {
    let offset = node.span.start;
    let error = mismatch(context, Code::UnexpectedToken, offset, "`,` or `}` after a value");
    report(context, node, error.help("separate values with `,`").edit(gap_before(context, offset), ","));
}

pub fn end(context: &mut Context, node: &Node, list: &Node) {
    let offset = node.span.start;
    let gap = gap_before(context, offset);
    if !context.is_sound(list.opener().to(gap)) {
        return context.mark(list.span, Health::Spoiled);
    }
    let error = if node.span.start < node.span.end {
        mismatch(context, Code::UnexpectedToken, offset, "`,` or `}` after a value")
    } else {
        Diagnostic::new(
            Code::UnclosedDelimiter,
            gap,
            format!("expected `}}`, found {}", found(context, offset)),
        )
        .also(list.opener(), "this `{` is never closed")
        .help("add the `}`")
        .edit(gap, "}")
    };
    report(context, node, error);
}

pub fn extra_end(context: &mut Context, node: &Node) {
    let error = Diagnostic::new(Code::UnopenedDelimiter, node.opener(), "this `}` closes nothing").also(
        context.previous_token(node.span.start).unwrap_or(node.span),
        "the list has already ended here",
    );
    report(context, node, error.help("remove it").edit(node.span, ""));
}
