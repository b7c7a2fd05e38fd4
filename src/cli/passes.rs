//! `passes`: each change that an optimisation made, in order.

use std::io;

use super::compare_args::PassesArgs;
use super::report::{self, Failure, Palette};
use super::{build, gains};
use crate::diagnostic::{closest, printable};
use crate::driver::Input;
use crate::inspect::{self, Step};

pub fn passes(args: &PassesArgs) -> Result<(), Failure> {
    let options = args.code.options(&args.source);
    let input = Input::read(&args.file)?;
    let subject = build::subject(&input, &args.source, &options)?;
    // A count is of the whole program, so every function must be followed.
    let only = args.function.as_deref().filter(|_| !args.count);
    let history = inspect::history(subject.clone(), &options, only)?;
    if let Some(wanted) = args.function.as_deref().filter(|&name| !history.functions.contains(name)) {
        let guess = closest(wanted, history.functions.iter().map(String::as_str));
        let advice = guess.map(|name| format!("; did you mean `{}`?", printable(name))).unwrap_or_default();
        return Err(Failure::Message(format!("the program has no function `{}`{advice}", printable(wanted))));
    }
    if args.count {
        return gains::count(args, &history, subject, &options);
    }
    if history.steps.is_empty() {
        let what =
            args.function.as_deref().map_or("the program".into(), |name| format!("`{}`", printable(name)));
        return report::print(format!("No pass changed {what}.\n"));
    }
    let palette = Palette::new(args.source.color, &io::stdout());
    report::print(
        (1..)
            .zip(&history.steps)
            .map(|(number, step)| describe(number, step, args.brief, palette))
            .collect::<String>(),
    )
}

fn describe(number: usize, step: &Step, brief: bool, palette: Palette) -> String {
    let Step { added, removed, .. } = step;
    let title = palette.bold(&format!("{number}. {} on {}", step.pass, printable(&step.function)));
    let stage = if step.own { "cminus, typed tree" } else { "LLVM IR" };
    let mut text = format!("{title} ({stage}: +{added} -{removed})\n   {}\n", step.explanation);
    if brief {
        return text;
    }
    text.push('\n');
    for line in step.diff.iter().map(|line| printable(line)) {
        text += &match line.chars().next() {
            Some('+') => palette.good(&line),
            Some('-') => palette.bad(&line),
            _ => line,
        };
        text.push('\n');
    }
    text + "\n"
}
