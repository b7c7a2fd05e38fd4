//! Recognises a file's language from its name, or from marks among its tokens.

use std::collections::{HashMap, HashSet, VecDeque};

use super::grammar::Rule;
use super::limits::MAX_TOKENS;
use super::scan::{Scanner, Token};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::marks::{self, ANY_FRACTION, ANY_NAME, ANY_STRING, BEFORE_OPERAND, Clue, Mark};
use crate::dialect::{Dialect, Type};
use crate::source::{SourceFile, Span};

const LONGEST_MARK: usize = 4;

pub struct Guess {
    pub dialect: Dialect,
    /// The dialect that comes first, if the program compiles in it. See [`marks::FIRST_DIALECTS`].
    pub prior_claim: Option<Dialect>,
}

pub fn guess_dialect(source: &SourceFile) -> Guess {
    guess_from(source, || Scanner::new(source.text(), Dialect::Louden.rules()))
}

/// `scan` gives the file's tokens as `louden` reads them, and is called only if they matter.
pub(super) fn guess_from<'s, Tokens: Iterator<Item = Token<'s>>>(
    source: &'s SourceFile,
    mut scan: impl FnMut() -> Tokens,
) -> Guess {
    let mut by = |clues: &'static [Clue<Dialect>]| {
        first_that_fits(clues.iter(), source, &mut scan).map(|(&dialect, _)| dialect)
    };
    let dialect = by(marks::DIALECTS).unwrap_or(Dialect::Louden);
    let is_later = marks::FIRST_DIALECTS.iter().all(|clue| clue.points_to != dialect);
    Guess { dialect, prior_claim: is_later.then(|| by(marks::FIRST_DIALECTS)).flatten() }
}

/// The one error for a file that failed as `dialect` because it is in a language that we lack.
pub fn other_language(source: &SourceFile, dialect: Dialect) -> Option<Diagnostic> {
    let clues = marks::OTHER_LANGUAGES.iter().filter(|clue| clue.points_to.taken_for.contains(&dialect));
    let (language, mark) =
        first_that_fits(clues, source, || Scanner::new(source.text(), Dialect::Louden.rules()))?;
    let message = format!("this looks like the C- of {}, which cminus does not compile", language.university);
    Some(Diagnostic::new(Code::OtherLanguage, mark, message).label(language.label).help(language.help))
}

/// What the clue points to, and where the first mark that it needs stands.
fn first_that_fits<'s, T, Tokens: Iterator<Item = Token<'s>>>(
    clues: impl Iterator<Item = &'static Clue<T>>,
    source: &'s SourceFile,
    scan: impl FnOnce() -> Tokens,
) -> Option<(&'static T, Span)> {
    let name = source.name().to_ascii_lowercase();
    let may_have = |mark: &Mark| source.text().contains(key_word(mark));
    let is_possible = |clue: &&Clue<T>| {
        name.ends_with(clue.suffix) && clue.needs.iter().all(|group| group.iter().any(may_have))
    };
    let clues: Vec<_> = clues.filter(is_possible).collect();
    let marks_of = |clue: &'static Clue<T>| clue.needs.iter().chain(clue.unless).copied().flatten().copied();
    let is_certain = marks_of(clues.first()?).next().is_none();
    let found = if is_certain {
        HashMap::new()
    } else {
        let marks: HashSet<_> = clues.iter().copied().flat_map(marks_of).collect();
        find_marks(marks.into_iter().filter(may_have).collect(), scan())
    };
    let place = |group: &&[Mark]| group.iter().filter_map(|mark| found.get(mark).copied()).min();
    let clue = clues.into_iter().find(|clue| {
        clue.needs.iter().all(|group| place(group).is_some())
            && clue.unless.iter().all(|group| place(group).is_none())
    })?;
    Some((&clue.points_to, clue.needs.first().and_then(place).unwrap_or_default()))
}

/// Where each of the marks first stands, if it counts.
fn find_marks<'s>(mut wanted: Vec<Mark>, tokens: impl Iterator<Item = Token<'s>>) -> HashMap<Mark, Span> {
    let mut found = HashMap::new();
    let mut declarations = Declarations::default();
    let mut recent = VecDeque::new();
    let is_code =
        |token: &Token| !matches!(token.rule, Rule::block_comment | Rule::line_comment | Rule::odd_space);
    for token in tokens.take(MAX_TOKENS).filter(is_code) {
        declarations.step(token);
        recent.truncate(LONGEST_MARK - 1);
        recent.push_front(token);
        wanted.retain(|&mark| {
            let ends_here = mark.len() <= recent.len()
                && mark.iter().rev().zip(&recent).all(|(part, token)| fits(part, token));
            if ends_here {
                found.insert(mark, recent[mark.len() - 1].span.to(token.span));
            }
            !ends_here
        });
    }
    found.retain(|mark, _| !declarations.names.contains(key_word(mark)));
    found
}

/// The text that a file must hold to have the mark. If it is a word, the program may declare it.
fn key_word(mark: Mark) -> &'static str {
    match mark.iter().find(|part| part.starts_with(char::is_alphabetic)).or(mark.last()) {
        Some(&ANY_FRACTION) => ".",
        part => part.unwrap_or(&""),
    }
}

fn fits(part: &str, token: &Token) -> bool {
    match part {
        ANY_NAME => token.rule == Rule::word,
        ANY_FRACTION => token.rule == Rule::number && token.text.contains('.'),
        ANY_STRING => token.rule == Rule::escaped_text,
        BEFORE_OPERAND => {
            token.text == "return"
                || !(matches!(token.rule, Rule::word | Rule::number) || [")", "]"].contains(&token.text))
        }
        _ => token.text == part,
    }
}

/// Finds the names that a program declares, without parsing it.
#[derive(Default)]
struct Declarations<'s> {
    names: HashSet<&'s str>,
    expects_name: bool,
    /// Within a declaration, how many brackets have opened since its type.
    open_brackets: Option<u32>,
}

impl<'s> Declarations<'s> {
    fn step(&mut self, token: Token<'s>) {
        let is_type = token.rule == Rule::word && Type::BASIC.iter().any(|ty| ty.name() == token.text);
        let follows_comma = self.expects_name && self.open_brackets.is_none();
        if std::mem::take(&mut self.expects_name) && token.rule == Rule::word && !(is_type && follows_comma) {
            self.names.insert(token.text);
            self.open_brackets = Some(0);
            return;
        }
        (self.expects_name, self.open_brackets) = match (token.text, self.open_brackets) {
            _ if is_type => (true, Some(0)),
            (",", Some(0)) => (true, None),
            ("(" | "[", Some(open)) => (false, Some(open + 1)),
            (")" | "]", Some(open)) => (false, open.checked_sub(1)),
            (";" | "{" | "}", _) => (false, None),
            (_, open) => (false, open),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guess(name: &str, text: &str) -> Dialect {
        guess_dialect(&SourceFile::decode(name, text.as_bytes())).dialect
    }

    #[test]
    fn each_mark_names_its_dialect() {
        for (dialect, texts) in [
            (
                Dialect::Michigan,
                &["read(x);", "write /**/ (1);", "exit;", "float f; print(1); write(f);"][..],
            ),
            (Dialect::Minic, &["print(1);", "x = read();", "readfile(f);", "float f; print(\"write(1)\");"]),
            (Dialect::CminusF, &["float f;", "int f(int a, float b)", "outputFloat(1);"]),
            (Dialect::Sharif, &["if (x) y; endif", "repeat x; until (y)", "for x = a, b y;"]),
            (Dialect::Nanjing, &["write(read());", "struct P p; write(1);"]),
            (Dialect::Louden, &["void main(void) { write(read()); }", "switch (x) { }"]),
            (Dialect::Sysy, &["x = getint();", "float f; putfloat(f);", "void print(int x) { putch(x); }"]),
        ] {
            for text in texts {
                assert_eq!(guess("a.cm", text), dialect, "{text}");
            }
        }
        assert_eq!(guess("a.sy", "float f;"), Dialect::Sysy);
        assert_eq!(guess("A.MC", "write(1);"), Dialect::Minic);
    }

    #[test]
    fn another_dialects_marks_outweigh_the_suffix_of_nanjing() {
        assert_eq!(guess("a.cmm", "int main() { write(1); }"), Dialect::Nanjing);
        assert_eq!(guess("a.cmm", "int main() { float f; }"), Dialect::Nanjing);
        assert_eq!(guess("a.cmm", "int main() { output(1); }"), Dialect::Louden);
        assert_eq!(guess("a.cmm", "int main() { int x; read(x); write(x); }"), Dialect::Michigan);
    }

    #[test]
    fn a_fraction_is_a_mark_only_under_its_suffix() {
        assert_eq!(guess("a.cminus", "output(1.5);"), Dialect::CminusF);
        assert_eq!(guess("a.cminus", "output(1); /* 1.5 */"), Dialect::Louden);
        assert_eq!(guess("a.cm", "output(1.5);"), Dialect::Louden);
    }

    #[test]
    fn comments_and_declared_names_are_no_marks() {
        for text in [
            "/* write(1); */ // float x;",
            "void write(int x) { } void main(void) { write(1); }",
            "int a[2], readfile; int f(int exit) { return exit; }",
            "int float; int read(void) { float = read(); }",
            "int getint(void) { return input(); } void main(void) { getint(); }",
            "int endif; int repeat, until;",
            "rewrite(1); printer(2);",
        ] {
            assert_eq!(guess("a.cm", text), Dialect::Louden, "{text}");
        }
    }
}
