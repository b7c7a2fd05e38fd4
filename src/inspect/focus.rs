//! How much of LLVM's work to trace. It walks the whole module each time that it prints a function, so the cost of a
//! full trace grows with the square of the program.

use std::sync::OnceLock;

use super::{glossary, ir};
use crate::backend::{self, Focus};
use crate::driver::{Options, Subject};
use crate::typed::Walk;

/// The size, in expressions or in lines of IR, from which a full trace takes more than a few seconds.
const LONG_PROGRAM: usize = if cfg!(feature = "llvm19") { 1000 } else { 2500 };
/// From here on, so does a trace without the loop passes.
const VERY_LONG_PROGRAM: usize = 2 * LONG_PROGRAM;
/// Those that usually do most, and those without which the functions' texts would not fit together.
const MAIN_PASSES: [&str; 9] = [
    "sroa",
    "ipsccp",
    "globalopt",
    "inline",
    "argpromotion",
    "deadargelim",
    "globaldce",
    "loop-vectorize",
    "constmerge",
];

/// Stands for the passes that are left out.
#[derive(Clone, Copy)]
pub struct Untraced {
    pub name: &'static str,
    pub explanation: &'static str,
}

const LOOP_PASSES: Untraced = Untraced {
    name: "loop passes",
    explanation: "Several loop passes, shown together since the program is long; `cminus passes --function` parts them.",
};
const LESSER_PASSES: Untraced = Untraced {
    name: "other passes",
    explanation: "Several passes, shown together since the program is long; `cminus passes --function` parts them.",
};

/// The first choice holds for good.
static CHOICE: OnceLock<Option<Untraced>> = OnceLock::new();

/// Tells LLVM what to trace, and gives what that leaves out.
pub fn choose(subject: &Subject<'_>, options: &Options, only: Option<&str>) -> Option<Untraced> {
    match only {
        _ if !is_long(subject) || options.passes.is_some() => settle(&Focus::Everything, None),
        Some(name) => {
            settle(&Focus::Functions(vec![name.to_owned(), format!("{name}{}", ir::RENAMED)]), None)
        }
        None => settle(&Focus::Passes(glossary::all_but_loop_passes()), Some(LOOP_PASSES)),
    }
}

/// A report has much else to do, so it gives up more.
pub fn choose_for_report(subject: &Subject<'_>) {
    if size(subject) < VERY_LONG_PROGRAM {
        choose(subject, &Options::default(), None);
    } else {
        settle(&Focus::Passes(MAIN_PASSES.into()), Some(LESSER_PASSES));
    }
}

fn settle(focus: &Focus, untraced: Option<Untraced>) -> Option<Untraced> {
    *CHOICE.get_or_init(|| {
        backend::focus_on(focus);
        untraced
    })
}

pub fn is_long(subject: &Subject<'_>) -> bool {
    size(subject) >= LONG_PROGRAM
}

fn size(subject: &Subject<'_>) -> usize {
    match subject {
        Subject::Program(program, _) => program.functions.iter().map(|function| function.body.size()).sum(),
        Subject::Ir { bytes, .. } => bytes.split(|&byte| byte == b'\n').count(),
    }
}
