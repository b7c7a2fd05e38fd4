//! The brackets, statements and operands of a text, and edits of it. Every range counts tokens.

use std::ops::Range;

use super::tokens::{Kind, Token, scan};

/// No valid program nests deeper.
const MAX_DEPTH: usize = 2000;
const KEYWORDS: [&str; 17] = [
    "if", "else", "while", "for", "return", "break", "continue", "const", "void", "int", "uint", "float",
    "char", "bool", "and", "or", "not",
];

pub type Span = Range<usize>;

/// Ranges of bytes that do not overlap, each with what replaces it.
pub type Edit = Vec<(Range<usize>, String)>;

pub struct Statement {
    pub span: Span,
    /// Those that it controls, or else those in its braces.
    pub parts: Vec<Span>,
}

pub struct Outline<'a> {
    pub source: &'a str,
    pub printer: &'a str,
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Token<'a>>,
    /// For an opening bracket, where it closes. Any other token closes itself.
    closers: Vec<usize>,
    /// Each after those inside it.
    pub statements: Vec<Statement>,
    /// The statements of each block, after those of the blocks inside it. The file's own are last.
    pub lists: Vec<Vec<Span>>,
}

impl<'a> Outline<'a> {
    pub fn new(source: &'a str, printer: &'a str) -> Self {
        let (comments, tokens): (_, Vec<_>) =
            scan(source).into_iter().partition(|token| token.kind == Kind::Comment);
        let (mut closers, mut open) = (Vec::from_iter(0..tokens.len()), Vec::<usize>::new());
        for (at, token) in tokens.iter().enumerate() {
            let opener = match token.text {
                "(" | "[" | "{" => {
                    open.push(at);
                    continue;
                }
                ")" => "(",
                "]" => "[",
                "}" => "{",
                _ => continue,
            };
            if let Some(depth) = open.iter().rposition(|&start| tokens[start].text == opener) {
                closers[open[depth]] = at;
                open.truncate(depth);
            }
        }
        let mut outline =
            Self { source, printer, tokens, comments, closers, statements: vec![], lists: vec![] };
        outline.read_list(0..outline.tokens.len(), 0);
        outline
    }

    fn read_list(&mut self, mut rest: Span, depth: usize) -> Vec<Span> {
        let mut list = vec![];
        while !rest.is_empty() && depth < MAX_DEPTH {
            let statement = self.read_statement(rest.clone(), depth + 1);
            rest.start = statement.end;
            list.push(statement);
        }
        self.lists.push(list.clone());
        list
    }

    /// Takes at least one token of `rest`, which is not empty.
    fn read_statement(&mut self, rest: Span, depth: usize) -> Span {
        let (first, mut parts) = (rest.start, vec![]);
        let mut end = self.after(first + 1);
        if matches!(self.word(first), "if" | "while" | "for") && end < rest.end && depth < MAX_DEPTH {
            parts.push(self.read_statement(end..rest.end, depth + 1));
            end = parts[0].end;
            if self.word(first) == "if" && self.word(end) == "else" && end + 1 < rest.end {
                parts.push(self.read_statement(end + 1..rest.end, depth + 1));
                end = parts[1].end;
            }
        } else {
            let opens_body = |at: usize| self.word(at) == "{" && (at == first || self.word(at - 1) != "=");
            let last = self.outermost(rest.clone()).find(|&at| self.word(at) == ";" || opens_body(at));
            end = last.map_or(rest.end, |last| self.after(last));
            if let Some(brace) = last.filter(|&last| self.word(last) == "{") {
                parts = self.read_list(brace + 1..end - 1, depth);
                // The semicolon after the braces of a structure goes with it.
                end += usize::from(brace != first && self.word(end) == ";");
            }
        }
        self.statements.push(Statement { span: first..end, parts });
        first..end
    }

    /// Empty beyond the end.
    pub fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == Kind::Word && !KEYWORDS.contains(&token.text))
    }

    /// The position after a token, or after all that it brackets.
    pub fn after(&self, at: usize) -> usize {
        self.closers.get(at).map_or(at, |closer| closer + 1)
    }

    /// What an opening bracket holds.
    pub fn inside(&self, bracket: usize) -> Span {
        bracket + 1..self.after(bracket).saturating_sub(1).max(bracket + 1)
    }

    /// The tokens of a span that are in no bracket of it.
    pub fn outermost(&self, span: Span) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(span.start), |&at| Some(self.after(at)))
            .take_while(move |&at| at < span.end.min(self.tokens.len()))
    }

    /// The parts of a span between its commas.
    pub fn items(&self, span: Span) -> Vec<Span> {
        let ends = self.outermost(span.clone()).filter(|&at| self.word(at) == ",").chain([span.end]);
        let items = ends.scan(span.start, |start, end| Some(std::mem::replace(start, end + 1)..end));
        items.filter(|item| !item.is_empty()).collect()
    }

    /// The literal, parenthesis, or name with its brackets that starts here.
    pub fn operand(&self, at: usize) -> Option<Span> {
        let is_group = self.word(at) == "(" && !self.is_name(at.wrapping_sub(1));
        if is_group || self.tokens.get(at)?.kind == Kind::Literal {
            return Some(at..self.after(at));
        }
        let end =
            self.outermost(at + 1..self.tokens.len()).find(|&next| !matches!(self.word(next), "(" | "["));
        self.is_name(at).then(|| at..end.unwrap_or(self.tokens.len()))
    }

    fn bytes(&self, span: Span) -> Range<usize> {
        let start = self.tokens.get(span.start).map_or(self.source.len(), |token| token.bytes.start);
        let last = span.last().and_then(|last| self.tokens.get(last));
        start..last.map_or(start, |token| token.bytes.end)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.source[self.bytes(span)]
    }

    pub fn replace(&self, span: Span, text: &str) -> Edit {
        vec![(self.bytes(span), text.to_owned())]
    }

    pub fn remove(&self, span: Span) -> Edit {
        self.replace(span, "")
    }

    /// Removes one of the items that commas separate, with a comma.
    pub fn remove_item(&self, items: &[Span], index: usize) -> Edit {
        let bytes = |index: usize| self.bytes(items[index].clone());
        let range = match index {
            0 if items.len() == 1 => bytes(0),
            0 => bytes(0).start..bytes(1).start,
            _ => bytes(index - 1).end..bytes(index).end,
        };
        vec![(range, String::new())]
    }

    /// What is removed takes the space before it along, and a line that it leaves blank.
    pub fn apply(&self, edit: &Edit) -> String {
        let mut changes = Vec::from_iter(edit);
        changes.sort_by_key(|(range, _)| range.start);
        let (mut result, mut done) = (String::new(), 0);
        for (range, text) in changes {
            let Some(kept) = self.source.get(done..range.start) else { continue };
            result += kept;
            result += text;
            done = range.end;
            let (before, after) = (result.trim_end_matches([' ', '\t']), &self.source[done..]);
            let line_end = after.find('\n').filter(|&end| after[..end].trim().is_empty());
            let starts_line = before.is_empty() || before.ends_with('\n');
            if text.is_empty()
                && starts_line
                && let Some(end) = line_end
            {
                done += end + 1;
                result.truncate(before.len());
            } else if text.is_empty()
                && !starts_line
                && !before.ends_with(['(', '['])
                && after.starts_with([' ', ';', ')', ']', ',', '\n'])
            {
                result.truncate(before.len());
            } else if text.is_empty() && after.starts_with(' ') {
                done += 1;
            }
        }
        result + &self.source[done..]
    }
}
