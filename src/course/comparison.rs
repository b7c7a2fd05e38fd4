//! What counts as the same output, and how a difference is shown.

use std::time::Duration;

use regex_lite::Regex;
use similar::TextDiff;

use crate::diagnostic::printable;

const CONTEXT_LINES: usize = 2;
/// Of each side, from where they first differ.
const COMPARED_LINES: usize = 200;
const SHOWN_LINES: usize = 20;
const SHOWN_COLUMNS: usize = 200;

#[derive(Clone, Debug)]
pub enum Comparison {
    /// Line by line. White space at the end of a line, or of the output, does not count.
    Lines,
    /// The words of the lines that hold nothing but numbers.
    Numbers,
    /// The words of each match, or of its first group.
    Matches(Regex),
}

impl Comparison {
    /// A diff, if the two differ.
    pub fn difference(&self, expected: &[u8], actual: &[u8]) -> Option<String> {
        // Latin-1 keeps apart all bytes that differ, whatever the encoding.
        let is_text = str::from_utf8(expected).is_ok() && str::from_utf8(actual).is_ok();
        let decode = |bytes: &[u8]| match is_text {
            true => String::from_utf8_lossy(bytes).into_owned(),
            false => bytes.iter().copied().map(char::from).collect(),
        };
        let (expected, actual) = (decode(expected), decode(actual));
        let expected = expected.trim_start_matches('\u{FEFF}');
        let (expected, actual) = match self {
            Self::Lines => (lines(expected), lines(&actual)),
            Self::Numbers => (numbers(expected), numbers(&actual)),
            Self::Matches(pattern) => {
                let found = pattern.captures_iter(&actual).filter_map(|found| found.get(1).or(found.get(0)));
                (
                    expected.split_whitespace().collect(),
                    found.flat_map(|found| found.as_str().split_whitespace()).collect(),
                )
            }
        };
        (expected != actual).then(|| diff(&expected, &actual))
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_ascii_end().lines().map(str::trim_ascii_end).collect()
}

/// SysY's `3:` and `0x1p+2` are numbers too.
fn numbers(text: &str) -> Vec<&str> {
    let is_number = |word: &str| {
        let digits = word.trim_start_matches('-').trim_end_matches(':');
        digits.starts_with("0x") || digits.parse::<f64>().is_ok()
    };
    text.lines()
        .filter(|line| line.split_whitespace().all(is_number))
        .flat_map(str::split_whitespace)
        .collect()
}

fn diff(expected: &[&str], actual: &[&str]) -> String {
    let same = expected.iter().zip(actual).take_while(|(expected, actual)| expected == actual).count();
    let start = same.saturating_sub(CONTEXT_LINES);
    let [expected, actual] =
        [expected, actual].map(|lines| &lines[start..lines.len().min(start + COMPARED_LINES)]);
    let changes = TextDiff::configure().timeout(Duration::from_secs(1)).diff_slices(expected, actual);
    let mut text = format!("--- expected\n+++ actual\n@@ from line {} @@\n", start + 1);
    for hunk in changes.grouped_ops(CONTEXT_LINES).iter().take(1) {
        let shown = hunk.iter().flat_map(|operation| changes.iter_changes(operation).take(SHOWN_LINES / 2));
        text.extend(
            shown.take(SHOWN_LINES).map(|change| format!("{}{}\n", change.tag(), clipped(change.value()))),
        );
    }
    text
}

/// One line of another program's output, made safe for a terminal.
pub fn clipped(line: &str) -> String {
    match line.char_indices().nth(SHOWN_COLUMNS) {
        Some((end, _)) => printable(&line[..end]) + "...",
        None => printable(line),
    }
}
