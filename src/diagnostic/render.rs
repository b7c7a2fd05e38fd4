//! The three formats in which diagnostics are printed.

use serde_json::{Value, json};

use super::{Diagnostic, Label, count, human, printable};
use crate::source::{Position, SourceFile, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// The source with the problem marked, and advice.
    #[default]
    Human,
    /// One line each, as gcc writes them.
    Short,
    /// One JSON object a line.
    Json,
}

/// Everything to print for one file's diagnostics; empty if there are none. JSON is never coloured.
pub fn render(diagnostics: &[Diagnostic], source: &SourceFile, format: Format, color: bool) -> String {
    let mut text = String::new();
    for diagnostic in diagnostics {
        text += &match format {
            Format::Human => human::render(diagnostic, source, color) + "\n",
            Format::Short => short(diagnostic, source, color),
            Format::Json => as_json(diagnostic, source).to_string(),
        };
        text.push('\n');
    }
    for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.omitted_after > 0) {
        let (omitted, severity) = (diagnostic.omitted_after, severity(diagnostic));
        let message = format!("{} not shown", count(omitted, &format!("more {severity}")));
        text += &match format {
            Format::Human => format!("note: {message}"),
            Format::Short => format!("{}: note: {message}", printable(source.name())),
            Format::Json => {
                json!({ "severity": "note", "file": source.name(), "message": message, "omitted": omitted })
                    .to_string()
            }
        };
        text.push('\n');
    }
    if format == Format::Human
        && let Some(first) = diagnostics.iter().find(|diagnostic| diagnostic.is_error)
    {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error);
        let total = count(errors.map(|error| 1 + error.omitted_after).sum(), "error");
        let (name, code) = (printable(source.name()), first.code.id());
        text += &format!("{name} has {total}. For the rule and an example, try `cminus explain {code}`.\n");
    }
    text
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error { "error" } else { "warning" }
}

fn short(diagnostic: &Diagnostic, source: &SourceFile, color: bool) -> String {
    let Position { line, column } = source.position(diagnostic.primary.span.start);
    let (on, off) = match (color, diagnostic.is_error) {
        (false, _) => ("", ""),
        (true, true) => ("\x1B[1;91m", "\x1B[0m"),
        (true, false) => ("\x1B[1;33m", "\x1B[0m"),
    };
    let help = diagnostic.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
    let (name, severity, code) = (printable(source.name()), severity(diagnostic), diagnostic.code.id());
    format!("{name}:{line}:{column}: {on}{severity}{off}: {}{help} [{code}]", diagnostic.message)
}

fn as_json(diagnostic: &Diagnostic, source: &SourceFile) -> Value {
    let located = |span: Span, mut object: Value| {
        let (start, end) = (source.position(span.start), source.position(span.end));
        object["line"] = start.line.into();
        object["column"] = start.column.into();
        object["end_line"] = end.line.into();
        object["end_column"] = end.column.into();
        object
    };
    let label = |label: &Label| located(label.span, json!({ "message": label.text }));
    let edits =
        diagnostic.edits.iter().map(|edit| located(edit.span, json!({ "replacement": edit.replacement })));
    let object = json!({
        "severity": severity(diagnostic),
        "code": diagnostic.code.id(),
        "file": source.name(),
        "message": diagnostic.message,
        "label": Some(&diagnostic.primary.text).filter(|text| !text.is_empty()),
        "related": diagnostic.secondary.iter().map(label).collect::<Vec<_>>(),
        "notes": diagnostic.notes,
        "help": diagnostic.help,
        "edits": edits.collect::<Vec<_>>(),
    });
    located(diagnostic.primary.span, object)
}
