//! Finds a statement that is indented as if the `if`, `else` or loop above controlled it.

use crate::diagnostic::{Code, Diagnostic, Sink};
use crate::source::{SourceFile, Span};
use crate::syntax::ast::{Stmt, StmtKind};

/// Editors disagree on how wide a tab is, so indentation misleads only if it does so at both widths.
const TAB_WIDTHS: [usize; 2] = [4, 8];

/// Nothing further into its line than this is taken to be indented.
const WIDEST_MARGIN: u32 = 400;

pub fn misleading_indentation(statements: &[Stmt], source: &SourceFile, sink: &mut Sink) {
    // An `else` without its `if`, say, has been reported as the same mistake.
    if statements.iter().any(|statement| matches!(statement.kind, StmtKind::Error(_))) {
        return;
    }
    for pair in statements.windows(2) {
        if !matches!(pair[1].kind, StmtKind::Empty)
            && let Some(warning) = misleading(&pair[0], &pair[1], source)
        {
            sink.push(warning);
        }
    }
}

/// Of the statements that `guard` ends with, blames the innermost that `next` seems to belong to.
fn misleading(guard: &Stmt, next: &Stmt, source: &SourceFile) -> Option<Diagnostic> {
    let (keyword, body) = match &guard.kind {
        StmtKind::If { otherwise: Some(body), .. } => ("else", &**body),
        StmtKind::If { arms, .. } => ("if", &arms.last()?.body),
        StmtKind::While(arm) => ("while", &arm.body),
        StmtKind::For(parts) => ("for", &parts.body),
        StmtKind::ForEach(parts) => ("for", &parts.body),
        _ => return None,
    };
    let has_endif = body.span.end < guard.span.end;
    if has_endif || matches!(body.kind, StmtKind::Block(_) | StmtKind::Empty | StmtKind::Error(_)) {
        return None;
    }
    let inner = misleading(body, next, source);
    if inner.is_some() || !looks_like_part_of_body(guard.span, body.span, next.span, source) {
        return inner;
    }
    let margin = margin(guard.span, source)?;
    let indent = &margin[..margin.len() - margin.trim_start().len()];
    let head_end = source.text()[..body.span.start as usize].trim_end();
    let warning = Diagnostic::new(
        Code::MisleadingIndentation,
        next.span,
        format!("this statement is indented as if the `{keyword}` controlled it"),
    )
    .label(format!("it runs after the whole `{keyword}`"))
    .also(body.span, format!("without braces, the `{keyword}` controls only this"))
    .help("put braces around both statements, or else indent this one less");
    // A brace after a comment might become part of it.
    if !head_end.ends_with(')') && !head_end.ends_with("else")
        || head_end.rsplit(['\n', '\r']).next().is_some_and(|line| line.contains("//"))
    {
        return Some(warning);
    }
    Some(
        warning
            .edit(Span::at(head_end.len() as u32), " {")
            .edit(Span::at(next.span.end), format!("\n{indent}}}")),
    )
}

fn looks_like_part_of_body(guard: Span, body: Span, next: Span, source: &SourceFile) -> bool {
    let (Some(guard_margin), Some(body_margin)) = (margin(guard, source), margin(body, source)) else {
        return false;
    };
    let is_blank = |margin: &str| margin.trim().is_empty();
    let shares_line = source.position(next.start).line == source.position(body.start).line;
    let is_aligned = |tab| {
        margin(next, source)
            .is_some_and(|margin| is_blank(margin) && width(margin, tab) >= width(body_margin, tab))
    };
    is_blank(body_margin)
        && TAB_WIDTHS
            .into_iter()
            .all(|tab| width(body_margin, tab) > width(guard_margin, tab) && (shares_line || is_aligned(tab)))
}

/// What stands before a statement on its line.
fn margin(statement: Span, source: &SourceFile) -> Option<&str> {
    let start = source.line_span(source.position(statement.start).line).start;
    (statement.start - start <= WIDEST_MARGIN).then(|| source.slice(Span { start, end: statement.start }))
}

fn width(margin: &str, tab: usize) -> usize {
    margin
        .chars()
        .fold(0, |column, character| if character == '\t' { (column / tab + 1) * tab } else { column + 1 })
}
