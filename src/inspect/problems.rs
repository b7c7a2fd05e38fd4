//! What went wrong with a column, in words.

use super::compare::{Comparison, Entrant, Plan};
use super::race::{Behaviour, MAX_STREAM_BYTES, Stop};

pub fn uncounted(entrant: &Entrant<'_>) -> Option<String> {
    let is_missing = entrant.insight.as_ref()?.profile.is_none() && !entrant.run_times.is_empty();
    let why = "with counters in it, the program did not end as it did without";
    is_missing.then(|| format!("{} could not be counted: {why}.", entrant.column.heading()))
}

pub fn problem(entrant: &Entrant<'_>, comparison: &Comparison<'_>, plan: &Plan<'_>) -> Option<String> {
    let column = entrant.column.heading();
    if let Err(complaint) = &entrant.build {
        return Some(format!("`{column}` could not build {} as C: {complaint}", plan.source.name()));
    }
    if let (Some(ran), Some((other, reference))) = (&entrant.deviation, &comparison.reference) {
        let (here, there) = difference(ran, reference);
        return Some(format!("The levels DISAGREE: {column} {here}, but {} {there}.", other.heading()));
    }
    Some(match entrant.stopped? {
        Stop::Timeout => format!(
            "{column} was stopped after {:?}. If it does end, allow it more with --timeout.",
            plan.timeout
        ),
        Stop::TooMuchOutput => format!("{column} was stopped after printing {} MiB.", MAX_STREAM_BYTES >> 20),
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
