//! How much of LLVM's work to trace. It walks the whole module each time that it prints a function, so the cost of a
//! full trace grows with the square of the program.

use std::sync::OnceLock;

use super::{glossary, ir};
use crate::backend::{self, Focus};
use crate::driver::{Options, Subject};
use crate::typed::Walk;

/// The size, in expressions or in lines of IR, from which a full trace takes more than a few seconds.
const LONG_PROGRAM: usize = if cfg!(feature = "llvm19") { 1000 } else { 2500 };
/// A report traces every level, and has much else to do, so it gives up detail sooner.
const LONG_FOR_REPORT: usize = LONG_PROGRAM * 2 / 5;
/// Those that usually do most, and those without which the functions' texts would not fit together. Each run of a
/// pass over one function costs two walks of the module, which rules out `sroa`.
const MAIN_PASSES: [&str; 8] = [
    "ipsccp",
    "globalopt",
    "inline",
    "argpromotion",
    "deadargelim",
    "globaldce",
    "loop-vectorize",
    "constmerge",
];

/// Of a program, as its report sees it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    Short,
    Long,
    VeryLong,
}

/// What a trace leaves out.
#[derive(Clone, Copy, Default)]
pub struct Omissions {
    /// The passes with which every level begins, if they have a name of their own.
    pub opening: Option<Untraced>,
    pub rest: Option<Untraced>,
}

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
const OPENING_PASSES: Untraced = Untraced {
    name: "sroa and clean-up",
    explanation: "Moves local variables into SSA registers, with simplifycfg before and early-cse after; `cminus passes` parts them.",
};
const LESSER_PASSES: Untraced = Untraced {
    name: "other passes",
    explanation: "Several passes, shown together since the program is long; `cminus passes --function` parts them.",
};

/// The first choice holds for good.
static CHOICE: OnceLock<Omissions> = OnceLock::new();

/// Tells LLVM what to trace, and gives what that leaves out.
pub fn choose(subject: &Subject<'_>, options: &Options, only: Option<&str>) -> Omissions {
    let none = Omissions::default();
    match only {
        _ if options.passes.is_some() => Omissions { opening: None, ..settle(&Focus::Everything, none) },
        _ if size(subject) < LONG_PROGRAM => settle(&Focus::Everything, none),
        Some(name) => {
            settle(&Focus::Functions(vec![name.to_owned(), format!("{name}{}", ir::RENAMED)]), none)
        }
        None => skip_loop_passes(),
    }
}

/// `featured` are the options of the column that the page opens on.
pub fn choose_for_report(subject: &Subject<'_>, featured: Option<&Options>) {
    // A user's own pipeline may hold none of the main passes.
    let is_custom = featured.is_some_and(|options| options.passes.is_some());
    match length(subject) {
        Length::Short => settle(&Focus::Everything, Omissions::default()),
        Length::Long => skip_loop_passes(),
        Length::VeryLong if is_custom => skip_loop_passes(),
        Length::VeryLong => {
            let omissions = Omissions { opening: Some(OPENING_PASSES), rest: Some(LESSER_PASSES) };
            settle(&Focus::Passes(MAIN_PASSES.into()), omissions)
        }
    };
}

fn skip_loop_passes() -> Omissions {
    let omissions = Omissions { opening: None, rest: Some(LOOP_PASSES) };
    settle(&Focus::Passes(glossary::all_but_loop_passes()), omissions)
}

fn settle(focus: &Focus, omissions: Omissions) -> Omissions {
    *CHOICE.get_or_init(|| {
        backend::focus_on(focus);
        omissions
    })
}

pub fn length(subject: &Subject<'_>) -> Length {
    match size(subject) {
        ..LONG_FOR_REPORT => Length::Short,
        LONG_FOR_REPORT..LONG_PROGRAM => Length::Long,
        LONG_PROGRAM.. => Length::VeryLong,
    }
}

/// A program's size, in that of the shortest that is very long.
pub fn relative_size(subject: &Subject<'_>) -> f64 {
    size(subject) as f64 / LONG_PROGRAM as f64
}

fn size(subject: &Subject<'_>) -> usize {
    match subject {
        Subject::Program(program, _) => program.functions.iter().map(|function| function.body.size()).sum(),
        Subject::Ir { bytes, .. } => bytes.split(|&byte| byte == b'\n').count(),
    }
}
