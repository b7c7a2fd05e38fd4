//! `compare`: the levels side by side, as a table, as JSON and as a page.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::args::CompareArgs;
use super::destination::Destination;
use super::feed::Feed;
use super::report::{self, Failure};
use super::{build, crash};
use crate::backend::Level;
use crate::diagnostic::printable;
use crate::driver::front;
use crate::inspect::{self, CompareError, Plan, Summary};

const PAGE_WIDTH: usize = 80;
const HEADING_WIDTH: usize = 18;
const COLUMN_WIDTH: usize = 12;
const BAR_STEPS: u64 = 100;

pub fn compare(args: &CompareArgs) -> Result<(), Failure> {
    let options = args.tuning.options(&args.source);
    let source = build::read_source(&args.file)?;
    let program = report::accept(front::analyze(&source, options.language), &source, &args.source)?;
    crash::expect_trouble_from(false, &options);
    let feed = Feed::find(args.input.as_deref(), &args.file, args.timeout)?;
    let page = args.html.as_deref().map(Destination::named);
    if let Some(page) = &page {
        page.spare(&args.file, "source")?;
        feed.origin.iter().try_for_each(|input| page.spare(input, "input"))?;
    }
    let mut levels = Vec::new();
    for level in &args.levels {
        levels.extend(Some(*level).filter(|level| !levels.contains(level)));
    }
    let (runs, timeout) = (args.runs.map(Into::into), args.timeout);
    let plan = Plan {
        program: &program,
        source: &source,
        options: &options,
        levels: &levels,
        input: &feed.bytes,
        runs,
        timeout,
    };

    let comparison = inspect::compare(&plan, &mut progress_bar()).map_err(|error| match error {
        CompareError::Build(error) => error.into(),
        CompareError::Run(_) => Failure::Message(error.to_string()),
    })?;
    let summary = inspect::summarize(&comparison, &plan, feed.name());
    if !matches!(page, Some(Destination::Stdout)) {
        report::print(if args.json { as_json(&summary)? } else { as_table(&summary) })?;
    }
    summary.problems.iter().for_each(|problem| _ = Failure::Message(printable(problem)).report());
    if let Some(page) = page {
        let html = inspect::report(&comparison, &summary, &plan, &mut progress_bar())?;
        page.write(html.as_bytes(), false)?;
    }
    if summary.agree { Ok(()) } else { Err(Failure::Reported) }
}

/// Drawn only on a terminal, and wiped when it is dropped.
fn progress_bar() -> impl FnMut(&'static str, Level, f64) {
    let style =
        ProgressStyle::with_template("{msg:24} {bar:40}").unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(BAR_STEPS).with_style(style).with_finish(ProgressFinish::AndClear);
    move |activity, level, share| {
        bar.set_position((share * BAR_STEPS as f64) as u64);
        bar.set_message(format!("{activity} -{}", level.name()));
    }
}

fn as_json(summary: &Summary) -> Result<String, Failure> {
    serde_json::to_string_pretty(summary)
        .map(|json| json + "\n")
        .map_err(|error| Failure::Internal(error.to_string()))
}

fn as_table(summary: &Summary) -> String {
    let input = summary.input.as_deref().map_or("no input".into(), |name| format!("input from {name}"));
    let mut text = wrapped(&format!("{}, with {input}", summary.file)) + "\n";
    for row in summary.table() {
        let cells: String = row[1..].iter().map(|cell| format!("{cell:>COLUMN_WIDTH$}")).collect();
        text += &format!("{:HEADING_WIDTH$}{cells}\n", row[0]);
    }
    text.push('\n');
    text.extend(summary.verdict().iter().chain(&summary.notes).map(|sentence| wrapped(sentence)));
    text
}

fn wrapped(sentence: &str) -> String {
    let mut lines = vec![String::new()];
    for word in printable(sentence).split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line += word,
            Some(line) if line.chars().count() + word.chars().count() < PAGE_WIDTH => {
                line.extend([" ", word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}
