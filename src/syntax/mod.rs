//! From text to the abstract syntax tree.
//!
//! [`scan`] finds the tokens and the lexical errors. [`tree`] has pest parse the text, which always
//! succeeds. [`recovery`] explains the places where the grammar had to recover, [`forms`] and [`foreign`]
//! those where the program leaves its dialect, and [`build`] makes the AST of whatever is sound.

pub mod ast;
mod build;
mod characters;
mod context;
mod foreign;
mod forms;
mod grammar;
mod guess;
mod lexical;
mod limits;
pub mod listing;
mod literal;
mod memory;
mod numeral;
mod recovery;
mod scan;
mod tree;
mod words;

pub use guess::{Guess, guess_dialect, other_language};
pub use memory::{Lexeme, LexemeKind, Memory};
pub use words::{absent_word, run_together};

use crate::diagnostic::Sink;
use crate::dialect::Dialect;
use crate::source::SourceFile;
use context::Context;

/// Reports every syntax error. There is no program only if the file is no text or is beyond a limit.
pub fn parse<'s>(
    source: &'s SourceFile,
    dialect: Dialect,
    strict: bool,
    sink: &mut Sink,
) -> Option<ast::Program<'s>> {
    let mut context = Context::new(source, dialect, strict, sink);
    let root = parse_tree(&mut context)?;
    let program = build::program(&mut context, &root);
    debug_assert!(
        context.sink.has_errors() || context.is_sound(root.span),
        "code was dropped without a reason"
    );
    Some(program)
}

fn parse_tree(context: &mut Context) -> Option<tree::Node> {
    let cleaned = lexical::read_tokens(context, scan::Scanner::new(context.source.text(), context.rules))?;
    let root = tree::parse(context, &cleaned, |_| None)?;
    check(context, &root);
    Some(root)
}

fn check(context: &mut Context, root: &tree::Node) {
    recovery::explain(context, root);
    forms::check(context, root);
}
