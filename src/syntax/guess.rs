//! Recognises a file's dialect from its name, or from marks among its tokens.

use std::collections::{HashSet, VecDeque};

use super::grammar::Rule;
use super::limits::MAX_TOKENS;
use super::scan::{Scanner, Token};
use crate::dialect::{ANY_NAME, Dialect};
use crate::source::SourceFile;

type Mark = &'static [&'static str];

const LONGEST_MARK: usize = 4;

pub fn guess_dialect(source: &SourceFile) -> Dialect {
    let name = source.name().to_ascii_lowercase();
    let has_suffix =
        |dialect: &Dialect| dialect.rules().file_suffix.is_some_and(|suffix| name.ends_with(suffix));
    Dialect::ALL
        .into_iter()
        .find(has_suffix)
        .or_else(|| marked_dialect(source.text()))
        .or_else(|| dialect_with_fractions(&name, source.text()))
        .unwrap_or(Dialect::Louden)
}

/// A number such as `1.5` is a mistake in most files, and a mark only under the suffix of a course that has it.
fn dialect_with_fractions(name: &str, text: &str) -> Option<Dialect> {
    let has_suffix =
        |dialect: &Dialect| dialect.rules().fraction_suffix.is_some_and(|suffix| name.ends_with(suffix));
    let is_fraction = |token: Token| token.rule == Rule::number && token.text.contains('.');
    let dialect = Dialect::ALL.into_iter().find(has_suffix)?;
    Scanner::new(text, dialect.rules()).take(MAX_TOKENS).any(is_fraction).then_some(dialect)
}

fn marked_dialect(text: &str) -> Option<Dialect> {
    let marks = Dialect::BY_MARKS
        .into_iter()
        .flat_map(|dialect| dialect.rules().marks.iter().map(move |&mark| (dialect, mark)));
    let marks: Vec<(Dialect, Mark)> = marks.filter(|(_, mark)| text.contains(key_word(mark))).collect();
    if marks.is_empty() {
        return None;
    }
    let mut seen = vec![false; marks.len()];
    let mut declarations = Declarations::default();
    let mut recent = VecDeque::new();
    let is_code =
        |token: &Token| !matches!(token.rule, Rule::block_comment | Rule::line_comment | Rule::odd_space);
    for token in Scanner::new(text, Dialect::Louden.rules()).take(MAX_TOKENS).filter(is_code) {
        declarations.step(token);
        recent.truncate(LONGEST_MARK - 1);
        recent.push_front(token);
        for (seen, (_, mark)) in seen.iter_mut().zip(&marks) {
            *seen |= mark.len() <= recent.len()
                && mark.iter().rev().zip(&recent).all(|(part, token)| fits(part, token));
        }
    }
    let counts =
        |&(&(_, mark), seen): &(&(Dialect, Mark), bool)| seen && !declarations.names.contains(key_word(mark));
    marks.iter().zip(seen).find(counts).map(|(&(dialect, _), _)| dialect)
}

/// The word that makes a mark, unless the program declares it.
fn key_word(mark: Mark) -> &'static str {
    mark.iter().find(|part| part.starts_with(char::is_alphabetic)).unwrap_or(&"")
}

fn fits(part: &str, token: &Token) -> bool {
    if part == ANY_NAME { token.rule == Rule::word } else { token.text == part }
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
        let is_type = Dialect::ALL.iter().any(|dialect| dialect.rules().type_named(token.text).is_some());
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
        guess_dialect(&SourceFile::decode(name, text.as_bytes()))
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
            "rewrite(1); printer(2);",
        ] {
            assert_eq!(guess("a.cm", text), Dialect::Louden, "{text}");
        }
    }
}
