//! Cuts a failing program down for as long as it keeps failing.
//!
//! It edits the text, so whatever is not cut keeps its spelling, and even an invalid program can be shrunk. It
//! knows only the brackets and semicolons that all dialects share. Most of its edits give nonsense, and it is
//! for the caller to refuse those cheaply.

mod expressions;
mod functions;
mod numbers;
mod outline;
mod statements;
mod tokens;

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use outline::{Edit, Outline};

type Pass = fn(&Outline) -> Vec<Edit>;

/// Those that cut most come first.
const PASSES: [Pass; 11] = [
    statements::drop_comments,
    numbers::lower,
    statements::drop_runs,
    statements::unwrap,
    statements::print_early,
    statements::drop_runs,
    functions::inline,
    expressions::simplify,
    functions::drop_parameters,
    statements::substitute,
    expressions::merge_names,
];

/// `printer` is what prints a value, such as `output`. Each text that `still_fails` accepts is the best so far.
pub fn shrink<E>(
    source: &str,
    printer: &str,
    mut still_fails: impl FnMut(&str) -> Result<bool, E>,
) -> Result<String, E> {
    let best = repeat(&PASSES, source, printer, &mut still_fails)?;
    let tidy = tokens::indented(&best);
    Ok(if tidy != best && still_fails(&tidy)? { tidy } else { best })
}

/// The same for a program's input.
pub fn shrink_input<E>(
    input: &str,
    mut still_fails: impl FnMut(&str) -> Result<bool, E>,
) -> Result<String, E> {
    repeat(&[numbers::lower], input, "", &mut still_fails)
}

/// Runs the passes until none finds anything.
fn repeat<E>(
    passes: &[Pass],
    text: &str,
    printer: &str,
    still_fails: &mut impl FnMut(&str) -> Result<bool, E>,
) -> Result<String, E> {
    let mut best = text.to_owned();
    let mut tried = HashSet::new();
    let mut accepts = |candidate: &str| Ok(tried.insert(fingerprint(candidate)) && still_fails(candidate)?);
    loop {
        let before = tokens::weight(&best);
        for pass in passes {
            // An edit that is taken leaves the list, so the next one moves up to its position.
            let mut position = 0;
            while let Some(smaller) =
                next_smaller(*pass, &Outline::new(&best, printer), &mut position, &mut accepts)?
            {
                best = smaller;
            }
        }
        if tokens::weight(&best) == before {
            return Ok(best);
        }
    }
}

fn next_smaller<E>(
    pass: Pass,
    outline: &Outline,
    position: &mut usize,
    accepts: &mut impl FnMut(&str) -> Result<bool, E>,
) -> Result<Option<String>, E> {
    let weight = tokens::weight(outline.source);
    for edit in pass(outline).iter().skip(*position) {
        let candidate = outline.apply(edit);
        if tokens::weight(&candidate) < weight && accepts(&candidate)? {
            return Ok(Some(candidate));
        }
        *position += 1;
    }
    Ok(None)
}

fn fingerprint(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}
