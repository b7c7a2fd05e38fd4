//! `reduce`.

use std::fs;
use std::path::Path;
use std::time::Duration;

use super::course_args::ReduceArgs;
use super::destination::Destination;
use super::progress;
use super::report::{self, Failure};
use crate::course::{Exercise, Reduced, Reducer};
use crate::diagnostic::count;
use crate::driver::{self, Error, shown};

/// Where the failure is a time-out, every step waits so long.
const TIMEOUT: Duration = Duration::from_secs(3);

pub fn reduce(args: &ReduceArgs) -> Result<(), Failure> {
    let output = args.output.as_deref().filter(|path| *path != Path::new("-"));
    output.map_or(Ok(()), |output| spare_originals(output, args))?;
    let compiler = args.compiler.compiler(TIMEOUT);
    compiler.check_tools()?;
    let mut exercise = Exercise::read(&args.file)?;
    if let Some(path) = &args.input {
        exercise.input = fs::read(path).map_err(|error| Error::Read(path.clone(), error))?;
    }
    let original_lines = lines(&exercise);
    let mut reducer = Reducer::new(exercise, &compiler, args.compiler.language())?;

    // The best so far is always saved, so that Ctrl-C loses nothing.
    let spinner = progress::spinner();
    let save_progress = |best: &Reduced| {
        spinner.set_message(format!(
            "{}: {}",
            best.verdict.kind.words(),
            count(lines(best.exercise()), "line")
        ));
        output.map_or(Ok(()), |output| save(best, output))
    };
    save_progress(&reducer.best)?;
    reducer.reduce(save_progress)?;
    spinner.finish_and_clear();

    let best = &reducer.best;
    if output.is_none() {
        report::print(&best.exercise().text)?;
        if !best.exercise().input.is_empty() {
            report::print(Exercise::input_comment(&String::from_utf8_lossy(&best.exercise().input)))?;
        }
    }
    let place = output.map(|output| format!(" in {}", shown(output))).unwrap_or_default();
    let shrunk = format!("reduced {} to {}{place}", count(original_lines, "line"), lines(best.exercise()));
    report::say(&format!("{shrunk}: {}\n{}", best.verdict.headline(), best.verdict.detail));
    report::say(&best.caveat().map(|caveat| format!("warning: {caveat}\n")).unwrap_or_default());
    Ok(())
}

fn lines(exercise: &Exercise) -> usize {
    exercise.source().text().lines().count()
}

fn spare_originals(output: &Path, args: &ReduceArgs) -> Result<(), Failure> {
    let with_streams = |path: &Path| [path.to_owned(), path.with_extension("in"), path.with_extension("out")];
    for written in with_streams(output) {
        let originals = with_streams(&args.file).into_iter().chain(args.input.clone());
        let destination = Destination::Named(written);
        originals.into_iter().try_for_each(|original| destination.spare(&original, "original"))?;
    }
    if output.exists() && !output.is_file() {
        return Err(Failure::Message(format!(
            "{} is no ordinary file; without -o the program is printed",
            shown(output)
        )));
    }
    Ok(())
}

/// The program goes last, in case its own name ends in `.in` or `.out`.
fn save(best: &Reduced, path: &Path) -> Result<(), Failure> {
    for (suffix, bytes) in
        [("in", &best.exercise().input[..]), ("out", best.expected_output().unwrap_or_default())]
    {
        let stream = path.with_extension(suffix);
        if best.expected_output().is_some() || stream.exists() {
            driver::write_output(&stream, bytes, false)?;
        }
    }
    Ok(driver::write_output(path, &best.exercise().text, false)?)
}
