//! Parses a file again after an edit, keeping the tokens and the items that the edit cannot have changed.
//!
//! Neither the scanner nor the parser carries anything from one token or item to the next. So whatever began after
//! the change is the same but for its place, and so is whatever did not look as far ahead as the change.

use std::collections::HashMap;

use super::context::Context;
use super::grammar::Rule;
use super::limits::MAX_TOKENS;
use super::scan::{Scanner, Token, lexicon};
use super::tree::{self, Node};
use super::{ast, build, guess, lexical};
use crate::diagnostic::Sink;
use crate::dialect::{Dialect, Rules};
use crate::source::{Change, SourceFile, Span};

#[derive(Default)]
pub struct Memory {
    /// By lexicon: recognising the dialect may take another than parsing does.
    scans: HashMap<Rule, Scan>,
    /// By entry rule: a file may be tried in two dialects.
    parses: HashMap<Rule, Parse>,
}

#[derive(Default)]
struct Scan {
    text: String,
    tokens: Vec<(Rule, Span)>,
}

struct Parse {
    text: String,
    cleaned: String,
    root: Node,
}

/// A token, or a comment, as an editor sees it.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LexemeKind {
    Word,
    Number,
    Quoted,
    Comment,
    Other,
}

impl Memory {
    pub fn guess_dialect(&mut self, source: &SourceFile) -> guess::Guess {
        guess::guess_from(source, || {
            self.tokens(source.text(), Dialect::Louden.rules()).collect::<Vec<_>>().into_iter()
        })
    }

    pub fn lexemes(&mut self, source: &SourceFile, dialect: Dialect) -> Vec<Lexeme> {
        let kind = |rule| match rule {
            Rule::word => LexemeKind::Word,
            Rule::number => LexemeKind::Number,
            Rule::escaped_text | Rule::raw_text | Rule::unclosed_text => LexemeKind::Quoted,
            Rule::block_comment | Rule::line_comment | Rule::unclosed_comment => LexemeKind::Comment,
            _ => LexemeKind::Other,
        };
        self.tokens(source.text(), dialect.rules())
            .map(|token| Lexeme { kind: kind(token.rule), span: token.span })
            .collect()
    }

    /// Gives what [`super::parse`] does.
    pub fn parse<'s>(
        &mut self,
        source: &'s SourceFile,
        dialect: Dialect,
        strict: bool,
        sink: &mut Sink,
    ) -> Option<ast::Program<'s>> {
        let mut context = Context::new(source, dialect, strict, sink);
        let cleaned = lexical::read_tokens(&mut context, self.tokens(source.text(), dialect.rules()))?;
        let entry_rule = context.entry_rule();
        let earlier = self.parses.remove(&entry_rule);
        let mut known =
            earlier.map(|earlier| earlier.unchanged_items(source.text(), &cleaned)).unwrap_or_default();
        let root = tree::parse(&mut context, &cleaned, |offset| known.remove(&offset))?;
        super::check(&mut context, &root);
        let program = build::program(&mut context, &root);
        self.parses.insert(entry_rule, Parse { text: source.text().to_owned(), cleaned, root });
        Some(program)
    }

    fn tokens<'s>(&mut self, text: &'s str, rules: &Rules) -> impl Iterator<Item = Token<'s>> {
        let scan = self.scans.entry(lexicon(rules)).or_default();
        if scan.text != text {
            scan.update(text, lexicon(rules));
        }
        scan.tokens.iter().map(|&(rule, span)| Token { rule, text: &text[span.range()], span })
    }
}

impl Scan {
    fn update(&mut self, text: &str, lexicon: Rule) {
        let change = Change::between(&self.text, text);
        // Only a quote that its line leaves open looks beyond that line.
        let line_start =
            text.as_bytes()[..change.start as usize].iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
        let is_settled =
            |&&(rule, span): &&(Rule, Span)| (span.end as usize) < line_start && rule != Rule::unclosed_text;
        let is_whole = self.tokens.len() <= MAX_TOKENS;
        let mut later = self.tokens.split_off(self.tokens.iter().take_while(is_settled).count());
        later.retain(|(_, span)| is_whole && change.is_before(span.start));
        later.iter_mut().for_each(|(_, span)| *span = change.moved(*span));
        let resume = self.tokens.last().map_or(0, |(_, span)| span.end as usize);
        for token in Scanner::from_offset(text, resume, lexicon)
            .take((MAX_TOKENS + 1).saturating_sub(self.tokens.len()))
        {
            if let Ok(same) = later.binary_search_by_key(&token.span.start, |(_, span)| span.start) {
                self.tokens.extend(&later[same..]);
                break;
            }
            self.tokens.push((token.rule, token.span));
        }
        text.clone_into(&mut self.text);
    }
}

impl Parse {
    /// By where they start now.
    fn unchanged_items(self, text: &str, cleaned: &str) -> HashMap<u32, Node> {
        let changes = [Change::between(&self.text, text), Change::between(&self.cleaned, cleaned)];
        let first_change = changes[0].start.min(changes[1].start);
        let mut items = self.root.children.into_vec();
        let mut later = items.split_off(
            items
                .iter()
                .rposition(|item| item.span.end < first_change && ends_itself(item))
                .map_or(0, |last| last + 1),
        );
        later.retain(|item| changes.iter().all(|change| change.is_before(item.span.start)));
        later.iter_mut().for_each(|item| move_node(item, changes[0]));
        items.into_iter().chain(later).map(|item| (item.span.start, item)).collect()
    }
}

/// Whether the item is a function with its own `}`, past which neither it nor an earlier item has looked.
fn ends_itself(item: &Node) -> bool {
    let is_closed = |body: &Node| body.child(Rule::expected_brace).is_none();
    item.rule == Rule::function && item.child(Rule::block).is_some_and(is_closed)
}

fn move_node(node: &mut Node, change: Change) {
    node.span = change.moved(node.span);
    node.children.iter_mut().for_each(|child| move_node(child, change));
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROGRAM: &str = "int g;\nint f(int a[]) {\n  /* é */ if (a[0]) { return 1; }\n  return 2;\n}\n\
        struct P { int x; };\nint h(int n) {\n  write(\"a\");\n  return n;\n}\nvoid main(void) {\n  h(1.5);\n}\n";
    const PIECES: [&str; 12] = ["", "{", "}", "/*", "*/", "\"", "\n", "int ", ";", "(", "endif ", "−"];

    #[test]
    fn parsing_after_any_edit_gives_what_parsing_afresh_does() {
        let mut state = 1_usize;
        let mut below = |limit: usize| {
            state = state * 48271 % 0x7FFF_FFFF;
            state % limit
        };
        for dialect in Dialect::ALL.into_iter().cycle().take(70) {
            let (mut memory, mut text) = (Memory::default(), PROGRAM.chars().collect::<Vec<_>>());
            for _ in 0..8 {
                let source = SourceFile::from_text("a", &String::from_iter(&text));
                let (mut sink, mut fresh_sink) = (Sink::default(), Sink::default());
                let again = memory.parse(&source, dialect, false, &mut sink).map(|program| program.items);
                let afresh = crate::syntax::parse(&source, dialect, false, &mut fresh_sink)
                    .map(|program| program.items);
                assert_eq!(
                    format!("{again:?} {:?}", sink.finish()),
                    format!("{afresh:?} {:?}", fresh_sink.finish()),
                    "{}",
                    source.text()
                );
                let at = below(text.len());
                text.splice(at..text.len().min(at + below(3)), PIECES[below(PIECES.len())].chars());
            }
        }
    }
}
