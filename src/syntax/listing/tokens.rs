//! The tokens of a file, one a line. The file need not parse, and invalid input is skipped with a warning.

use std::fmt::Write;

use crate::diagnostic::{Code, Diagnostic, Sink, printable};
use crate::dialect::{Dialect, Feature, Rules, Type};
use crate::source::{SourceFile, Span};
use crate::syntax::characters::{describe, plain_spelling};
use crate::syntax::grammar::Rule;
use crate::syntax::limits::{MAX_TOKENS, too_many_tokens};
use crate::syntax::numeral::{self, Numeral};
use crate::syntax::scan::{Scanner, Token};

const BOOK_SYMBOLS: [(&str, &str); 19] = [
    ("+", "PLUS"),
    ("-", "MINUS"),
    ("*", "MULT"),
    ("/", "DIV"),
    ("<", "LT"),
    ("<=", "LEQ"),
    (">", "GT"),
    (">=", "GEQ"),
    ("==", "EQ"),
    ("!=", "NEQ"),
    ("=", "EQUALS"),
    (";", "SEM_COL"),
    (",", "COMMA"),
    ("(", "O_PAREN"),
    (")", "C_PAREN"),
    ("[", "O_BRACKET"),
    ("]", "C_BRACKET"),
    ("{", "O_BRACE"),
    ("}", "C_BRACE"),
];
const OTHER_SYMBOLS: [(&str, &str); 6] =
    [("%", "MOD"), ("&&", "AND"), ("||", "OR"), ("!", "NOT"), (":", "COLON"), (".", "DOT")];

pub fn tokens(source: &SourceFile, dialect: Dialect, strict: bool, sink: &mut Sink) -> Option<String> {
    let rules = dialect.rules();
    // The book's tokens are those of a dialect without its extensions, if its names are only letters.
    let book_only = strict && !rules.is_native(Feature::DigitInName);
    let scanner =
        if book_only { Scanner::of_the_book(source.text(), 0) } else { Scanner::new(source.text(), rules) };
    let mut lister = Lister { source, rules, book_only, sink, text: String::new(), count: 0 };
    for token in scanner {
        lister.list(token)?;
    }
    Some(lister.text)
}

struct Lister<'a> {
    source: &'a SourceFile,
    rules: &'static Rules,
    book_only: bool,
    sink: &'a mut Sink,
    text: String,
    count: usize,
}

impl Lister<'_> {
    /// Fails when there are too many tokens.
    fn list(&mut self, token: Token) -> Option<()> {
        self.count += 1;
        if self.count > MAX_TOKENS {
            self.sink.refuse(too_many_tokens(token.span));
            return None;
        }
        let Token { text, span, .. } = token;
        let has = |ty| self.rules.types.contains(&ty);
        let is_quoted = matches!(token.rule, Rule::escaped_text | Rule::raw_text)
            && (has(Type::Char) || self.rules.has_strings() && text.starts_with('"'));
        let full_number =
            (self.rules.full_numbers && token.rule == Rule::number).then(|| numeral::read(text)).flatten();
        match token.rule {
            Rule::block_comment | Rule::line_comment | Rule::odd_space => {}
            Rule::unclosed_comment => {
                let opener = Span { start: span.start, end: span.start + 2 };
                self.sink.push(
                    Diagnostic::new(Code::SkippedInput, opener, "this comment is never closed")
                        .help("end it with `*/`"),
                );
            }
            Rule::word | Rule::letters if self.rules.is_reserved(text) => {
                self.write(span, &text.to_uppercase(), None)
            }
            Rule::word | Rule::letters if text.is_ascii() => self.write(span, "ID", Some(text)),
            Rule::number if matches!(full_number, Some(Numeral::Float(_))) => {
                self.write(span, "FLOAT_NUM", Some(text))
            }
            Rule::number if full_number.is_some() => self.write(span, "NUM", Some(text)),
            Rule::number | Rule::digits if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                self.write(span, "NUM", Some(text))
            }
            Rule::number | Rule::decimal
                if has(Type::Float) && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') =>
            {
                self.write(span, "FLOAT_NUM", Some(text));
            }
            Rule::decimal => {
                let (whole, fraction) = text.split_once('.')?;
                let point = span.range().start + whole.len();
                self.split(whole, span.start)?;
                self.skip(".", Span::new(point, point + 1));
                self.split(fraction, point as u32 + 1)?;
            }
            _ if is_quoted => {
                let inner = &text[1..text.len() - 1];
                let is_character =
                    text.starts_with('\'') && (self.rules.escapes || self.source.encode(inner).len() == 1);
                self.write(span, if is_character { "CHARACTER" } else { "STRING" }, Some(inner));
            }
            _ => match self.symbol_name(text) {
                Some(name) => self.write(span, name, None),
                None if token.rule == Rule::invalid => self.skip(text, span),
                None => self.split(text, span.start)?,
            },
        }
        Some(())
    }

    /// Lists text that is one token of C, but not of this dialect, as the simpler tokens in it.
    fn split(&mut self, text: &str, offset: u32) -> Option<()> {
        Scanner::of_the_book(text, offset).try_for_each(|part| self.list(part))
    }

    fn symbol_name(&self, text: &str) -> Option<&'static str> {
        let others =
            OTHER_SYMBOLS.iter().filter(|(symbol, _)| !self.book_only && self.rules.symbols.contains(symbol));
        BOOK_SYMBOLS.iter().chain(others).find(|(symbol, _)| *symbol == text).map(|&(_, name)| name)
    }

    fn write(&mut self, span: Span, name: &str, lexeme: Option<&str>) {
        let line = self.source.position(span.start).line;
        let _ = match lexeme {
            Some(lexeme) => writeln!(self.text, "{line}: {name} \"{}\"", printable(lexeme)),
            None => writeln!(self.text, "{line}: {name}"),
        };
    }

    fn skip(&mut self, text: &str, span: Span) {
        let what = describe(text.chars().next().unwrap_or_default());
        let warning =
            Diagnostic::new(Code::SkippedInput, span, format!("{what} begins no token, and is skipped"));
        self.sink.push(match plain_spelling(text) {
            Some(plain) => warning.help(format!("type `{plain}` instead")).edit(span, plain),
            None => warning,
        });
    }
}
