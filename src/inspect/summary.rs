//! A comparison's figures and findings: the fields of `--json`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::compare::{Comparison, Entrant, Plan};
use super::insight::Insight;
use super::problems::{problem, uncounted};
use super::profile::{self, Executed};
use super::race::Stop;
use super::timing::{self, Noise, Timing, milliseconds};
use super::{graph, ir, remarks};
use crate::backend;

const HOT_LINES: usize = 10;
pub const COUNT_IS_NO_TIME: &str = "A count is exact, but it is not a time: a division, a vector instruction and a load that misses the cache each count as one.";

#[derive(Serialize)]
pub struct Summary {
    pub file: String,
    pub llvm: String,
    /// Where the input came from.
    pub input: Option<String>,
    /// Every column ran to its end, with the same output and status.
    pub agree: bool,
    /// Why they do not agree.
    pub problems: Vec<String>,
    pub notes: Vec<String>,
    pub levels: Vec<Figures>,
    pub hot_lines: Vec<HotLine>,
}

#[derive(Default, Serialize)]
pub struct Figures {
    pub level: String,
    #[serde(skip)]
    pub heading: String,
    pub compile_ms: Option<f64>,
    pub run_ms: Option<f64>,
    /// Half the distance between the quartiles.
    pub spread_ms: Option<f64>,
    pub runs_ms: Vec<f64>,
    /// Over the first column that ran to its end.
    pub speedup: Option<f64>,
    pub speedup_noise: Option<Noise>,
    /// The median of what the program's own timers measured.
    pub region_ms: Option<f64>,
    pub region_speedup: Option<f64>,
    pub region_speedup_noise: Option<Noise>,
    pub executed: Option<Executed>,
    /// Its executed instructions, as a share of those of the first column that was counted.
    pub work: Option<f64>,
    pub code_bytes: Option<u64>,
    pub ir_instructions: Option<usize>,
    pub loads: Option<usize>,
    pub stores: Option<usize>,
    pub checks: Option<usize>,
    pub vectorized_loops: Option<usize>,
    pub status: Option<u8>,
    pub stopped: Option<Stop>,
    #[serde(skip)]
    pub(super) run: Option<Timing>,
    #[serde(skip)]
    region: Option<Timing>,
}

#[derive(Serialize)]
pub struct HotLine {
    pub line: u32,
    pub function: String,
    /// Executed on this line, for each column.
    pub instructions: Vec<Option<u64>>,
}

pub fn summarize(comparison: &Comparison<'_>, plan: &Plan<'_>, input: Option<String>) -> Summary {
    let mut levels: Vec<_> = comparison.entrants.iter().map(|entrant| figures(entrant, comparison)).collect();
    relate_to_first(&mut levels);
    let problems: Vec<_> =
        comparison.entrants.iter().filter_map(|entrant| problem(entrant, comparison, plan)).collect();
    let fault =
        comparison.reference.as_ref().map(|(_, ran)| ran.stderr.trim_end()).filter(|fault| !fault.is_empty());
    let timed = levels.iter().filter_map(|level| Some((level.heading.as_str(), level.run?)));
    let notes = fault
        .map(|fault| format!("The program ended in a fault: {fault}"))
        .into_iter()
        .chain(timing::notes(timed.collect()))
        .chain(comparison.entrants.iter().filter_map(uncounted))
        .collect();
    let (file, llvm) = (plan.source.name().to_owned(), backend::llvm_version());
    Summary {
        file,
        llvm,
        input,
        agree: problems.is_empty(),
        problems,
        notes,
        levels,
        hot_lines: hot_lines(comparison),
    }
}

fn relate_to_first(levels: &mut [Figures]) {
    let [run, region] = [|level: &Figures| level.run, |level: &Figures| level.region].map(|timing| {
        let first = levels.iter().enumerate().find_map(|(at, level)| Some((at, timing(level)?)));
        let any_is_long = levels.iter().filter_map(timing).any(|timing| !timing.is_short);
        move |at: usize, timing: Option<Timing>| match first.zip(timing) {
            Some(((base_at, _), _)) if at == base_at && any_is_long => (Some(1.0), None),
            Some(((_, base), timing)) => (timing.speedup_over(&base), timing.noise_against(&base)),
            None => (None, None),
        }
    });
    let most_work = levels.iter().find_map(|level| level.executed);
    for (at, level) in levels.iter_mut().enumerate() {
        (level.speedup, level.speedup_noise) = run(at, level.run);
        (level.region_speedup, level.region_speedup_noise) = region(at, level.region);
        level.work = level
            .executed
            .zip(most_work)
            .map(|(own, base)| own.instructions as f64 / base.instructions as f64);
    }
}

fn figures(entrant: &Entrant<'_>, comparison: &Comparison<'_>) -> Figures {
    let executed = entrant.profile().map(|profile| profile.executed);
    // Another compiler's build does about as little as ours.
    let known =
        executed.or_else(|| comparison.entrants.iter().find_map(|other| Some(other.profile()?.executed)));
    let [runs_ms, regions_ms] = [&entrant.run_times, &entrant.region_times]
        .map(|times| Vec::from_iter(times.iter().copied().map(milliseconds)));
    let [run, region] =
        [&runs_ms, &regions_ms].map(|times| Timing::of(times, known.map(|known| known.instructions)));
    let (build, insight) = (entrant.build.as_ref().ok(), entrant.insight.as_ref());
    let in_text = |wanted: fn(&str) -> bool| {
        let lines = insight?.listings.iter().flat_map(|function| &function.lines);
        Some(lines.filter_map(ir::Line::opcode).filter(|opcode| wanted(opcode)).count())
    };
    let checks = |function| graph::count_checks(&graph::blocks(function));
    Figures {
        level: entrant.column.name.clone(),
        heading: entrant.column.heading(),
        compile_ms: build.map(|build| milliseconds(build.time)),
        run_ms: run.map(|run| run.median),
        spread_ms: run.and_then(|run| run.spread),
        region_ms: region.map(|region| region.median),
        executed,
        code_bytes: build.and_then(|build| build.code_bytes),
        ir_instructions: in_text(|_| true),
        loads: in_text(|opcode| opcode == "load"),
        stores: in_text(|opcode| opcode == "store"),
        checks: insight.map(|insight| insight.listings.iter().map(checks).sum()),
        vectorized_loops: insight.filter(|_| entrant.column.is_from_source()).map(vectorized_loops),
        status: comparison.behaviour_of(entrant).map(|ran| ran.status),
        stopped: entrant.stopped,
        runs_ms,
        run,
        region,
        ..Figures::default()
    }
}

fn vectorized_loops(insight: &Insight) -> usize {
    let mut vectorized: Vec<_> =
        insight.remarks.iter().filter(|remark| remark.done && remarks::is_vectorizer(remark.pass)).collect();
    vectorized.dedup_by_key(|remark| (remark.line, remark.column));
    vectorized.len()
}

/// The lines on which some column executes most.
fn hot_lines(comparison: &Comparison<'_>) -> Vec<HotLine> {
    let profiles = comparison
        .entrants
        .iter()
        .map(|entrant| entrant.profile().filter(|_| entrant.column.is_from_source()));
    let mut most: BTreeMap<u32, u64> = BTreeMap::new();
    for (&line, &count) in profiles.clone().flatten().flat_map(|profile| &profile.lines) {
        most.entry(line).and_modify(|most| *most = count.max(*most)).or_insert(count);
    }
    let hot_line = |(&line, _): (&u32, u64)| HotLine {
        line,
        function: comparison.outline.function_at(line).unwrap_or_default().to_owned(),
        instructions: profiles
            .clone()
            .map(|profile| Some(profile?.lines.get(&line).copied().unwrap_or(0)))
            .collect(),
    };
    profile::hottest(&most).into_iter().take(HOT_LINES).map(hot_line).collect()
}
