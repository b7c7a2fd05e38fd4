//! The entry point of the `front_end` fuzz target.

use inkwell::context::Context;

use super::front::{self, Language, Listing};
use super::{Options, Subject, lower, with_large_stack};
use crate::backend::Level;
use crate::diagnostic::{Format, render};
use crate::dialect::Dialect;
use crate::sema::Checks;
use crate::source::SourceFile;

/// Takes a file as far as verified IR, and panics at any fault of the compiler's. Its last byte chooses the options.
pub fn exercise(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_last() else { return };
    let choice = usize::from(choice);
    let language = Language {
        // A final newline, as most seeds have, leaves the dialect to be recognised.
        dialect: Dialect::ALL.get((choice + 5) % 8).copied(),
        strict: choice & 0x80 != 0,
        checks: [Checks::All, Checks::Negative, Checks::None][choice / 16 % 3],
        ..Language::default()
    };
    let listing = [Listing::Tokens, Listing::ParseTree, Listing::Ast, Listing::Symbols][bytes.len() % 4];
    let source = SourceFile::decode("fuzz.cm", bytes);
    let finished = with_large_stack(|| {
        let listed = front::list(&source, language, listing);
        render(&listed.diagnostics, &source, Format::Json, false);
        let analysis = front::analyze(&source, language);
        for format in [Format::Human, Format::Short] {
            let text = render(&analysis.diagnostics, &source, format, false);
            assert!(!text.contains('\x1B'), "the source's bytes reached the terminal");
        }
        let Some(program) = analysis.value else { return };
        for level in [Level::O0, Level::O3] {
            let (context, options) = (Context::create(), Options { level, ..Options::default() });
            let lowered =
                lower::lower(&context, Subject::Program(program.clone(), &source), &options, &mut |_, _| {});
            lowered.expect("an accepted program has IR").module.verify().expect("the IR is valid");
        }
    });
    assert!(matches!(finished, Ok(Some(()))));
}
