//! What a few timed runs can and cannot show.

use std::time::Duration;

use serde::Serialize;

/// Below this, starting the process is much of the time.
const SHORT_RUN_MS: f64 = 5.0;
/// On a busy machine, a run of so few instructions may take so long and still be mostly waiting.
const FEW_INSTRUCTIONS: u64 = 100_000;
const LONG_WAIT_MS: f64 = 50.0;
/// Times that are closer than this share are not told apart, however steady the runs.
const RESOLUTION: f64 = 0.03;
/// Nor are times within this many of their two spreads together. A few runs understate their own scatter.
const SPREADS_APART: f64 = 2.0;
/// Fewer runs say nothing of their scatter, so it is taken to be at least this share of their time.
const RUNS_FOR_A_SPREAD: usize = 3;
const ASSUMED_SPREAD: f64 = 0.1;

/// Why a ratio of two times is no finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Noise {
    TooShort,
    TooClose,
}

/// In milliseconds.
#[derive(Clone, Copy)]
pub struct Timing {
    pub median: f64,
    /// Half the distance between the quartiles. One run has none.
    pub spread: Option<f64>,
    uncertainty: f64,
    pub is_short: bool,
}

pub fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}

pub fn milliseconds(time: Duration) -> f64 {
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

impl Timing {
    pub fn of(times: &[f64], instructions: Option<u64>) -> Option<Self> {
        let (median, fastest) = (rounded(quantile(times, 0.5)?), quantile(times, 0.0)?);
        let spread = rounded((quantile(times, 0.75)? - quantile(times, 0.25)?) / 2.0);
        let assumed = if times.len() < RUNS_FOR_A_SPREAD { ASSUMED_SPREAD * median } else { 0.0 };
        let does_little = instructions.is_some_and(|count| count < FEW_INSTRUCTIONS);
        Some(Self {
            median,
            spread: (times.len() > 1).then_some(spread),
            uncertainty: spread.max(assumed),
            is_short: fastest < if does_little { LONG_WAIT_MS } else { SHORT_RUN_MS },
        })
    }

    pub fn speedup_over(&self, base: &Timing) -> Option<f64> {
        (self.median > 0.0).then(|| rounded(base.median / self.median))
    }

    /// `None` if the two can be told apart.
    pub fn noise_against(&self, other: &Timing) -> Option<Noise> {
        let (fast, slow) = if self.median <= other.median { (self, other) } else { (other, self) };
        let margin = (SPREADS_APART * (fast.uncertainty + slow.uncertainty)).max(RESOLUTION * slow.median);
        if slow.is_short {
            return Some(Noise::TooShort);
        }
        (slow.median - fast.median <= margin).then_some(Noise::TooClose)
    }
}

/// A sentence for each group of columns, given by their headings, that cannot be told apart.
pub fn notes(mut timed: Vec<(&str, Timing)>) -> Vec<String> {
    if !timed.is_empty() && timed.iter().all(|(_, timing)| timing.is_short) {
        return vec!["The runs are too short to tell apart: most of the time goes to starting the program. To time it, give it more work.".into()];
    }
    timed.sort_by(|first, second| first.1.median.total_cmp(&second.1.median));
    // Each is held against the fastest of its group, so that small steps cannot chain distant times together.
    let mut alike: Vec<Vec<(&str, Timing)>> = Vec::new();
    for slow in timed {
        match alike.last_mut().filter(|group| slow.1.noise_against(&group[0].1).is_some()) {
            Some(group) => group.push(slow),
            None => alike.push(vec![slow]),
        }
    }
    let note = |group: Vec<(&str, Timing)>| {
        let mut names: Vec<_> = group.iter().map(|&(name, _)| name).collect();
        names.sort_unstable();
        let (last, others) = names.split_last().filter(|(_, others)| !others.is_empty())?;
        let too = if group.iter().all(|(_, timing)| timing.is_short) { "short" } else { "close" };
        Some(format!("The runs of {} and {last} are too {too} to tell apart.", others.join(", ")))
    };
    alike.into_iter().filter_map(note).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timing(median: f64, spread: f64) -> Timing {
        Timing::of(&[median - 2.0 * spread, median, median + 2.0 * spread], None).unwrap()
    }

    #[test]
    fn quantiles_interpolate() {
        assert_eq!(quantile(&[9.0, 1.0, 5.0], 0.5), Some(5.0));
        assert_eq!(quantile(&[4.0, 1.0, 2.0, 100.0], 0.5), Some(3.0));
        assert_eq!(quantile(&[], 0.5), None);
    }

    #[test]
    fn times_are_told_apart_only_beyond_their_spread() {
        let too_close = ["The runs of -O2 and -O3 are too close to tell apart."];
        assert!(notes(vec![("-O0", timing(100.0, 2.0)), ("-O2", timing(50.0, 2.0))]).is_empty());
        let [slow, middle, fast] = [timing(100.0, 2.0), timing(50.0, 4.0), timing(44.0, 3.0)];
        assert_eq!(notes(vec![("-O0", slow), ("-O2", middle), ("-O3", fast)]), too_close);
        let [slow, middle, fast] = [128.0, 114.0, 100.0].map(|median| timing(median, 4.0));
        assert_eq!(notes(vec![("-O1", slow), ("-O2", middle), ("-O3", fast)]), too_close);
        assert!(notes(vec![("-O0", timing(2.0, 0.0)), ("-O2", timing(1.0, 0.0))])[0].contains("too short"));
    }

    #[test]
    fn one_run_or_a_busy_machine_makes_no_finding() {
        let once = |time, instructions| Timing::of(&[time], instructions).unwrap();
        assert_eq!(once(100.0, None).noise_against(&once(120.0, None)), Some(Noise::TooClose));
        assert_eq!(once(100.0, None).noise_against(&once(200.0, None)), None);
        assert_eq!(once(20.0, Some(900)).noise_against(&once(1.0, Some(300))), Some(Noise::TooShort));
    }
}
