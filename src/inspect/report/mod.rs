//! The HTML report: one page that holds its style, its scripts and, as JSON, all that it shows.
//!
//! A user's text reaches the page only inside that JSON, and the scripts only ever make text nodes of it.

mod call_lines;
mod fate;
mod layout;
mod level;
mod packing;
mod passes;
mod picture;

use std::collections::BTreeMap;
use std::{panic, thread};

use serde::Serialize;

use super::compare::{CompareError, Comparison, Plan, Progress};
use super::diff::{self, Syntax};
use super::focus::{self, Length};
use super::ir::{self, Line};
use super::outline::Outline;
use super::summary::Summary;
use crate::backend::Level;
use crate::driver::{Error, Subject};
use level::LevelData;
use passes::Passes;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");
const SCRIPTS: [&str; 10] = [
    include_str!("dom.js"),
    include_str!("overview.js"),
    include_str!("source.js"),
    include_str!("code.js"),
    include_str!("graph.js"),
    include_str!("passes.js"),
    include_str!("gains.js"),
    include_str!("heat.js"),
    include_str!("page.js"),
    include_str!("load.js"),
];

#[derive(Serialize)]
struct Data<'a> {
    summary: &'a Summary,
    verdict: Option<String>,
    caveat: Option<&'static str>,
    too_short_to_time: bool,
    headings: Vec<String>,
    measures: Vec<Vec<Vec<String>>>,
    /// The position of the column that the page opens on.
    featured: usize,
    source: Vec<&'a str>,
    /// Those of the source in its order, then the compiler's own.
    functions: Vec<FunctionName>,
    levels: Vec<LevelData<'a>>,
    /// By the positions of two levels (`0-2`) and then by function, for IR and for assembly: a sign a line.
    diffs: BTreeMap<String, BTreeMap<String, [String; 2]>>,
}

#[derive(Serialize)]
struct FunctionName {
    name: String,
    /// Its first and last line, if it is in the source.
    lines: Option<[u32; 2]>,
}

/// Must come before any build, if a report is to follow.
pub fn prepare_report(plan: &Plan<'_>) {
    let options = plan.columns.get(featured(plan)).and_then(super::Column::options);
    focus::choose_for_report(&Subject::Program(plan.program.clone(), plan.source), options);
}

pub fn report(
    comparison: &Comparison<'_>,
    summary: &Summary,
    plan: &Plan<'_>,
    progress: Progress<'_>,
) -> Result<String, CompareError> {
    let featured = featured(plan);
    let read_code = || {
        let levels = Vec::from_iter(
            comparison.entrants.iter().map(|entrant| LevelData::of(entrant, &comparison.outline)),
        );
        let diffs = diffs(&levels);
        (levels, diffs)
    };
    // Reading the code needs no LLVM, so it can go on during the trace.
    let ((mut levels, diffs), passes) = thread::scope(|scope| {
        let reader = thread::Builder::new().spawn_scoped(scope, read_code);
        let passes = trace(comparison, plan, featured, progress);
        let finish = |reader: thread::ScopedJoinHandle<'_, _>| {
            reader.join().unwrap_or_else(|panic| panic::resume_unwind(panic))
        };
        (reader.map_or_else(|_| read_code(), finish), passes)
    });
    levels.iter_mut().zip(passes?).for_each(|(level, passes)| level.passes = passes);
    let measures = summary.measures();
    let data = Data {
        summary,
        verdict: summary.verdict(),
        caveat: summary.caveat(),
        too_short_to_time: summary.is_too_short_to_time(),
        headings: measures.headings,
        measures: measures.sections,
        featured,
        source: (1..=plan.source.line_count()).map(|line| plan.source.line(line)).collect(),
        functions: function_names(&comparison.outline, &levels),
        diffs,
        levels,
    };
    let json = serde_json::to_string(&data).map_err(|error| Error::Internal(error.to_string()))?;
    // The data goes in last, so that no text of the user's is taken for a slot.
    let page = PAGE.replace("/*style*/", STYLE).replace("/*scripts*/", &SCRIPTS.join("\n"));
    Ok(page.replacen("/*data*/", &packing::for_page(&json), 1))
}

/// Of a long program, only the `featured` column is traced.
fn trace(
    comparison: &Comparison<'_>,
    plan: &Plan<'_>,
    featured: usize,
    progress: Progress<'_>,
) -> Result<Vec<Passes>, CompareError> {
    let is_long = plan.length() != Length::Short;
    let mut all = Vec::new();
    for (at, entrant) in comparison.entrants.iter().enumerate() {
        let mut show = |share| {
            progress("tracing the passes", entrant.column, (at as f64 + share) / plan.columns.len() as f64)
        };
        show(0.0);
        all.push(if at == featured || !is_long {
            Passes::of(entrant, plan, &mut show)?
        } else {
            Passes::default()
        });
    }
    Ok(all)
}

/// The last column with code to show, but for `-Os` among other levels.
fn featured(plan: &Plan<'_>) -> usize {
    let is_fit = |(at, column): &(usize, &super::Column)| {
        column.options().is_some_and(|options| *at <= 1 || !column.is_level || options.level != Level::Os)
    };
    plan.columns.iter().enumerate().rfind(is_fit).map_or(0, |(at, _)| at)
}

/// Undoes the renaming of a function that is called like one of the toolchain's.
fn shown_name(symbol: &str) -> String {
    symbol.strip_suffix(ir::RENAMED).unwrap_or(symbol).to_owned()
}

fn function_names(outline: &Outline, levels: &[LevelData<'_>]) -> Vec<FunctionName> {
    let in_source = outline.functions.iter();
    let mut names: Vec<_> = in_source
        .map(|each| FunctionName { name: each.name.clone(), lines: Some([each.first, each.last]) })
        .collect();
    let mut others: std::collections::BTreeSet<_> =
        levels.iter().flat_map(|level| level.code.keys()).collect();
    for function in &names {
        others.remove(&function.name);
    }
    names.extend(others.into_iter().map(|name| FunctionName { name: name.clone(), lines: None }));
    names
}

fn diffs(levels: &[LevelData<'_>]) -> BTreeMap<String, BTreeMap<String, [String; 2]>> {
    let signs = |old: &[Line], new: &[Line], syntax| {
        let [old, new] =
            [old, new].map(|lines| lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>());
        diff::edits(&old, &new, syntax).into_iter().map(diff::Edit::sign).collect()
    };
    let mut diffs = BTreeMap::new();
    for (second, new) in levels.iter().enumerate() {
        for (first, old) in levels[..second].iter().enumerate() {
            let in_both = old.code.iter().filter_map(|(name, old)| Some((name, old, new.code.get(name)?)));
            let by_function = in_both.map(|(name, old, new)| {
                (
                    name.clone(),
                    [
                        signs(&old.ir, &new.ir, Syntax::Ir),
                        signs(&old.assembly, &new.assembly, Syntax::Assembly),
                    ],
                )
            });
            diffs.insert(format!("{first}-{second}"), by_function.collect());
        }
    }
    diffs
}
