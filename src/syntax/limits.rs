//! How much the parser takes. Trees need far more memory than text, so a file's size alone does not bound it.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub const MAX_TOKENS: usize = 6_000_000;
/// For one function or declaration, which pest holds all at once.
pub const MAX_ITEM_TOKENS: usize = 3_000_000;

pub fn too_many_tokens(span: Span) -> Diagnostic {
    Diagnostic::new(Code::TooManyTokens, span, "the program has more than 6,000,000 tokens")
        .label("the limit is passed here")
}

pub fn item_too_long(start: Span) -> Diagnostic {
    Diagnostic::new(Code::TooManyTokens, start, "this declaration has more than 3,000,000 tokens")
        .help("divide it into several")
}

/// The limit itself is in `grammar.pest`.
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Code::TooDeep, span, "the program nests more than 1,000 levels deep")
        .label("the limit is passed here")
        .help("move the inner part into a function, or keep partial results in variables")
}
