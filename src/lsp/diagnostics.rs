//! Errors and warnings, their fixes, and the manual's pages behind their codes.

use std::cell::OnceCell;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::document::uri_of;
use super::position::{Position, Range};
use super::snapshot::Snapshot;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

const ERROR: u8 = 1;
const WARNING: u8 = 2;
const UNNECESSARY: u8 = 1;

/// An editor opens a code's link, so each page is written to a file that lasts as long as the session.
pub struct Manual<'a> {
    pub explain: &'a dyn Fn(&str) -> Option<String>,
    folder: OnceCell<Option<TempDir>>,
}

impl<'a> Manual<'a> {
    pub fn new(explain: &'a dyn Fn(&str) -> Option<String>) -> Self {
        Manual { explain, folder: OnceCell::new() }
    }

    fn link(&self, code: Code) -> Option<String> {
        let folder = self.folder.get_or_init(|| TempDir::with_prefix("cminus-manual-").ok()).as_ref()?;
        let page = folder.path().join(format!("{}.md", code.id()));
        if !page.exists() {
            std::fs::write(&page, (self.explain)(code.id())?).ok()?;
        }
        Some(uri_of(page))
    }
}

pub fn all(snapshot: &Snapshot, uri: &str, manual: &Manual) -> Value {
    snapshot.diagnostics.iter().map(|diagnostic| one(snapshot, uri, diagnostic, manual)).collect()
}

pub fn of_whole_file(message: &str) -> Value {
    let range = Range { start: Position::default(), end: Position::default() };
    json!([{ "range": range, "severity": ERROR, "source": "cminus", "message": message }])
}

fn one(snapshot: &Snapshot, uri: &str, diagnostic: &Diagnostic, manual: &Manual) -> Value {
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(Some(diagnostic.primary.text.clone()).filter(|label| !label.is_empty()));
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    if diagnostic.omitted_after > 0 {
        lines.push(format!("note: {} more after this are not shown", diagnostic.omitted_after));
    }
    let related = diagnostic.secondary.iter().map(|label| json!({ "location": { "uri": uri, "range": snapshot.range(label.span) }, "message": label.text }));
    let mut object = json!({
        "range": snapshot.range(diagnostic.primary.span),
        "severity": if diagnostic.is_error { ERROR } else { WARNING },
        "code": diagnostic.code.id(),
        "source": "cminus",
        "message": lines.join("\n"),
        "relatedInformation": related.collect::<Value>(),
    });
    if let Some(link) = manual.link(diagnostic.code) {
        object["codeDescription"] = json!({ "href": link });
    }
    if matches!(diagnostic.code, Code::UnusedVariable | Code::UnusedFunction | Code::Unreachable) {
        object["tags"] = json!([UNNECESSARY]);
    }
    object
}

/// The fixes for the lines of a selection: a missing `;` is too small a place to aim at.
pub fn fixes(snapshot: &Snapshot, uri: &str, selection: Span, manual: &Manual) -> Value {
    let wanted = snapshot.range(selection);
    let is_near = |diagnostic: &&Diagnostic| {
        let range = snapshot.range(diagnostic.primary.span);
        range.start.line <= wanted.end.line && wanted.start.line <= range.end.line
    };
    let fix = |diagnostic: &Diagnostic| {
        let help = diagnostic.help.as_ref().filter(|_| !diagnostic.edits.is_empty())?;
        let edits = diagnostic.edits.iter().map(|edit| {
            let text = if snapshot.source.text().contains("\r\n") {
                edit.replacement.replace("\r\n", "\n").replace('\n', "\r\n")
            } else {
                edit.replacement.clone()
            };
            json!({ "range": snapshot.range(edit.span), "newText": text })
        });
        Some(json!({
            "title": format!("{}: {help}", diagnostic.message),
            "kind": "quickfix",
            "diagnostics": [one(snapshot, uri, diagnostic, manual)],
            "edit": { "changes": { uri: edits.collect::<Value>() } },
        }))
    };
    snapshot.diagnostics.iter().filter(is_near).filter_map(fix).collect()
}
