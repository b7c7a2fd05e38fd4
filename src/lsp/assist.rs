//! Help while typing: completion, and the signature of the call at the cursor.

use serde_json::{Value, json};

use super::snapshot::Snapshot;
use crate::dialect::Feature;
use crate::sema::index::{Entry, Kind, Use};
use crate::syntax::LexemeKind;

const KEYWORD: u8 = 14;

const BORROWED_KEYWORDS: [(Feature, &str); 3] =
    [(Feature::ForLoop, "for"), (Feature::Break, "break"), (Feature::Continue, "continue")];

/// Where one of these is a keyword, it is still written as a call: its name, its parameter and its purpose.
const CALL_LIKE_KEYWORDS: [(&str, &str, &str); 4] = [
    ("write", "value", "Prints a value or a string, and a newline."),
    ("print", "value", "Prints a value or a string, without a newline."),
    ("read", "variable", "Reads a value."),
    ("readfile", "name", "Reads a file into a `char` array, or makes later reads take from it."),
];

pub fn completion(snapshot: &Snapshot, cursor: u32) -> Value {
    let (index, rules) = (&snapshot.index, snapshot.rules());
    let before = snapshot.word_at(cursor).unwrap_or_else(|| snapshot.tokens_before(cursor));
    let previous = before.checked_sub(1);
    if is_in_prose(snapshot, cursor) {
        return json!([]);
    }
    // A block that is not yet closed ends with its last token, which may be before the cursor.
    let place = previous
        .filter(|&token| snapshot.text(token) != "}")
        .map_or(cursor, |token| snapshot.tokens[token].span.start);
    let (ids, keywords) = match previous.map(|token| (snapshot.text(token), snapshot.meanings()[token])) {
        Some((".", owner)) => {
            (owner.map(|owner| index.members(index.get(owner)).to_vec()).unwrap_or_default(), Vec::new())
        }
        Some(("struct", _)) if rules.is_reserved("struct") => (index.in_reach(place, Use::Tag), Vec::new()),
        _ => {
            let borrowed = BORROWED_KEYWORDS
                .iter()
                .filter(|&&(feature, word)| rules.has(feature) && !rules.is_reserved(word));
            (
                index.in_reach(place, Use::Value),
                rules.reserved_words().chain(borrowed.map(|&(_, word)| word)).collect(),
            )
        }
    };
    let names = ids.into_iter().map(|id| item(index.get(id)));
    let items = names.chain(keywords.into_iter().map(|word| json!({ "label": word, "kind": KEYWORD })));
    let ranked = |(rank, mut item): (usize, Value)| {
        item["sortText"] = format!("{rank:07}").into();
        item
    };
    items.enumerate().map(ranked).collect()
}

fn is_in_prose(snapshot: &Snapshot, cursor: u32) -> bool {
    let quoted = snapshot.tokens.iter().filter(|token| token.kind == LexemeKind::Quoted);
    snapshot.comments.iter().chain(quoted).any(|prose| {
        let is_open_ended =
            prose.kind == LexemeKind::Comment && !snapshot.source.slice(prose.span).ends_with("*/");
        prose.span.start < cursor && cursor < prose.span.end + u32::from(is_open_ended)
    })
}

fn item(entry: &Entry) -> Value {
    let kind = match entry.kind {
        Kind::Function => 3,
        Kind::Member => 5,
        Kind::Variable | Kind::Parameter => 6,
        Kind::Constant => 21,
        Kind::Struct => 22,
    };
    json!({ "label": entry.name, "kind": kind, "detail": entry.declaration, "documentation": markdown(entry.purpose) })
}

fn markdown(text: Option<&str>) -> Value {
    json!({ "kind": "markdown", "value": text.unwrap_or_default() })
}

/// Walks back to the innermost open `(` that follows a function's name.
pub fn signature_help(snapshot: &Snapshot, cursor: u32) -> Option<Value> {
    let (mut depth, mut commas) = (0_usize, 0_usize);
    for token in (0..snapshot.tokens_before(cursor)).rev() {
        match snapshot.text(token) {
            ";" | "{" | "}" => break,
            ")" | "]" => depth += 1,
            "(" | "[" if depth > 0 => depth -= 1,
            "," if depth == 0 => commas += 1,
            opener @ ("(" | "[") => {
                if let Some(signature) =
                    token.checked_sub(1).filter(|_| opener == "(").and_then(|name| signature(snapshot, name))
                {
                    let last = signature["parameters"].as_array()?.len().saturating_sub(1);
                    let takes_more = signature["label"].as_str()?.ends_with(", ...)");
                    let active = if takes_more { commas.min(last) } else { commas };
                    return Some(
                        json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": active }),
                    );
                }
                commas = 0;
            }
            _ => {}
        }
    }
    None
}

fn signature(snapshot: &Snapshot, name: usize) -> Option<Value> {
    let (word, rules) = (snapshot.text(name), snapshot.rules());
    let described = |label: &str, parameters: &[&str], purpose| {
        let parameters: Value = parameters.iter().map(|parameter| json!({ "label": parameter })).collect();
        json!({ "label": label, "parameters": parameters, "documentation": markdown(purpose) })
    };
    if rules.is_reserved(word) {
        let &(_, parameter, purpose) = CALL_LIKE_KEYWORDS.iter().find(|(keyword, ..)| *keyword == word)?;
        let parameters =
            if rules.how_to_read.contains(&format!("{word}()")) { vec![] } else { vec![parameter] };
        return Some(described(&format!("{word}({})", parameters.concat()), &parameters, Some(purpose)));
    }
    let entry = snapshot.index.get(snapshot.meanings()[name]?);
    let parameters: Vec<_> = entry.parameters.iter().map(String::as_str).collect();
    (entry.kind == Kind::Function).then(|| described(&entry.declaration, &parameters, entry.purpose))
}
