//! Semantic tokens: what each word and literal is, for the editor to colour.

use serde_json::{Value, json};

use super::position::{Position, Range};
use super::snapshot::Snapshot;
use crate::sema::index::Kind;
use crate::source::Span;
use crate::syntax::LexemeKind;

/// In the order of [`legend`].
#[derive(Clone, Copy)]
enum Class {
    Keyword,
    Type,
    Function,
    Variable,
    Parameter,
    Struct,
    Property,
    Number,
    String,
    Comment,
}

const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 2;
const BUILT_IN: u32 = 4;

pub fn legend() -> Value {
    let types = [
        "keyword",
        "type",
        "function",
        "variable",
        "parameter",
        "struct",
        "property",
        "number",
        "string",
        "comment",
    ];
    json!({ "tokenTypes": types, "tokenModifiers": ["declaration", "readonly", "defaultLibrary"] })
}

struct Coloured {
    span: Span,
    class: Class,
    modifiers: u32,
}

pub fn all(snapshot: &Snapshot) -> Value {
    let comments = snapshot.comments.iter().map(|comment| Coloured {
        span: comment.span,
        class: Class::Comment,
        modifiers: 0,
    });
    let mut coloured: Vec<_> =
        (0..snapshot.tokens.len()).filter_map(|token| colour(snapshot, token)).chain(comments).collect();
    coloured.sort_by_key(|token| token.span);
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for Coloured { span, class, modifiers } in coloured {
        for Range { start, end } in lines_of(snapshot, span) {
            let margin = if start.line == previous.line { previous.character } else { 0 };
            data.extend([
                start.line - previous.line,
                start.character - margin,
                end.character - start.character,
                class as u32,
                modifiers,
            ]);
            previous = start;
        }
    }
    json!({ "data": data })
}

/// Not every editor takes a token of several lines.
fn lines_of(snapshot: &Snapshot, span: Span) -> impl Iterator<Item = Range> {
    let lines = snapshot.source.slice(span).split(['\n', '\r']).scan(span.start as usize, |start, line| {
        let piece = Span::new(*start, *start + line.len());
        *start += line.len() + 1;
        Some(piece)
    });
    lines.filter(|piece| piece.start < piece.end).map(|piece| snapshot.range(piece))
}

fn colour(snapshot: &Snapshot, token: usize) -> Option<Coloured> {
    let (span, word, rules) = (snapshot.tokens[token].span, snapshot.text(token), snapshot.rules());
    let plain = |class| Some(Coloured { span, class, modifiers: 0 });
    let id = match (snapshot.tokens[token].kind, snapshot.meanings()[token]) {
        (LexemeKind::Word, Some(id)) => id,
        (LexemeKind::Word, None) if word != "struct" && rules.type_named(word).is_some() => {
            return plain(Class::Type);
        }
        (LexemeKind::Word, None)
            if rules.is_reserved(word) || matches!(word, "for" | "break" | "continue") =>
        {
            return plain(Class::Keyword);
        }
        (LexemeKind::Number, _) => return plain(Class::Number),
        (LexemeKind::Quoted, _) => return plain(Class::String),
        _ => return None,
    };
    let entry = snapshot.index.get(id);
    let (class, constancy) = match entry.kind {
        Kind::Function => (Class::Function, 0),
        Kind::Variable => (Class::Variable, 0),
        Kind::Constant => (Class::Variable, READ_ONLY),
        Kind::Parameter => (Class::Parameter, 0),
        Kind::Struct => (Class::Struct, 0),
        Kind::Member => (Class::Property, 0),
    };
    let origin = entry.span.map_or(BUILT_IN, |declaration| if declaration == span { DECLARATION } else { 0 });
    Some(Coloured { span, class, modifiers: constancy | origin })
}
