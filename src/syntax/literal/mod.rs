//! The values of numbers, characters and strings.

mod number;
mod quoted;

use super::ast::ExprKind;
use super::context::Context;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

type Literal = Result<ExprKind<'static>, Box<Diagnostic>>;

/// The number at `span`, after a minus sign if `negative`.
pub fn number(context: &mut Context, span: Span, negative: bool) -> ExprKind<'static> {
    let value = number::value(context, span, negative);
    or_report(context, span, value)
}

/// The character or string at `span`.
pub fn quoted(context: &mut Context, span: Span) -> ExprKind<'static> {
    let value = quoted::text(context, span);
    or_report(context, span, value)
}

fn or_report(context: &mut Context, span: Span, literal: Literal) -> ExprKind<'static> {
    literal.unwrap_or_else(|error| {
        // A line of strings or of fractions has one mistake, however many it holds.
        if error.code() == Code::AbsentType {
            context.error(span, *error)
        } else {
            context.slip(span, *error)
        }
        ExprKind::Error
    })
}
