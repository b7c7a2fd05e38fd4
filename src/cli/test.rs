//! `test`.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use super::course_args::TestArgs;
use super::destination::Destination;
use super::progress;
use super::report::{self, Failure, Palette};
use crate::course::{self, Kind, Outcome, Report};
use crate::driver::shown;

const TIMEOUT: Duration = Duration::from_secs(10);
/// Where no bar can be drawn, a line says so often how far the run has come.
const PROGRESS_STEP: usize = 50;

pub fn test(args: &TestArgs) -> Result<(), Failure> {
    let compiler = args.compiler.compiler(TIMEOUT);
    compiler.check_tools()?;
    let programs = programs(&args.paths)?;
    let junit = args.junit.as_deref().map(Destination::named);
    if let Some(junit) = &junit {
        let mut files = programs
            .iter()
            .flat_map(|path| [path.clone(), path.with_extension("in"), path.with_extension("out")]);
        files.try_for_each(|file| junit.spare(&file, "test's own"))?;
    }
    let is_for_people = !args.json && !matches!(junit, Some(Destination::Stdout));
    let palette = Palette::new(args.color, &io::stdout());

    let (bar, mut outcomes) = (progress::counter(programs.len() as u64), vec![]);
    for path in bar.wrap_iter(programs.iter()) {
        bar.set_message(shown(path));
        let outcome = course::test(path, &compiler, args.compiler.language())?;
        if is_for_people && outcome.verdict.kind != Kind::Passed {
            bar.suspend(|| report::print(paragraph(&outcome, palette)))?;
        }
        outcomes.push(outcome);
        if bar.is_hidden() && outcomes.len() % PROGRESS_STEP == 0 {
            report::say(&format!("tested {} of {}\n", outcomes.len(), programs.len()));
        }
    }
    bar.finish_and_clear();

    let report = Report::of(outcomes);
    if args.json {
        report::print(format!("{:#}\n", serde_json::json!(report)))?;
    } else if is_for_people {
        report::print(totals(&report, palette))?;
    }
    junit.map_or(Ok(()), |junit| junit.write(course::junit(&report).as_bytes(), false))?;
    match report {
        Report { failed: 1.., .. } => Err(Failure::Reported),
        Report { passed: 0, .. } => {
            Err(Failure::Message("every program was skipped, so nothing was tested".into()))
        }
        _ => Ok(()),
    }
}

fn programs(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut programs = vec![];
    for path in paths {
        let found = course::programs_in(path)?;
        if found.is_empty() {
            return Err(Failure::Message(format!(
                "{} holds no programs; `cminus generate` writes some",
                shown(path)
            )));
        }
        programs.extend(found);
    }
    Ok(programs)
}

fn paragraph(outcome: &Outcome, palette: Palette) -> String {
    let headline = outcome.verdict.headline();
    let headline = if outcome.verdict.kind.is_failure() { palette.bad(&headline) } else { headline };
    let mut text = format!("{}: {headline}\n", palette.bold(&outcome.file));
    text.extend(outcome.verdict.detail.lines().map(|line| format!("    {line}\n")));
    text.extend(outcome.unfair.iter().map(|why| format!("    note: {why}, which courses leave open\n")));
    text + "\n"
}

fn totals(report: &Report, palette: Palette) -> String {
    let skipped = if report.skipped > 0 { format!(", {} skipped", report.skipped) } else { String::new() };
    let totals = format!("{} passed, {} failed{skipped}", report.passed, report.failed);
    if report.failed == 0 {
        return palette.good(&totals) + "\n";
    }
    format!(
        "{}\n`cminus reduce FILE`, with the same options, shrinks a program that failed.\n",
        palette.bad(&totals)
    )
}
