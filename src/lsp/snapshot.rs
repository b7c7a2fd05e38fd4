//! One version of a file as the front end sees it, and what each name in it means.

use std::cell::OnceCell;

use super::position::{self, Position, Range, Ruler};
use crate::diagnostic::Diagnostic;
use crate::dialect::{Dialect, Rules};
use crate::driver::front::{self, Language};
use crate::sema::index::{EntryId, Index, Use};
use crate::source::{SourceFile, Span};
use crate::syntax::{Lexeme, LexemeKind, Memory};

pub struct Snapshot {
    pub source: SourceFile,
    pub dialect: Dialect,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Index,
    pub comments: Vec<Lexeme>,
    pub tokens: Vec<Lexeme>,
    ruler: Ruler,
    meanings: OnceCell<Vec<Option<EntryId>>>,
}

impl Snapshot {
    pub fn new(source: SourceFile, language: Language, memory: &mut Memory) -> Snapshot {
        let (analysis, index) = front::examine(&source, language, memory);
        let lexemes = memory.lexemes(&source, analysis.dialect);
        let (comments, tokens) = lexemes.into_iter().partition(|lexeme| lexeme.kind == LexemeKind::Comment);
        let (dialect, diagnostics, ruler) =
            (analysis.dialect, analysis.diagnostics, Ruler::new(source.text()));
        Snapshot { source, dialect, diagnostics, index, comments, tokens, ruler, meanings: OnceCell::new() }
    }

    pub fn rules(&self) -> &'static Rules {
        self.dialect.rules()
    }

    pub fn range(&self, span: Span) -> Range {
        self.ruler.range(self.source.text(), span)
    }

    pub fn offset(&self, position: Position) -> u32 {
        position::offset(self.source.text(), position) as u32
    }

    pub fn span(&self, range: Range) -> Span {
        Span { start: self.offset(range.start), end: self.offset(range.end) }
    }

    /// The text of a token; empty if there is no such token.
    pub fn text(&self, token: usize) -> &str {
        self.tokens.get(token).map_or("", |token| self.source.slice(token.span))
    }

    /// How many tokens start before an offset.
    pub fn tokens_before(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset)
    }

    /// The word that a cursor is in or next to.
    pub fn word_at(&self, offset: u32) -> Option<usize> {
        let next = self.tokens_before(offset);
        let is_here = |&token: &usize| {
            self.tokens
                .get(token)
                .is_some_and(|token| token.kind == LexemeKind::Word && token.span.touches(offset))
        };
        [next, next.wrapping_sub(1)].into_iter().find(is_here)
    }

    /// The name at a cursor, and what it means.
    pub fn name_at(&self, offset: u32) -> Option<(Span, EntryId)> {
        let token = self.word_at(offset)?;
        Some((self.tokens[token].span, self.meanings()[token]?))
    }

    /// Every word that means this.
    pub fn occurrences(&self, id: EntryId) -> impl Iterator<Item = Span> {
        let means_it = move |(token, meaning): &(&Lexeme, &Option<EntryId>)| {
            token.kind == LexemeKind::Word && **meaning == Some(id)
        };
        self.tokens.iter().zip(self.meanings()).filter(means_it).map(|(token, _)| token.span)
    }

    /// For each token: what a name means, and what a `]` or a `.` belongs to.
    pub fn meanings(&self) -> &[Option<EntryId>] {
        self.meanings.get_or_init(|| {
            let (mut meanings, mut open_arrays) = (Vec::with_capacity(self.tokens.len()), Vec::new());
            for token in 0..self.tokens.len() {
                let previous = meanings.last().copied().flatten();
                meanings.push(match self.text(token) {
                    "[" => {
                        open_arrays.push(previous);
                        None
                    }
                    "]" => open_arrays.pop().flatten(),
                    "." | "->" => previous,
                    _ if self.tokens[token].kind == LexemeKind::Word => self.resolve(token, previous),
                    _ => None,
                });
            }
            meanings
        })
    }

    fn resolve(&self, token: usize, owner: Option<EntryId>) -> Option<EntryId> {
        let (name, span, index, rules) =
            (self.text(token), self.tokens[token].span, &self.index, self.rules());
        let is_call = self.text(token + 1) == "(";
        index.declared_at(span).or_else(|| match self.text(token.wrapping_sub(1)) {
            "." | "->" => index
                .members(index.get(owner?))
                .iter()
                .copied()
                .find(|&member| index.get(member).name == name),
            "struct" if rules.is_reserved("struct") => index.find(name, span.start, Use::Tag),
            _ => {
                let usage = if is_call && rules.calls_skip_variables { Use::Call } else { Use::Value };
                let synonym = || rules.synonyms.iter().find(|synonym| is_call && synonym.name == name);
                index.find(name, span.start, usage).or_else(|| index.find(synonym()?.builtin, 0, Use::Call))
            }
        })
    }
}
