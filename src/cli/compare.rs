//! `compare`: builds side by side, of one program or of several.

use std::path::Path;

use serde::Serialize;

use super::columns::{self, Request};
use super::compare_args::CompareArgs;
use super::destination::Destination;
use super::feed::Feed;
use super::report::{self, Failure};
use super::tables::Style;
use super::{build, crash, progress, settings};
use crate::diagnostic::printable;
use crate::driver::{Assembly, front};
use crate::inspect::{self, Assignment, Column, Plan, Summary};

struct Session<'a> {
    args: &'a CompareArgs,
    /// Under the settings of the file at hand.
    requests: Vec<Request>,
    page: Option<Destination>,
    /// Found when the first program is known to compile, so that a mistake is reported without waiting for input.
    shared_feed: Option<Option<Feed>>,
}

pub fn compare(args: &CompareArgs) -> Result<(), Failure> {
    let (requests, page) =
        (columns::requests(args, &args.source)?, args.html.as_deref().map(Destination::named));
    let mut session = Session { args, requests, page, shared_feed: None };
    let agree = match &args.files[..] {
        [file] => session.compare_file(file, |summary| format_one(summary, args))?.agree,
        files => session.compare_all(files)?,
    };
    if agree { Ok(()) } else { Err(Failure::Reported) }
}

impl Session<'_> {
    /// Goes through every file, whatever the earlier ones gave.
    fn compare_all(&mut self, files: &[std::path::PathBuf]) -> Result<bool, Failure> {
        if self.page.is_some() || self.requests.iter().any(|request| request.ir_file().is_some()) {
            let what = if self.page.is_some() { "a report" } else { "an IR file" };
            return Err(Failure::Usage(format!("{what} is of one program, but {} are given", files.len())));
        }
        let (args, mut summaries) = (self.args, Vec::new());
        let is_text = !args.json && !args.csv;
        let format = |summary: &Summary| {
            Ok(if is_text { style(args).summary(summary, false) + "\n" } else { String::new() })
        };
        for file in files {
            match self.compare_file(file, format) {
                Ok(summary) => summaries.push(summary),
                Err(failure @ (Failure::Reported | Failure::Message(_))) => _ = failure.report(),
                Err(failure) => return Err(failure),
            }
        }
        let is_whole = summaries.len() == files.len();
        let assignment = Assignment::new(summaries, is_whole);
        report::print(match (args.json, args.csv) {
            (true, _) => as_json(&assignment)?,
            (_, true) => inspect::csv(&assignment.files),
            _ => style(args).assignment(&assignment),
        })?;
        Ok(assignment.agree)
    }

    fn compare_file(
        &mut self,
        file: &Path,
        format: impl Fn(&Summary) -> Result<String, Failure>,
    ) -> Result<Summary, Failure> {
        let args = self.args;
        let flags = settings::for_file(file, &args.source)?;
        self.requests = columns::requests(args, &flags)?;
        let source = build::read_source(file)?;
        let program = report::accept(front::analyze(&source, flags.language()), &source, &flags)?;
        let columns = self.requests.iter().map(|request| request.column(&program, &source, &flags));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let feed = self.feed_for(file)?;
        self.expect_trouble();
        self.spare_users_files(file, &feed)?;
        let plan = Plan {
            program: &program,
            source: &source,
            columns: &columns,
            input: &feed.bytes,
            runs: args.runs.map(Into::into),
            timeout: args.timeout,
            assembly: if self.page.is_some() { Assembly::Wanted } else { Assembly::Unwanted },
        };
        if self.page.is_some() {
            inspect::prepare_report(&plan);
        }
        let comparison = inspect::compare(&plan, &mut progress_bar())?;
        let summary = inspect::summarize(&comparison, &plan, feed.name());
        if !matches!(self.page, Some(Destination::Stdout)) {
            report::print(format(&summary)?)?;
        }
        let place = if args.files.len() > 1 { format!("{}: ", summary.file) } else { String::new() };
        for problem in &summary.problems {
            Failure::Message(printable(&format!("{place}{problem}"))).report();
        }
        if let Some(page) = &self.page {
            let html = inspect::report(&comparison, &summary, &plan, &mut progress_bar())?;
            page.write(html.as_bytes(), false)?;
        }
        Ok(summary)
    }

    fn feed_for(&mut self, file: &Path) -> Result<Feed, Failure> {
        if self.shared_feed.is_none() {
            self.shared_feed = Some(Feed::given(self.args.input.as_deref(), self.args.timeout)?);
        }
        self.shared_feed.clone().flatten().map_or_else(|| Feed::beside(file), Ok)
    }

    /// If LLVM gives up, a user's own IR or pipeline is the likely cause.
    fn expect_trouble(&self) {
        let has_ir = self.requests.iter().any(|request| request.ir_file().is_some());
        let options = self.requests.iter().filter_map(Request::options);
        if let Some(options) = options.max_by_key(|options| options.passes.as_ref().map(String::len)) {
            crash::expect_trouble_from(has_ir, options);
        }
    }

    fn spare_users_files(&self, source: &Path, feed: &Feed) -> Result<(), Failure> {
        let Some(page) = &self.page else { return Ok(()) };
        page.spare(source, "source")?;
        feed.origin.iter().try_for_each(|input| page.spare(input, "input"))?;
        self.requests.iter().filter_map(Request::ir_file).try_for_each(|file| page.spare(file, "IR"))
    }
}

fn progress_bar() -> impl FnMut(&'static str, &Column, f64) {
    let show = progress::shares();
    move |activity, column, share| show(format!("{activity} {}", printable(&column.heading())), share)
}

fn style(args: &CompareArgs) -> Style {
    if args.markdown { Style::Markdown } else { Style::Plain }
}

fn format_one(summary: &Summary, args: &CompareArgs) -> Result<String, Failure> {
    match (args.json, args.csv) {
        (true, _) => as_json(summary),
        (_, true) => Ok(inspect::csv(std::slice::from_ref(summary))),
        _ => Ok(style(args).summary(summary, true)),
    }
}

fn as_json(value: &impl Serialize) -> Result<String, Failure> {
    serde_json::to_string_pretty(value)
        .map(|json| json + "\n")
        .map_err(|error| Failure::Internal(error.to_string()))
}
