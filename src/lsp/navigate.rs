//! Hover, definitions, references and the outline.

use serde_json::{Value, json};

use super::diagnostics::Manual;
use super::snapshot::Snapshot;
use crate::sema::index::{Entry, Kind, Use};
use crate::source::Span;

/// A name's declaration, or else the explanation of a diagnostic at the cursor.
pub fn hover(snapshot: &Snapshot, cursor: u32, manual: &Manual) -> Option<Value> {
    let (span, text) = match snapshot.name_at(cursor) {
        Some((span, id)) => (span, description(snapshot.index.get(id))),
        None => {
            let diagnostic =
                snapshot.diagnostics.iter().find(|diagnostic| diagnostic.primary.span.touches(cursor))?;
            (diagnostic.primary.span, (manual.explain)(diagnostic.code.id())?)
        }
    };
    Some(json!({ "range": snapshot.range(span), "contents": { "kind": "markdown", "value": text } }))
}

fn description(entry: &Entry) -> String {
    let remark = match entry.kind {
        Kind::Parameter => "A parameter.",
        Kind::Member => "A member.",
        _ => entry.purpose.unwrap_or_default(),
    };
    format!("```c\n{}\n```\n{remark}", entry.declaration)
}

pub fn definition(snapshot: &Snapshot, uri: &str, cursor: u32) -> Option<Value> {
    let (_, id) = snapshot.name_at(cursor)?;
    Some(location(snapshot, uri, snapshot.index.get(id).span?))
}

pub fn references(snapshot: &Snapshot, uri: &str, cursor: u32, wants_declaration: bool) -> Option<Value> {
    let (_, id) = snapshot.name_at(cursor)?;
    let is_wanted = |&span: &Span| wants_declaration || snapshot.index.get(id).span != Some(span);
    Some(snapshot.occurrences(id).filter(is_wanted).map(|span| location(snapshot, uri, span)).collect())
}

fn location(snapshot: &Snapshot, uri: &str, span: Span) -> Value {
    json!({ "uri": uri, "range": snapshot.range(span) })
}

/// The file's own declarations, with the members of its structs and the variables of its functions.
pub fn outline(snapshot: &Snapshot) -> Value {
    let index = &snapshot.index;
    let mut by_place: Vec<_> = index.all().iter().collect();
    by_place.sort_by_key(|entry| entry.span);
    let children = |parent: &Entry, extent: Span| -> Value {
        let first = by_place.partition_point(|entry| entry.span <= parent.span);
        let inside = by_place[first..]
            .iter()
            .take_while(|entry| entry.span.is_some_and(|span| span.end <= extent.end));
        let is_child = |entry: &&&Entry| (entry.kind == Kind::Member) == (parent.kind == Kind::Struct);
        inside.filter(is_child).filter_map(|entry| symbol(snapshot, entry)).collect()
    };
    let mut globals: Vec<_> = [Use::Value, Use::Tag]
        .into_iter()
        .flat_map(|usage| index.in_reach(u32::MAX, usage))
        .map(|id| index.get(id))
        .collect();
    globals.sort_by_key(|entry| entry.span);
    let with_children = |entry: &Entry| {
        let mut symbol = symbol(snapshot, entry)?;
        symbol["children"] = children(entry, entry.extent?);
        Some(symbol)
    };
    globals.into_iter().filter_map(with_children).collect()
}

fn symbol(snapshot: &Snapshot, entry: &Entry) -> Option<Value> {
    let kind = match entry.kind {
        Kind::Member => 8,
        Kind::Function => 12,
        Kind::Variable | Kind::Parameter => 13,
        Kind::Constant => 14,
        Kind::Struct => 23,
    };
    let (name, extent) = (entry.span?, entry.extent?);
    let whole = Span { start: extent.start.min(name.start), end: extent.end.max(name.end) };
    let detail = entry.declaration.lines().next()?.trim_end_matches(" {");
    Some(
        json!({ "name": entry.name, "detail": detail, "kind": kind, "range": snapshot.range(whole), "selectionRange": snapshot.range(name) }),
    )
}
