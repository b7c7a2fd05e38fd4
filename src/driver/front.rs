//! The front end as a whole: from a source file to its typed tree, or to a listing of an earlier stage.
//!
//! Call these on a thread with a large stack: they recurse as deep as the program nests.

mod settings;

pub use settings::{Settings, SettingsError};

use crate::diagnostic::{Diagnostic, Sink};
use crate::dialect::Dialect;
use crate::sema::index::Index;
use crate::sema::{self, Checks};
use crate::source::SourceFile;
use crate::syntax::{self, Guess, Memory, listing};
use crate::typed;

/// How to read a program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Language {
    /// None to recognise it from the file.
    pub dialect: Option<Dialect>,
    /// Whether the dialect's extensions are errors.
    pub strict: bool,
    pub checks: Checks,
    pub warnings: Warnings,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Warnings {
    #[default]
    Show,
    Hide,
    /// Make them errors.
    Deny,
}

/// What the front end made of a file.
#[derive(Debug)]
pub struct Analysis<T> {
    pub dialect: Dialect,
    /// Whether the dialect was recognised from the file, not given.
    pub guessed: bool,
    /// In source order: the first 20 errors and the first 20 warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// None exactly when there is an error.
    pub value: Option<T>,
}

/// A stage of the front end, as text. Each needs the file to pass only the stages up to its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Tokens,
    ParseTree,
    Ast,
    Symbols,
}

/// Checks a program and lowers it to the typed tree.
pub fn analyze(source: &SourceFile, language: Language) -> Analysis<typed::Program> {
    let guess = || syntax::guess_dialect(source);
    in_its_dialect(source, language, language.choice(guess), |options, sink| lower(source, options, sink))
}

/// As [`analyze`], for an editor: reuses what it can of the last version's parse, and indexes the names even of a
/// program with errors.
pub fn examine(source: &SourceFile, language: Language, memory: &mut Memory) -> (Analysis<()>, Index) {
    let mut index = Index::default();
    let choice = language.choice(|| memory.guess_dialect(source));
    let analysis = in_its_dialect(source, language, choice, |options, sink| {
        index = Index::default();
        let program = memory.parse(source, options.dialect, options.strict, sink)?;
        sema::check(&program, source, options, sink, Some(&mut index)).map(drop)
    });
    (analysis, index)
}

/// Shows one stage's view of a program.
pub fn list(source: &SourceFile, language: Language, listing: Listing) -> Analysis<String> {
    let mut choice = language.choice(|| syntax::guess_dialect(source));
    if choice.prior_claim.take().is_some() {
        choice.dialect = analyze(source, language).dialect;
    }
    in_its_dialect(source, language, choice, |options @ sema::Options { dialect, strict, .. }, sink| {
        match listing {
            Listing::Tokens => listing::tokens(source, dialect, strict, sink),
            Listing::ParseTree => listing::parse_tree(source, dialect, strict, sink),
            Listing::Ast => {
                Some(listing::abstract_tree(&syntax::parse(source, dialect, strict, sink)?, source))
            }
            Listing::Symbols => {
                let program = syntax::parse(source, dialect, strict, sink)?;
                sema::check(&program, source, options, sink, None)
                    .map(|(typed, scopes)| scopes.listing(&typed, source))
            }
        }
    })
}

impl Language {
    fn choice(self, guess: impl FnOnce() -> Guess) -> Guess {
        self.dialect.map_or_else(guess, |dialect| Guess { dialect, prior_claim: None })
    }
}

fn lower(source: &SourceFile, options: sema::Options, sink: &mut Sink) -> Option<typed::Program> {
    let program = syntax::parse(source, options.dialect, options.strict, sink)?;
    sema::check(&program, source, options, sink, None).map(|(typed, _)| typed)
}

/// Runs the stages in the dialect that has a prior claim, and unless they pass there, in the other.
fn in_its_dialect<T>(
    source: &SourceFile,
    language: Language,
    choice: Guess,
    mut stages: impl FnMut(sema::Options, &mut Sink) -> Option<T>,
) -> Analysis<T> {
    let mut attempt = |dialect| {
        let mut sink = Sink::default();
        let value =
            stages(sema::Options { dialect, strict: language.strict, checks: language.checks }, &mut sink);
        (dialect, value, sink)
    };
    let kept = choice.prior_claim.map(&mut attempt).filter(|(_, _, sink)| !sink.has_errors());
    let (dialect, value, mut sink) = kept.unwrap_or_else(|| attempt(choice.dialect));
    debug_assert!(value.is_some() || sink.has_errors(), "a program was refused without a reason");
    if let Some(error) = sink.has_errors().then(|| syntax::other_language(source, dialect)).flatten() {
        sink.refuse(error);
    }
    match language.warnings {
        Warnings::Show => {}
        Warnings::Hide => sink.drop_warnings(),
        Warnings::Deny => sink.turn_warnings_into_errors(),
    }
    let value = value.filter(|_| !sink.has_errors());
    let mut diagnostics = sink.finish();
    if let Some(first) = diagnostics.first_mut().filter(|_| dialect != choice.dialect) {
        let (other, title) = (choice.dialect, choice.dialect.rules().title);
        *first = first
            .clone()
            .note(format!("this file is read as `{dialect}`; for {title}, give `--dialect {other}`"));
    }
    Analysis { dialect, guessed: language.dialect.is_none(), diagnostics, value }
}
