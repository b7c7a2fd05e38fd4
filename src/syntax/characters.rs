//! Explains characters and tokens that no program may hold.

use super::grammar::Rule;
use super::scan::Token;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// The error for a token that no program may hold.
pub fn explain(token: Token, title: &str) -> Diagnostic {
    let first = token.text.chars().next().unwrap_or_default();
    let leading = |length: usize| Span::new(token.span.range().start, token.span.range().start + length);
    match token.rule {
        Rule::unclosed_comment => {
            Diagnostic::new(Code::UnclosedComment, leading(2), "this comment is never closed")
                .label("everything from here to the end of the file is a comment")
                .help("end it with `*/`")
        }
        Rule::comment_end => {
            Diagnostic::new(Code::UnopenedDelimiter, token.span, "this `*/` closes no comment")
                .label("no comment is open here")
        }
        Rule::unclosed_text => Diagnostic::new(Code::UnclosedText, leading(1), "this quote is never closed")
            .label(format!("no matching `{first}` follows on this line")),
        Rule::directive => {
            let help = match token.text[1..].trim_start() {
                line if line.starts_with("include") => "remove this line: input and output are built in",
                line if line.starts_with("define") => {
                    "write the value out where it is used, or keep it in a variable"
                }
                _ => "remove this line",
            };
            Diagnostic::new(Code::Preprocessor, token.span, format!("{title} has no preprocessor")).help(help)
        }
        Rule::typeset_text => {
            let plain = if first < '\u{201C}' { "'" } else { "\"" };
            let quotes =
                token.text.char_indices().filter(|(_, quote)| ('\u{2018}'..='\u{201F}').contains(quote));
            quotes.fold(typeset(leading(first.len_utf8()), first, plain), |error, (at, quote)| {
                let start = token.span.range().start + at;
                error.edit(Span::new(start, start + quote.len_utf8()), plain)
            })
        }
        _ => match plain_spelling(token.text) {
            Some(plain) => typeset(token.span, first, &plain).edit(token.span, plain),
            None => Diagnostic::new(
                Code::InvalidCharacter,
                token.span,
                format!("{} has no meaning in {title}", describe(first)),
            )
            .help(if first == '#' {
                "remove it; a comment is written `/* ... */`"
            } else {
                "remove it"
            }),
        },
    }
}

fn typeset(span: Span, found: char, plain: &str) -> Diagnostic {
    Diagnostic::new(Code::TypesetCharacter, span, format!("{} only looks like `{plain}`", describe(found)))
        .note("such characters come from PDFs, word processors and input methods")
        .help(format!("type `{plain}` instead"))
}

/// A character as a message names it.
pub fn describe(character: char) -> String {
    let code = u32::from(character);
    match character {
        '`' => "a backquote".to_owned(),
        _ if character.is_ascii_graphic() => format!("`{character}`"),
        _ if character.escape_debug().len() > 1 => format!("the invisible character U+{code:04X}"),
        _ => format!("`{character}` (U+{code:04X})"),
    }
}

/// The symbol that a typeset character stands for. It is never longer in bytes.
pub fn plain_spelling(text: &str) -> Option<String> {
    let plain = match text.chars().next()? {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{AD}' => "-",
        '×' | '∗' | '⋅' | '·' => "*",
        '÷' | '∕' | '⁄' => "/",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "!=",
        '【' => "[",
        '】' => "]",
        wide @ '！'..='～' => {
            let narrow = char::from_u32(u32::from(wide) - 0xFEE0)?;
            return "!%()*+,-/:;<=>[]{}".contains(narrow).then(|| narrow.to_string());
        }
        _ => return None,
    };
    Some(plain.to_owned())
}
