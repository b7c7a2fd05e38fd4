//! `generate`, and the hidden `interpret`.

use std::fs;
use std::io;
use std::path::Path;

use super::args::CheckArgs;
use super::build::read_source;
use super::course_args::GenerateArgs;
use super::progress;
use super::report::{self, Failure};
use crate::course::{self, Exercise};
use crate::diagnostic::count;
use crate::driver::{self, Error, front, shown};
use crate::reference::generate::{Mistake, Recipe, fair, invalid};
use crate::reference::interpret::Budget;

/// A file, known by its suffix.
type Part = (&'static str, String);

pub fn generate(args: &GenerateArgs) -> Result<(), Failure> {
    let recipe = Recipe { dialect: args.dialect, size: args.size.into(), without: args.without.clone() };
    let last = args
        .seed
        .checked_add(args.count - 1)
        .ok_or_else(|| Failure::Usage("there are not so many seeds after this one".into()))?;
    let Some(folder) = args.output.as_deref().filter(|folder| *folder != Path::new("-")) else {
        if args.count > 1 {
            return Err(Failure::Usage("several programs need a folder; name one with -o".into()));
        }
        return report::print(alone(&recipe, args.seed, args.invalid));
    };
    fs::create_dir_all(folder).map_err(|error| Error::Write(folder.into(), error))?;
    let bar = progress::counter(args.count);
    for seed in bar.wrap_iter(args.seed..=last) {
        let name = format!("{}-{}{seed:04}", args.dialect.name(), if args.invalid { "invalid-" } else { "" });
        for (suffix, text) in files(&recipe, seed, args.invalid) {
            driver::write_output(&folder.join(format!("{name}.{suffix}")), text.as_bytes(), false)?;
        }
    }
    bar.finish_and_clear();
    report::say(&format!("wrote {} to {}\n", count(args.count as usize, "program"), shown(folder)));
    Ok(())
}

fn files(recipe: &Recipe, seed: u64, is_invalid: bool) -> Vec<Part> {
    if is_invalid {
        let (text, Mistake { kind, line }) = invalid(recipe, seed);
        let record = serde_json::json!({ "kind": kind, "line": line });
        let text = format!("{text}/* error: {kind} on line {line} */\n");
        return vec![(recipe.dialect.suffix(), text), ("err", format!("{record}\n"))];
    }
    let sample = fair(recipe, seed);
    let (input, output) = (sample.expected.stdin, sample.expected.stdout);
    let comment = if input.is_empty() { String::new() } else { Exercise::input_comment(&input) };
    vec![(recipe.dialect.suffix(), sample.source + &comment), ("in", input), ("out", output)]
}

fn alone(recipe: &Recipe, seed: u64, is_invalid: bool) -> String {
    files(recipe, seed, is_invalid).swap_remove(0).1
}

/// Prints as JSON what the reference interpreter makes of a file. The differential tests shrink with its help.
pub fn interpret(args: &CheckArgs) -> Result<(), Failure> {
    let input =
        io::read_to_string(io::stdin()).map_err(|error| Error::Read("standard input".into(), error))?;
    for path in &args.files {
        let source = read_source(path)?;
        let analysis = front::analyze(&source, args.source.language());
        let dialect = analysis.dialect;
        let program = report::accept(analysis, &source, &args.source)?;
        let behaviour = course::examine(&program, dialect, &source, input.as_bytes(), Budget::SMALL);
        report::print(format!("{}\n", serde_json::json!(behaviour)))?;
    }
    Ok(())
}
