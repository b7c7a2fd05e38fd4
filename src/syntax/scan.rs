//! The scanner: a stream of tokens from the grammar's lexical rules. Every character is in some token or is
//! white space, so it never fails.

use pest::Parser;

use super::grammar::{Grammar, Rule};
use crate::dialect::Rules;
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token<'s> {
    pub rule: Rule,
    pub text: &'s str,
    pub span: Span,
}

pub struct Scanner<'s> {
    lexicon: Rule,
    rest: &'s str,
    offset: usize,
    batch: std::vec::IntoIter<Token<'s>>,
}

pub fn lexicon(rules: &Rules) -> Rule {
    match (rules.full_numbers, rules.escapes) {
        (true, _) => Rule::full_tokens,
        (false, true) => Rule::tokens,
        (false, false) => Rule::raw_tokens,
    }
}

impl<'s> Scanner<'s> {
    pub fn new(text: &'s str, rules: &Rules) -> Scanner<'s> {
        Scanner::from_offset(text, 0, lexicon(rules))
    }

    /// Starts between two tokens of a whole file.
    pub fn from_offset(text: &'s str, offset: usize, lexicon: Rule) -> Scanner<'s> {
        Scanner { lexicon, rest: &text[offset..], offset, batch: Vec::new().into_iter() }
    }

    /// Knows only the tokens of Louden's book. `text` begins at `offset` in its file.
    pub fn of_the_book(text: &'s str, offset: u32) -> Scanner<'s> {
        Scanner {
            lexicon: Rule::book_tokens,
            rest: text,
            offset: offset as usize,
            batch: Vec::new().into_iter(),
        }
    }

    fn refill(&mut self) -> Option<()> {
        let batch = Grammar::parse(self.lexicon, self.rest).ok()?.next()?;
        let length = batch.as_span().end();
        let tokens = batch.into_inner().map(|pair| {
            let span = Span::new(self.offset + pair.as_span().start(), self.offset + pair.as_span().end());
            let rule = if pair.as_rule() == Rule::full_number { Rule::number } else { pair.as_rule() };
            Token { rule, text: pair.as_str(), span }
        });
        self.batch = tokens.collect::<Vec<_>>().into_iter();
        self.rest = &self.rest[length..];
        self.offset += length;
        Some(())
    }
}

impl<'s> Iterator for Scanner<'s> {
    type Item = Token<'s>;

    fn next(&mut self) -> Option<Token<'s>> {
        self.batch.next().or_else(|| {
            self.refill()?;
            self.batch.next()
        })
    }
}
