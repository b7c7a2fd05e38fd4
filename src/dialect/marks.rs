//! What gives a file's language away: the end of its name, and marks among its tokens.

use super::Dialect;

/// A run of tokens. It does not count in a program that declares its first word.
pub type Mark = &'static [&'static str];

/// In a mark, these stand for any token of their kind.
pub const ANY_NAME: &str = "<name>";
pub const ANY_FRACTION: &str = "<fraction>";
pub const ANY_STRING: &str = "<string>";
/// A token after which an operand begins.
pub const BEFORE_OPERAND: &str = "<before operand>";

pub struct Clue<T> {
    pub points_to: T,
    /// How the file's name must end.
    pub suffix: &'static str,
    /// The file must have a mark from each group.
    pub needs: &'static [&'static [Mark]],
    /// It must have no mark from any of these.
    pub unless: &'static [&'static [Mark]],
}

impl<T> Clue<T> {
    const fn new(points_to: T, needs: &'static [&'static [Mark]]) -> Self {
        Clue { points_to, suffix: "", needs, unless: &[] }
    }

    const fn under(mut self, suffix: &'static str) -> Self {
        self.suffix = suffix;
        self
    }

    const fn unless(mut self, marks: &'static [&'static [Mark]]) -> Self {
        self.unless = marks;
        self
    }
}

const SYSY_LIBRARY: &[Mark] = &[
    &["getint", "("],
    &["getch", "("],
    &["getfloat", "("],
    &["getarray", "("],
    &["getfarray", "("],
    &["putint", "("],
    &["putch", "("],
    &["putfloat", "("],
    &["putarray", "("],
    &["putfarray", "("],
    &["putf", "("],
    &["starttime", "("],
    &["stoptime", "("],
];
const WRITE: &[Mark] = &[&["write", "("]];
const VOID: &[Mark] = &[&["void"]];
const FLOAT: &[Mark] = &[&["float", ANY_NAME], &["outputFloat"]];
const FRACTION: &[Mark] = &[&[ANY_FRACTION]];
const MICHIGAN: &[Mark] = &[&["read", "(", ANY_NAME], &["write", "("], &["exit", ";"]];
const MINIC: &[Mark] = &[&["print", "("], &["=", "read", "(", ")"], &["readfile"]];
/// With `write(`, what no program of Michigan's has.
const NOT_MICHIGAN: &[Mark] = &[&["struct"], &["read", "(", ")"]];
const ONLY_MICHIGAN: &[Mark] =
    &[&["read", "(", ANY_NAME], &["exit", ";"], &["write", "(", ANY_STRING], &["char", ANY_NAME]];
const OTHER_LIBRARIES: &[Mark] =
    &[&["input", "("], &["output", "("], &["outputFloat"], &["print", "("], &["readfile"]];

/// The first that fits decides. A file that none fits is `louden`.
pub const DIALECTS: &[Clue<Dialect>] = &[
    Clue::new(Dialect::Minic, &[]).under(".mc"),
    Clue::new(Dialect::Sysy, &[]).under(".sy"),
    Clue::new(Dialect::Sysy, &[SYSY_LIBRARY]),
    Clue::new(Dialect::Nanjing, &[&[&["struct"]]]).under(".cmm"),
    Clue::new(Dialect::Nanjing, &[WRITE, NOT_MICHIGAN]).unless(&[ONLY_MICHIGAN, VOID]),
    Clue::new(Dialect::CminusF, &[WRITE, NOT_MICHIGAN, FLOAT]).unless(&[ONLY_MICHIGAN]),
    Clue::new(Dialect::Louden, &[WRITE, NOT_MICHIGAN]).unless(&[ONLY_MICHIGAN]),
    Clue::new(Dialect::Nanjing, &[WRITE]).under(".cmm").unless(&[ONLY_MICHIGAN, VOID]),
    Clue::new(Dialect::Nanjing, &[]).under(".cmm").unless(&[ONLY_MICHIGAN, VOID, OTHER_LIBRARIES, &[&["%"]]]),
    Clue::new(Dialect::Michigan, &[MICHIGAN]),
    Clue::new(Dialect::Minic, &[MINIC]),
    Clue::new(Dialect::CminusF, &[FLOAT]),
    Clue::new(Dialect::Sharif, &[&[&["endif"], &["for", ANY_NAME, "="]]]),
    Clue::new(Dialect::Sharif, &[&[&["repeat"]], &[&["until"]]]),
    // A number such as `1.5` is a mistake in most files.
    Clue::new(Dialect::CminusF, &[FRACTION]).under(".cminus"),
];

/// What `louden` and `cminus-f` borrow from the later dialects, and what only those have.
const LATER_FORMS: &[&[Mark]] = &[
    &[&["for", "("], &["break"], &["continue"], &[BEFORE_OPERAND, "+"], &["read", "("]],
    &[&["const"], &["struct"]],
    SYSY_LIBRARY,
];

/// How files were recognised when there were only four dialects. A program that compiles as the dialect that these
/// give it keeps that one, whatever [`DIALECTS`] says, since the same text may mean something else in a later one.
pub const FIRST_DIALECTS: &[Clue<Dialect>] = &[
    Clue::new(Dialect::Minic, &[]).under(".mc"),
    Clue::new(Dialect::Michigan, &[MICHIGAN]),
    Clue::new(Dialect::Minic, &[MINIC]),
    Clue::new(Dialect::CminusF, &[FLOAT]).unless(LATER_FORMS),
    Clue::new(Dialect::CminusF, &[FRACTION]).under(".cminus").unless(LATER_FORMS),
    Clue::new(Dialect::Louden, &[]).unless(LATER_FORMS),
];

/// A course's language that no dialect is.
pub struct OtherLanguage {
    pub university: &'static str,
    /// What the mark is there.
    pub label: &'static str,
    pub help: &'static str,
    /// The dialects that its files are taken for. In any other, the mark is an ordinary mistake.
    pub taken_for: &'static [Dialect],
}

const NEAR_THE_BOOK: &[Dialect] = &[Dialect::Louden, Dialect::CminusF, Dialect::Michigan, Dialect::Sharif];

const IDAHO: OtherLanguage = OtherLanguage {
    university: "the University of Idaho",
    label: "that language has `begin` and `end` for braces, and `##` for comments",
    help: "to make it plain C-, write `{` and `}` around blocks, and comments as `/* ... */`",
    taken_for: NEAR_THE_BOOK,
};
const NEW_MEXICO_STATE: OtherLanguage = OtherLanguage {
    university: "New Mexico State University",
    label: "that language has `read` and `write` without parentheses",
    help: "`--dialect michigan` is the nearest: it has `read(x);` and `write(\"text\");`",
    taken_for: NEAR_THE_BOOK,
};
const GUELPH: OtherLanguage = OtherLanguage {
    university: "the University of Guelph",
    label: "that language has `~` for \"not\"",
    help: "to make it plain C-, write `!` for `~` and `int` for `bool`; C's own `~x` is `0 - x - 1`",
    taken_for: &[Dialect::Louden],
};

/// These are tried only on a file that has errors.
pub const OTHER_LANGUAGES: &[Clue<OtherLanguage>] = &[
    Clue::new(NEW_MEXICO_STATE, &[&[&["write", ANY_STRING]]])
        .unless(&[&[&["write", "(", ANY_STRING], &["read", "("]]]),
    Clue::new(IDAHO, &[&[&["begin"]], &[&["end"]]]),
    Clue::new(IDAHO, &[&[&["#", "#"]]]),
    Clue::new(GUELPH, &[&[&["~"]]]),
];
