//! `passes --count`: the instructions executed after each pass, and the passes that gained most.

use std::time::Duration;

use super::compare_args::PassesArgs;
use super::feed::Feed;
use super::progress;
use super::report::{self, Failure};
use super::tables::{percent, wrapped};
use crate::backend;
use crate::diagnostic::printable;
use crate::driver::{Options, Subject};
use crate::inspect::{self, COUNT_IS_NO_TIME, Gains, History, Step, Stretch, Trial};

const BUDGET: Duration = Duration::from_secs(60);
const BEST_PASSES: usize = 5;

pub fn count(
    args: &PassesArgs,
    history: &History,
    subject: Subject<'_>,
    options: &Options,
) -> Result<(), Failure> {
    if options.target.as_deref().is_some_and(|target| !backend::is_host_target(target)) {
        return Err(Failure::Usage(
            "--count runs the program on this machine, so it cannot go with --target".into(),
        ));
    }
    let feed =
        Feed::given(args.input.as_deref(), args.timeout)?.map_or_else(|| Feed::beside(&args.file), Ok)?;
    let trial = Trial {
        subject,
        options,
        input: &feed.bytes,
        timeout: args.timeout,
        budget: BUDGET,
        overtime: BUDGET,
    };
    let gains = {
        let show = progress::shares();
        inspect::count_steps(history, &trial, &mut |share| show("counting".into(), share))?
    };
    let Some(mut gains) = gains else {
        let why = "the program had to be stopped; if it does end, allow it more with --timeout";
        return Err(Failure::Message(why.into()));
    };
    if let Some(name) = &args.function {
        gains.narrow(&history.steps, |step| step.is_on(name));
    }
    let input = feed.name().map_or("no input".into(), |name| format!("input from {name}"));
    let title = wrapped(&format!("IR instructions executed after each pass, with {input}"));
    report::print([title, listing(&gains, &history.steps), findings(&gains)].join("\n"))
}

fn listing(gains: &Gains, steps: &[Step]) -> String {
    let most = gains.stretches.iter().map(|stretch| stretch.after).fold(gains.start, u64::max);
    let width = most.to_string().len().max("executed".len()) + 2;
    let row = |step: &str, count: &str, change: &str, what: &str| {
        format!("{step:>9}{count:>width$}{change:>width$}  {what}\n")
    };
    let mut text = row("step", "executed", "change", "pass");
    let start = if gains.steps_before == 0 { "before any pass" } else { "the first that could be counted" };
    text += &row(&gains.steps_before.to_string(), &gains.start.to_string(), "", start);
    for stretch in &gains.stretches {
        let numbers = match (stretch.steps.start + 1, stretch.steps.end) {
            (first, last) if first < last => format!("{first}-{last}"),
            (first, last) if first == last => first.to_string(),
            _ => String::new(),
        };
        let change = if stretch.saved() == 0 { "0".into() } else { format!("{:+}", -stretch.saved()) };
        text += &row(
            &numbers,
            &stretch.after.to_string(),
            &change,
            &describe(stretch, &steps[stretch.steps.clone()]),
        );
    }
    text
}

fn describe(stretch: &Stretch, steps: &[Step]) -> String {
    let Some(pass) = &stretch.pass else { return "several passes, counted together".into() };
    let place = match steps {
        [] => String::new(),
        [first, rest @ ..] if rest.iter().all(|step| step.function == first.function) => {
            format!(" on {}", printable(&first.function))
        }
        _ => " on several functions".into(),
    };
    format!("{pass}{place}{}", if steps.iter().any(|step| step.own) { " (cminus)" } else { "" })
}

fn findings(gains: &Gains) -> String {
    let mut text =
        String::from(if gains.best.is_empty() { "No pass saved any.\n" } else { "Gained most:\n" });
    let width = gains.start.to_string().len();
    for saving in gains.best.iter().take(BEST_PASSES) {
        let (saved, share) = (saving.saved, percent(saving.saved as f64, gains.start));
        text += &format!(
            "  {saved:>width$} {share:>6}  {}{}\n",
            saving.pass,
            if saving.own { " (cminus)" } else { "" }
        );
    }
    text + "\n"
        + &wrapped("A pass often only opens the way for a later one, which then gets the credit.")
        + &wrapped(COUNT_IS_NO_TIME)
}
