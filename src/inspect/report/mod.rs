//! The HTML report: one page that holds its style, its scripts and, as JSON, all that it shows.
//!
//! A user's text reaches the page only inside that JSON, and the scripts only ever make text nodes of it.

mod fate;
mod layout;
mod picture;

use std::collections::BTreeMap;

use serde::Serialize;

use super::assembly;
use super::compare::{Comparison, Entrant, Plan, Progress};
use super::diff::{self, Syntax};
use super::history::{Step, history};
use super::ir::{self, Line, Listing};
use super::remarks::Remark;
use super::summary::Summary;
use crate::driver::Error;
use picture::Picture;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");
const SCRIPTS: [&str; 6] = [
    include_str!("dom.js"),
    include_str!("overview.js"),
    include_str!("code.js"),
    include_str!("graph.js"),
    include_str!("passes.js"),
    include_str!("page.js"),
];

/// How many lines of diff the passes of one level share, and the least and most that each gets. Without a
/// limit the page of a long program runs to tens of megabytes.
const DIFF_LINES: (usize, usize, usize) = (40_000, 12, 300);

#[derive(Serialize)]
struct Data<'a> {
    summary: &'a Summary,
    verdict: Option<String>,
    table: Vec<Vec<String>>,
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

#[derive(Serialize)]
struct LevelData<'a> {
    name: &'static str,
    code: BTreeMap<String, Code>,
    /// For each function of the source that has no code, what became of it.
    fates: BTreeMap<String, fate::Fate>,
    steps: Vec<Step>,
    remarks: &'a [Remark],
}

#[derive(Serialize)]
struct Code {
    ir: Vec<Line>,
    assembly: Vec<Line>,
    instructions: usize,
    graph: Option<Picture>,
}

/// This traces LLVM's passes, so it must be the last compilation of the process.
pub fn report(
    comparison: &Comparison,
    summary: &Summary,
    plan: &Plan<'_>,
    progress: Progress<'_>,
) -> Result<String, Error> {
    let mut levels = Vec::new();
    for entrant in &comparison.entrants {
        progress("tracing the passes", entrant.level, levels.len() as f64 / comparison.entrants.len() as f64);
        levels.push(level_data(entrant, plan)?);
    }
    let data = Data {
        summary,
        verdict: summary.verdict(),
        table: summary.table(),
        source: (1..=plan.source.line_count()).map(|line| plan.source.line(line)).collect(),
        functions: function_names(plan, &levels),
        diffs: diffs(&levels),
        levels,
    };
    let json = serde_json::to_string(&data).map_err(|error| Error::Internal(error.to_string()))?;
    // The data goes in last, so that no text of the user's is taken for a slot. Without `<` it cannot
    // close its element.
    let page = PAGE.replace("/*style*/", STYLE).replace("/*scripts*/", &SCRIPTS.join("\n"));
    Ok(page.replacen("/*data*/", &json.replace('<', "\\u003c"), 1))
}

fn level_data<'a>(entrant: &'a Entrant, plan: &Plan<'_>) -> Result<LevelData<'a>, Error> {
    let mut assembly: BTreeMap<_, _> = assembly::functions(&entrant.stages.assembly)
        .into_iter()
        .map(|function| (function.name, function.lines))
        .collect();
    let listings = ir::functions(&entrant.stages.account.ir);
    let fates = fate::of_vanished(plan, &listings, &entrant.remarks);
    let code = listings.into_iter().map(|listing: Listing| {
        let code = Code {
            graph: picture::draw(&listing),
            instructions: listing.lines.iter().filter_map(Line::opcode).count(),
            assembly: assembly.remove(&listing.name).unwrap_or_default(),
            ir: listing.lines,
        };
        (shown_name(&listing.name), code)
    });
    let mut steps = history(plan.subject(), &plan.options_at(entrant.level), None)?.steps;
    let (shared, least, most) = DIFF_LINES;
    let limit = (shared / steps.len().max(1)).clamp(least, most);
    for step in &mut steps {
        step.function = shown_name(&step.function);
        if step.diff.len() > limit {
            let rest = step.diff.len() - limit;
            step.diff.truncate(limit);
            step.diff.push(format!("... and {rest} more lines, which `cminus passes` shows"));
        }
    }
    Ok(LevelData {
        name: entrant.level.name(),
        code: code.collect(),
        fates,
        steps,
        remarks: &entrant.remarks,
    })
}

/// Undoes the renaming of a function that is called like one of the toolchain's.
fn shown_name(symbol: &str) -> String {
    symbol.strip_suffix(ir::RENAMED).unwrap_or(symbol).to_owned()
}

fn function_names(plan: &Plan<'_>, levels: &[LevelData<'_>]) -> Vec<FunctionName> {
    let named = |function| FunctionName {
        lines: Some(fate::lines_of(function, plan.source)),
        name: function.name.clone(),
    };
    let mut names: Vec<_> = plan.program.functions.iter().map(named).collect();
    names.sort_by_key(|function| function.lines);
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
