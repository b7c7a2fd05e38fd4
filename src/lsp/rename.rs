//! Renames a declaration and its uses, unless that would change what the program means.

use serde_json::{Value, json};

use super::snapshot::Snapshot;
use crate::driver::front::Language;
use crate::sema::index::EntryId;
use crate::source::{SourceFile, Span};
use crate::syntax::Memory;

pub fn prepare(snapshot: &Snapshot, cursor: u32) -> Result<Value, String> {
    renamable(snapshot, cursor).map(|(span, _)| json!(snapshot.range(span)))
}

fn renamable(snapshot: &Snapshot, cursor: u32) -> Result<(Span, EntryId), String> {
    let (span, id) = snapshot.name_at(cursor).ok_or("there is no declared name here")?;
    match snapshot.index.get(id).span {
        Some(_) => Ok((span, id)),
        None => Err(format!("`{}` is built in", snapshot.source.slice(span))),
    }
}

pub fn rename(
    snapshot: &Snapshot,
    language: Language,
    uri: &str,
    cursor: u32,
    name: &str,
) -> Result<Value, String> {
    let (_, id) = renamable(snapshot, cursor)?;
    let is_word = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if !is_word {
        return Err("a name has only letters, digits and `_`, and does not begin with a digit".to_owned());
    }
    if snapshot.rules().is_reserved(name) {
        return Err(format!("`{name}` is a keyword of {}", snapshot.rules().title));
    }
    let places: Vec<_> = snapshot.occurrences(id).collect();
    let renamed = Snapshot::new(with_name(&snapshot.source, &places, name), language, &mut Memory::default());
    if renamed.dialect != snapshot.dialect || renamed.meanings() != snapshot.meanings() {
        return Err(format!("`{name}` already means something where this name is used"));
    }
    let errors =
        |snapshot: &Snapshot| snapshot.diagnostics.iter().filter(|diagnostic| diagnostic.is_error).count();
    if errors(&renamed) > errors(snapshot) {
        return Err(format!("calling it `{name}` would be an error"));
    }
    let edits: Value =
        places.into_iter().map(|span| json!({ "range": snapshot.range(span), "newText": name })).collect();
    Ok(json!({ "changes": { uri: edits } }))
}

fn with_name(source: &SourceFile, places: &[Span], name: &str) -> SourceFile {
    let (mut text, mut copied) = (String::new(), 0);
    for place in places {
        text += &source.text()[copied..place.start as usize];
        text += name;
        copied = place.end as usize;
    }
    SourceFile::from_text(source.name(), &(text + &source.text()[copied..]))
}
