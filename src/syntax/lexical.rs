//! Reads a file's tokens, reports the lexical errors, and cleans them out of the parser's way.

use std::collections::HashSet;

use super::characters::{describe, explain, plain_spelling};
use super::context::{Context, Health, Lexeme};
use super::grammar::Rule;
use super::limits::{MAX_TOKENS, too_many_tokens};
use super::scan::Token;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Feature;
use crate::source::Span;

/// Fills `context.tokens`, and gives the text to parse: the source with whatever is invalid blanked out,
/// so that every offset stays the same.
pub fn read_tokens<'s>(
    context: &mut Context<'s, '_>,
    tokens: impl Iterator<Item = Token<'s>>,
) -> Option<String> {
    let text = context.source.text();
    if let Some(refusal) = not_text(text) {
        context.sink.push(refusal);
        return None;
    }
    let mut reader = Reader {
        context,
        cleaned: String::with_capacity(text.len()),
        names: HashSet::new(),
        previous_end: 0,
        clause_is_open: false,
        last_comment: None,
    };
    for (index, token) in tokens.enumerate() {
        if index == MAX_TOKENS {
            reader.context.sink.refuse(too_many_tokens(token.span));
            return None;
        }
        reader.read(token);
    }
    Some(reader.cleaned)
}

/// Recognises the files that are most often given in place of a program.
fn not_text(text: &str) -> Option<Diagnostic> {
    let kind =
        [("\x7FELF", "compiled code"), ("%PDF-", "a PDF document"), ("{\\rtf", "a rich text document")]
            .into_iter()
            .chain([("PK\x03\x04", "an archive or a word processor's document")])
            .find_map(|(magic, kind)| text.starts_with(magic).then_some(kind))?;
    let message = format!("this file is {kind}, not the text of a program");
    Some(
        Diagnostic::new(Code::NotText, Span::at(0), message)
            .help("give the source file, saved as plain text"),
    )
}

struct Reader<'c, 's, 'd> {
    context: &'c mut Context<'s, 'd>,
    cleaned: String,
    /// Unusual names, which are reported only where they first stand.
    names: HashSet<&'s str>,
    previous_end: usize,
    clause_is_open: bool,
    last_comment: Option<Token<'s>>,
}

impl<'s> Reader<'_, 's, '_> {
    fn read(&mut self, token: Token<'s>) {
        let gap = &self.context.source.text()[self.previous_end..token.span.start as usize];
        self.previous_end = token.span.end as usize;
        self.clause_is_open &= !gap.contains('\n');
        self.blank_out(token.span.start as usize);
        match token.rule {
            Rule::block_comment => self.last_comment = Some(token),
            Rule::line_comment => self.feature(
                Feature::LineComment,
                Span::new(token.span.range().start, token.span.range().start + 2),
            ),
            Rule::odd_space => {
                self.clause_is_open &= token.text != "\r";
                if self.names.insert(token.text) {
                    self.feature(Feature::OddSpace, token.span);
                }
            }
            Rule::word => {
                let is_slip = self.is_return_without_space(token);
                self.note_keyword(token);
                self.keep(token, token.text);
                if !is_slip {
                    self.check_name(token);
                }
            }
            Rule::number | Rule::symbol | Rule::escaped_text | Rule::raw_text => self.keep(token, token.text),
            _ => self.reject(token),
        }
    }

    fn blank_out(&mut self, up_to: usize) {
        self.cleaned.extend(std::iter::repeat_n(' ', up_to - self.cleaned.len()));
    }

    fn clause(&mut self) -> usize {
        if !std::mem::replace(&mut self.clause_is_open, true) {
            self.context.clauses.push(Health::Sound);
        }
        self.context.clauses.len() - 1
    }

    fn keep(&mut self, token: Token, text: &str) {
        let clause = self.clause() as u32;
        self.context.tokens.push(Lexeme { rule: token.rule, span: token.span, clause });
        self.cleaned.push_str(text);
        self.clause_is_open = !matches!(text, ";" | "{" | "}");
    }

    fn feature(&mut self, feature: Feature, span: Span) {
        if let Some(diagnostic) = self.context.gate.judge(feature, span) {
            self.context.sink.push(diagnostic);
        }
    }

    /// Notes the words whose use anywhere in the file decides how it is read.
    fn note_keyword(&mut self, token: Token<'s>) {
        let context = &mut *self.context;
        match token.text {
            "endif" => context.has_endif = true,
            "break" | "continue" if !context.rules.is_reserved(token.text) => {
                let previous = context.previous_text(token.span.start);
                if previous == "," || context.rules.type_named(previous).is_some() {
                    context.declared_keywords.insert(token.text);
                }
            }
            _ => {}
        }
    }

    /// `return0` where a statement begins. If that is a name, it has been checked at its declaration.
    fn is_return_without_space(&self, token: Token) -> bool {
        token.text.strip_prefix("return").is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
            && matches!(self.context.previous_text(token.span.start), ";" | "{" | "}" | ")" | "else")
    }

    fn check_name(&mut self, token: Token<'s>) {
        if token.text.bytes().all(|byte| byte.is_ascii_alphabetic()) || !self.names.insert(token.text) {
            return;
        }
        if let Some((at, letter)) = token.text.char_indices().find(|(_, letter)| !letter.is_ascii()) {
            let start = token.span.start as usize + at;
            let message = format!("a name cannot hold {}", describe(letter));
            let error =
                Diagnostic::new(Code::InvalidCharacter, Span::new(start, start + letter.len_utf8()), message);
            self.report(
                error.help("use the letters `a` to `z` and `A` to `Z`; other text belongs in a comment"),
            );
        } else if token.text.contains('_') {
            self.feature(Feature::UnderscoreInName, token.span);
        } else {
            self.feature(Feature::DigitInName, token.span);
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let clause = self.clause();
        if std::mem::replace(&mut self.context.clauses[clause], Health::Doubtful) == Health::Sound {
            self.context.sink.push(diagnostic);
        }
    }

    fn reject(&mut self, token: Token<'s>) {
        let mut diagnostic = explain(token, self.context.rules.title);
        match token.rule {
            Rule::unclosed_comment | Rule::unclosed_text => {
                self.context.lost_braces |=
                    token.rule == Rule::unclosed_comment || token.text.contains(['{', '}']);
            }
            Rule::directive => {
                self.context.doubtful_names.extend(token.text.split([' ', '\t', '(']).take(4));
                if self.context.rules.has_constants() && token.text.contains("define") {
                    diagnostic = diagnostic.help("declare a constant, as in `const int N = 10;`");
                }
            }
            Rule::comment_end => {
                if let Some(comment) = self.last_comment.filter(|comment| comment.text[2..].contains("/*")) {
                    let end = Span { start: comment.span.end - 2, end: comment.span.end };
                    diagnostic = diagnostic.also(end, "the comment ended here, because comments do not nest");
                    self.doubt_since(end.end);
                    self.context.sink.push(diagnostic.clone());
                }
            }
            _ => {}
        }
        self.report(diagnostic);
        if let Some(plain) = plain_spelling(token.text).filter(|_| token.rule == Rule::invalid) {
            self.keep(Token { rule: Rule::symbol, ..token }, &plain);
        }
    }

    /// Gives up on the code after an offset, which was meant to be a comment.
    fn doubt_since(&mut self, offset: u32) {
        self.last_comment = None;
        let current = self.clause();
        let tokens = &self.context.tokens;
        let first = tokens.get(tokens.partition_point(|token| token.span.start < offset));
        self.context.clauses[first.map_or(current, |token| token.clause as usize)..].fill(Health::Doubtful);
    }
}
