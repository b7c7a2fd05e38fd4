//! Splits any text into tokens, weighs it and indents it.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    Literal,
    Symbol,
    Comment,
}

pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub bytes: Range<usize>,
}

pub fn scan(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (vec![], text.trim_start());
    while let Some(first) = rest.chars().next() {
        let run = |dot: bool| rest.find(|c: char| !(c.is_alphanumeric() || c == '_' || dot && c == '.'));
        let (kind, length) = match first {
            '/' if rest.starts_with("/*") => (Kind::Comment, rest[2..].find("*/").map(|end| end + 4)),
            '/' if rest.starts_with("//") => (Kind::Comment, rest.find(['\n', '\r'])),
            '"' | '\'' => (Kind::Literal, Some(quoted_length(rest, first))),
            '0'..='9' => (Kind::Literal, run(true)),
            _ if first.is_alphabetic() || first == '_' => (Kind::Word, run(false)),
            _ if ["<=", ">=", "==", "!=", "&&", "||"].iter().any(|pair| rest.starts_with(pair)) => {
                (Kind::Symbol, Some(2))
            }
            _ => (Kind::Symbol, Some(first.len_utf8())),
        };
        let (start, length) = (text.len() - rest.len(), length.unwrap_or(rest.len()));
        tokens.push(Token { kind, text: &rest[..length], bytes: start..start + length });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// A quote that is not closed on its line stands alone.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (at, character) in text.char_indices().skip(1).take_while(|&(_, character)| character != '\n') {
        if character == quote && !is_escaped {
            return at + 1;
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    1
}

/// What each step of shrinking must lower. A number is simpler than a name, and printing than storing.
pub fn weight(text: &str) -> usize {
    let tokens = scan(text);
    let weigh = |token: &Token| match (token.kind, token.text) {
        (Kind::Literal, "0") => 1,
        (Kind::Literal, text) => 1 + text.len().min(10),
        (Kind::Word, _) => 7,
        (_, "=" | "{") => 10,
        _ => 2,
    };
    tokens.iter().map(weigh).sum()
}

/// Indents each line by its braces, and drops the blank ones.
pub fn indented(text: &str) -> String {
    let (mut result, mut depth, mut bare_heads) = (String::new(), 0_usize, 0);
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let level = match line.chars().next() {
            Some('{') => depth,
            Some('}') => depth.saturating_sub(1),
            _ => depth + bare_heads,
        };
        result += &format!("{}{line}\n", "    ".repeat(level));
        let count = |brace| scan(line).iter().filter(|token| token.text == brace).count();
        depth = (depth + count("{")).saturating_sub(count("}"));
        bare_heads = if line.ends_with(')') || line.ends_with("else") { bare_heads + 1 } else { 0 };
    }
    result
}
