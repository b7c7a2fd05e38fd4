//! What the passes over a file share: its tokens, and which parts of it an error has spoiled.
//!
//! One mistake should give one message. The file is therefore cut into *clauses*, which end at `;`, `{`,
//! `}` and the end of a line. The first syntax error in a clause spoils it: nothing more is reported there,
//! and its code is left out of the AST.

use std::collections::HashSet;
use std::ops::Range;

use super::grammar::{Rule, entry_rule};
use crate::diagnostic::{Code, Diagnostic, Sink};
use crate::dialect::{Dialect, Feature, Gate, Rules};
use crate::source::{SourceFile, Span};

/// The parser needs about this many tokens to find its feet after an error.
const ECHO_TOKENS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub rule: Rule,
    pub span: Span,
    pub clause: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Health {
    Sound,
    Spoiled,
    /// Spoiled, and may have been meant to declare any of its names.
    Doubtful,
}

pub struct Context<'s, 'd> {
    pub source: &'s SourceFile,
    pub dialect: Dialect,
    pub rules: &'static Rules,
    pub sink: &'d mut Sink,
    pub gate: Gate,
    /// The tokens that the parser sees: no comments, and nothing invalid.
    pub tokens: Vec<Lexeme>,
    pub clauses: Vec<Health>,
    /// Names that text outside `tokens` may have been meant to declare.
    pub doubtful_names: HashSet<&'s str>,
    /// Those of `break` and `continue` that the program declares, and that are names in it.
    pub declared_keywords: HashSet<&'s str>,
    pub has_endif: bool,
    /// Whether an unclosed comment or quote has swallowed braces, so that the rest prove nothing.
    pub lost_braces: bool,
    /// Whether it is certain which function each declaration and statement belongs to.
    pub outline_is_sound: bool,
    /// The last token of the latest syntax error.
    latest_error: Option<usize>,
}

impl<'s, 'd> Context<'s, 'd> {
    pub fn new(source: &'s SourceFile, dialect: Dialect, strict: bool, sink: &'d mut Sink) -> Self {
        Context {
            source,
            dialect,
            rules: dialect.rules(),
            sink,
            gate: Gate::new(dialect, strict),
            tokens: Vec::new(),
            clauses: Vec::new(),
            doubtful_names: HashSet::new(),
            declared_keywords: HashSet::new(),
            has_endif: false,
            lost_braces: false,
            outline_is_sound: true,
            latest_error: None,
        }
    }

    pub fn entry_rule(&self) -> Rule {
        entry_rule(self.dialect, self.has_endif)
    }

    /// Whether what parsed as `break;` or `continue;` only reads a variable of that name.
    pub fn names_a_variable(&self, statement: Span) -> bool {
        self.declared_keywords.contains(self.next_text(statement.start))
    }

    pub fn text(&self, span: Span) -> &'s str {
        self.source.slice(span)
    }

    /// The first token that ends after an offset.
    pub fn next_token(&self, offset: u32) -> Option<Span> {
        self.tokens.get(self.tokens.partition_point(|token| token.span.end <= offset)).map(|token| token.span)
    }

    /// The last token that starts before an offset.
    pub fn previous_token(&self, offset: u32) -> Option<Span> {
        let index = self.tokens.partition_point(|token| token.span.start < offset).checked_sub(1)?;
        Some(self.tokens[index].span)
    }

    pub fn next_text(&self, offset: u32) -> &'s str {
        self.next_token(offset).map_or("", |span| self.text(span))
    }

    pub fn previous_text(&self, offset: u32) -> &'s str {
        self.previous_token(offset).map_or("", |span| self.text(span))
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.source.position(offset).line
    }

    /// Whether the token at an offset is the first on its line, or the file has ended.
    pub fn starts_line(&self, offset: u32) -> bool {
        match (self.previous_token(offset), self.next_token(offset)) {
            (Some(previous), Some(next)) => self.line_of(previous.end) < self.line_of(next.start),
            _ => true,
        }
    }

    /// Reports an error and spoils the clauses of `span`, unless the first is spoiled already.
    pub fn error(&mut self, span: Span, diagnostic: Diagnostic) {
        let clauses = self.clauses_of(span);
        if self.clauses.get(clauses.start).is_none_or(|&health| health == Health::Sound) {
            self.sink.push(diagnostic);
        }
        self.mark(span, Health::Spoiled);
    }

    /// As [`Self::error`], for a place where the parser lost its way. That may only echo the error before it
    /// on its line, as the `)` in `f(a; b)` does.
    pub fn stumble(&mut self, span: Span, diagnostic: Diagnostic) {
        let index_at = |offset| self.tokens.partition_point(|token| token.span.end <= offset);
        let (first, last) = (index_at(span.start), index_at(span.end.saturating_sub(1).max(span.start)));
        let is_echo = self.latest_error.replace(last).is_some_and(|latest| {
            let is_near =
                first.saturating_sub(latest) <= ECHO_TOKENS || diagnostic.code() == Code::UnopenedDelimiter;
            let line = self.tokens.get(latest).map(|token| self.line_of(token.span.start));
            is_near && line == Some(self.line_of(span.start))
        });
        if is_echo { self.mark(span, Health::Spoiled) } else { self.error(span, diagnostic) }
    }

    /// Reports an error that leaves the meaning of the code plain, unless its clause is spoiled.
    pub fn slip(&mut self, span: Span, diagnostic: Diagnostic) {
        if self.is_sound(Span::at(span.start)) {
            self.sink.push(diagnostic);
        }
    }

    /// Reports a use of a feature that is not native, as `finish` words it.
    pub fn feature_with(
        &mut self,
        feature: Feature,
        span: Span,
        finish: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        if !self.rules.is_native(feature)
            && self.is_sound(Span::at(span.start))
            && let Some(diagnostic) = self.gate.judge(feature, span)
        {
            self.sink.push(finish(diagnostic));
        }
    }

    pub fn feature(&mut self, feature: Feature, span: Span) {
        self.feature_with(feature, span, |diagnostic| diagnostic);
    }

    pub fn mark(&mut self, span: Span, health: Health) {
        let clauses = self.clauses_of(span);
        self.clauses[clauses].iter_mut().for_each(|clause| *clause = health.max(*clause));
    }

    pub fn is_sound(&self, span: Span) -> bool {
        self.clauses[self.clauses_of(span)].iter().all(|&health| health == Health::Sound)
    }

    /// An empty span belongs to the token after it, or at the end of the file to the last.
    fn clauses_of(&self, span: Span) -> Range<usize> {
        let Some(final_token) = self.tokens.len().checked_sub(1) else { return 0..0 };
        let first = self.tokens.partition_point(|token| token.span.end <= span.start).min(final_token);
        let last =
            self.tokens.partition_point(|token| token.span.start < span.end).saturating_sub(1).max(first);
        self.tokens[first].clause as usize..self.tokens[last].clause as usize + 1
    }

    /// Every name that spoiled code may have been meant to declare.
    pub fn take_doubtful_names(&mut self) -> HashSet<&'s str> {
        let mut names = std::mem::take(&mut self.doubtful_names);
        let is_doubtful = |token: &&Lexeme| {
            token.rule == Rule::word && self.clauses[token.clause as usize] == Health::Doubtful
        };
        names.extend(self.tokens.iter().filter(is_doubtful).map(|token| self.text(token.span)));
        names
    }
}
