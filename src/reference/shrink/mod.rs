//! Cuts a failing program down for as long as it keeps failing.
//!
//! It edits the text, so whatever is not cut keeps its spelling, and even an invalid program can be shrunk. It
//! knows only the brackets and semicolons that all dialects share. Most of its edits give nonsense, and it is
//! for the caller to refuse those cheaply.

mod expressions;
mod functions;
mod outline;
mod statements;
mod tokens;

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use outline::{Edit, Outline};

type Pass = fn(&Outline) -> Vec<Edit>;

/// Those that cut most come first.
const PASSES: [Pass; 10] = [
    statements::drop_comments,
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
    let mut best = source.to_owned();
    let mut tried = HashSet::new();
    loop {
        let before = tokens::weight(&best);
        for pass in PASSES {
            let mut position = 0;
            loop {
                let (outline, weight) = (Outline::new(&best, printer), tokens::weight(&best));
                let mut accepted = None;
                for edit in pass(&outline).iter().skip(position) {
                    let candidate = outline.apply(edit);
                    if tokens::weight(&candidate) < weight
                        && tried.insert(fingerprint(&candidate))
                        && still_fails(&candidate)?
                    {
                        accepted = Some(candidate);
                        break;
                    }
                    position += 1;
                }
                let Some(smaller) = accepted else { break };
                best = smaller;
            }
        }
        if tokens::weight(&best) == before {
            let tidy = tokens::indented(&best);
            return Ok(if tidy != best && still_fails(&tidy)? { tidy } else { best });
        }
    }
}

fn fingerprint(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}
