//! A comparison's figures and findings: the fields of `--json`.

use std::time::Duration;

use serde::Serialize;

use super::compare::{Comparison, Entrant, Plan};
use super::race::{Behaviour, MAX_STREAM_BYTES, Stop};
use super::{graph, ir, remarks};
use crate::backend;

/// Below this, starting the process is much of the time.
const SHORT_RUN_MS: f64 = 5.0;
/// Times that are closer than this share are not told apart, however steady the runs.
const RESOLUTION: f64 = 0.03;
/// Nor are times within this many of their two spreads together. A few runs understate their own scatter.
const SPREADS_APART: f64 = 2.0;

#[derive(Serialize)]
pub struct Summary {
    pub file: String,
    pub llvm: String,
    /// Where the input came from.
    pub input: Option<String>,
    /// Every level ran to its end, with the same output and status.
    pub agree: bool,
    /// Why they do not agree.
    pub problems: Vec<String>,
    pub notes: Vec<String>,
    pub levels: Vec<Figures>,
}

#[derive(Default, Serialize)]
pub struct Figures {
    pub level: &'static str,
    pub compile_ms: f64,
    pub run_ms: Option<f64>,
    /// Half the distance between the quartiles.
    pub spread_ms: Option<f64>,
    pub runs_ms: Vec<f64>,
    /// Over the first level that ran to its end.
    pub speedup: Option<f64>,
    /// The median of what the program's own timers measured.
    pub region_ms: Option<f64>,
    pub region_speedup: Option<f64>,
    pub code_bytes: u64,
    pub ir_instructions: usize,
    pub loads: usize,
    pub stores: usize,
    pub checks: usize,
    pub vectorized_loops: usize,
    pub status: Option<u8>,
    pub stopped: Option<Stop>,
}

pub fn summarize(comparison: &Comparison, plan: &Plan<'_>, input: Option<String>) -> Summary {
    let reference = comparison.reference.as_ref();
    let mut levels: Vec<_> =
        comparison.entrants.iter().map(|entrant| figures(entrant, reference.map(|(_, ran)| ran))).collect();
    let baseline = levels.iter().find_map(|level| level.run_ms);
    let region_baseline = levels.iter().find_map(|level| level.region_ms);
    for level in &mut levels {
        level.speedup = speedup(baseline, level.run_ms);
        level.region_speedup = speedup(region_baseline, level.region_ms);
    }
    let problems: Vec<_> =
        comparison.entrants.iter().filter_map(|entrant| problem(entrant, comparison, plan)).collect();
    let fault = reference.map(|(_, ran)| ran.stderr.trim_end()).filter(|fault| !fault.is_empty());
    let notes = fault
        .map(|fault| format!("The program ended in a fault: {fault}"))
        .into_iter()
        .chain(timing_notes(&levels))
        .collect();
    let (file, llvm) = (plan.source.name().to_owned(), backend::llvm_version());
    Summary { file, llvm, input, agree: problems.is_empty(), problems, notes, levels }
}

fn speedup(baseline: Option<f64>, time: Option<f64>) -> Option<f64> {
    Some(rounded(baseline? / time.filter(|&time| time > 0.0)?))
}

fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}

fn milliseconds(time: Duration) -> f64 {
    rounded(time.as_secs_f64() * 1000.0)
}

/// The value that a `share` of the times lie below.
fn quantile(times: &[f64], share: f64) -> Option<f64> {
    let mut times = times.to_vec();
    times.sort_by(f64::total_cmp);
    let position = times.len().checked_sub(1)? as f64 * share;
    let (below, above) = (times[position.floor() as usize], times[position.ceil() as usize]);
    Some(below + (above - below) * position.fract())
}

fn figures(entrant: &Entrant, reference: Option<&Behaviour>) -> Figures {
    let functions = ir::functions(&entrant.stages.account.ir);
    let opcodes = || functions.iter().flat_map(|function| &function.lines).filter_map(ir::Line::opcode);
    let mut vectorized: Vec<_> =
        entrant.remarks.iter().filter(|remark| remark.done && remarks::is_vectorizer(remark.pass)).collect();
    vectorized.dedup_by_key(|remark| (remark.line, remark.column));
    let runs_ms: Vec<_> = entrant.run_times.iter().copied().map(milliseconds).collect();
    let regions_ms: Vec<_> = entrant.region_times.iter().copied().map(milliseconds).collect();
    let quartiles = quantile(&runs_ms, 0.25).zip(quantile(&runs_ms, 0.75)).filter(|_| runs_ms.len() > 1);
    Figures {
        level: entrant.level.name(),
        compile_ms: milliseconds(entrant.compile_time),
        run_ms: quantile(&runs_ms, 0.5).map(rounded),
        spread_ms: quartiles.map(|(low, high)| rounded((high - low) / 2.0)),
        speedup: None,
        region_ms: quantile(&regions_ms, 0.5).map(rounded),
        region_speedup: None,
        code_bytes: entrant.stages.code_bytes,
        ir_instructions: opcodes().count(),
        loads: opcodes().filter(|&opcode| opcode == "load").count(),
        stores: opcodes().filter(|&opcode| opcode == "store").count(),
        checks: functions.iter().map(|function| graph::count_checks(&graph::blocks(function))).sum(),
        vectorized_loops: vectorized.len(),
        status: entrant
            .deviation
            .as_ref()
            .or(reference)
            .filter(|_| !runs_ms.is_empty())
            .map(|ran| ran.status),
        stopped: entrant.stopped,
        runs_ms,
    }
}

fn problem(entrant: &Entrant, comparison: &Comparison, plan: &Plan<'_>) -> Option<String> {
    let level = entrant.level.name();
    if let (Some(ran), Some((other, reference))) = (&entrant.deviation, &comparison.reference) {
        let (here, there) = difference(ran, reference);
        return Some(format!("The levels DISAGREE: -{level} {here}, but -{} {there}.", other.name()));
    }
    Some(match entrant.stopped? {
        Stop::Timeout => format!(
            "-{level} was stopped after {:?}. If it does end, allow it more with --timeout.",
            plan.timeout
        ),
        Stop::TooMuchOutput => format!("-{level} was stopped after printing {} MiB.", MAX_STREAM_BYTES >> 20),
    })
}

/// The first thing that two runs did differently, in words.
fn difference(first: &Behaviour, second: &Behaviour) -> (String, String) {
    fn lines(ran: &Behaviour) -> impl Iterator<Item = &[u8]> {
        ran.stdout.split_inclusive(|&byte| byte == b'\n')
    }
    let same = lines(first).zip(lines(second)).take_while(|(first, second)| first == second).count();
    let describe = |ran: &Behaviour| match lines(ran).nth(same) {
        Some(line) => format!(
            "printed \"{}\" as line {}",
            line[..line.len().min(60)].trim_ascii_end().escape_ascii(),
            same + 1
        ),
        None if ran.stderr.is_empty() => format!("ended with status {}", ran.status),
        None => format!("ended with status {} ({})", ran.status, ran.stderr.trim_end()),
    };
    (describe(first), describe(second))
}

fn timing_notes(levels: &[Figures]) -> Vec<String> {
    let mut timed: Vec<_> = levels
        .iter()
        .filter_map(|level| Some((level.run_ms?, level.spread_ms.unwrap_or(0.0), level.level)))
        .collect();
    timed.sort_by(|first, second| first.0.total_cmp(&second.0));
    if timed.last().is_some_and(|&(slowest, ..)| slowest < SHORT_RUN_MS) {
        return vec!["The runs are too short to tell apart: most of the time goes to starting the program. Give it more work.".into()];
    }
    // Each is held against the fastest of its group, so that small steps cannot chain distant times together.
    let mut alike: Vec<Vec<_>> = Vec::new();
    for slow @ (time, spread, _) in timed {
        let is_near = |&(fast, its_spread, _): &(f64, f64, _)| {
            time < SHORT_RUN_MS
                || time - fast <= (SPREADS_APART * (spread + its_spread)).max(RESOLUTION * time)
        };
        match alike.last_mut().filter(|group| is_near(&group[0])) {
            Some(group) => group.push(slow),
            None => alike.push(vec![slow]),
        }
    }
    let note = |group: Vec<(f64, f64, &str)>| {
        let mut names: Vec<_> = group.iter().map(|(.., name)| format!("-{name}")).collect();
        names.sort();
        let (last, others) = names.split_last().filter(|(_, others)| !others.is_empty())?;
        let too = if group.iter().all(|&(time, ..)| time < SHORT_RUN_MS) { "short" } else { "close" };
        Some(format!("The runs of {} and {last} are too {too} to tell apart.", others.join(", ")))
    };
    alike.into_iter().filter_map(note).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn notes(times: &[(&'static str, f64, f64)]) -> Vec<String> {
        let level = |&(level, run, spread)| Figures {
            level,
            run_ms: Some(run),
            spread_ms: Some(spread),
            ..Figures::default()
        };
        timing_notes(&times.iter().map(level).collect::<Vec<_>>())
    }

    #[test]
    fn quantiles_interpolate() {
        assert_eq!(quantile(&[9.0, 1.0, 5.0], 0.5), Some(5.0));
        assert_eq!(quantile(&[4.0, 1.0, 2.0, 100.0], 0.5), Some(3.0));
        assert_eq!(quantile(&[], 0.5), None);
    }

    #[test]
    fn times_are_told_apart_only_beyond_their_spread() {
        assert!(notes(&[("O0", 100.0, 2.0), ("O2", 50.0, 2.0)]).is_empty());
        assert_eq!(
            notes(&[("O0", 100.0, 2.0), ("O2", 50.0, 4.0), ("O3", 44.0, 3.0)]),
            ["The runs of -O2 and -O3 are too close to tell apart."]
        );
        assert_eq!(
            notes(&[("O1", 128.0, 4.0), ("O2", 114.0, 4.0), ("O3", 100.0, 4.0)]),
            ["The runs of -O2 and -O3 are too close to tell apart."]
        );
        assert!(notes(&[("O0", 2.0, 0.0), ("O2", 1.0, 0.0)])[0].starts_with("The runs are too short"));
    }
}
