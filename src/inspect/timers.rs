//! Reads what a program's own timers leave on standard error: a line for each region, then their total.

use std::time::Duration;

const REGION: &str = "Timer@";
const TOTAL: &str = "TOTAL";

pub fn total(stderr: &str) -> Option<Duration> {
    stderr.lines().filter(|line| line.starts_with(TOTAL)).find_map(duration)
}

/// The timers' lines differ from run to run, and are no part of what a program does.
pub fn without_report(stderr: &str) -> String {
    let is_report =
        |line: &str| (line.starts_with(REGION) || line.starts_with(TOTAL)) && duration(line).is_some();
    stderr.split_inclusive('\n').filter(|line| !is_report(line)).collect()
}

/// Reads `LABEL: 0H-0M-3S-860us`.
fn duration(line: &str) -> Option<Duration> {
    let mut rest = line.trim_end().split_once(": ")?.1;
    let mut microseconds = 0_u64;
    for (unit, worth) in [("H-", 3_600_000_000), ("M-", 60_000_000), ("S-", 1_000_000), ("us", 1)] {
        let (count, after) = rest.split_once(unit)?;
        microseconds = microseconds.checked_add(count.parse::<u64>().ok()?.checked_mul(worth)?)?;
        rest = after;
    }
    rest.is_empty().then(|| Duration::from_micros(microseconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_report_is_told_from_a_fault() {
        let report = "Timer@0010-0012: 0H-0M-3S-860us\nTOTAL: 1H-2M-3S-860us\n";
        assert_eq!(total(report), Some(Duration::from_micros(3_723_000_860)));
        assert_eq!(without_report(report), "");
        let fault = "TOTAL.sy:1:2: runtime error: division by zero\n";
        assert_eq!((total(fault), without_report(fault).as_str()), (None, fault));
    }
}
