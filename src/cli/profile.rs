//! What `run --profile` prints: the lines and functions that executed most.

use super::tables::{percent, wrapped};
use crate::diagnostic::printable;
use crate::inspect::{self, COUNT_IS_NO_TIME, Profile};
use crate::source::SourceFile;

const ROWS: usize = 10;
const QUOTED_CHARACTERS: usize = 60;

/// IR has no `source`, and so no lines.
pub fn describe(profile: &Profile, source: Option<&SourceFile>) -> String {
    let executed = profile.executed;
    let total = executed.instructions;
    if total == 0 {
        return "cminus: there is no profile, since the program could not keep its counters\n".into();
    }
    let width = total.to_string().len();
    let row =
        |count: u64, what: String| format!("  {count:>width$} {:>6}  {what}\n", percent(count as f64, total));
    let mut text = wrapped(&format!(
        "Profile: {total} IR instructions executed, with {} loads, {} stores, {} branches, {} calls and {} checks.",
        executed.loads, executed.stores, executed.branches, executed.calls, executed.checks
    ));
    if let Some(source) = source {
        text += "\nHottest lines:\n";
        for (&line, count) in inspect::hottest(&profile.lines).into_iter().take(ROWS) {
            let quoted: String =
                source.line(line).trim().replace('\t', " ").chars().take(QUOTED_CHARACTERS).collect();
            text += &row(count, printable(&format!("{}:{line}: {quoted}", source.name())));
        }
    }
    text += "\nHottest functions, each with its code wherever it was inlined:\n";
    for (name, count) in inspect::hottest(&profile.functions).into_iter().take(ROWS) {
        text += &row(count, printable(name));
    }
    text + "\n" + &wrapped(COUNT_IS_NO_TIME)
}
