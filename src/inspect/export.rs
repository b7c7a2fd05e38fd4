//! Figures for a spreadsheet or a write-up. A user's text stays text in both.

use super::summary::{Figures, Summary};
use super::table::Table;
use crate::diagnostic::printable;

type Field = fn(&Figures) -> Option<String>;

fn shown(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

/// Named as in the JSON. None is ever negative, so none starts with a sign.
const FIELDS: [(&str, Field); 20] = [
    ("executed_instructions", |level| shown(level.executed.map(|executed| executed.instructions))),
    ("executed_loads", |level| shown(level.executed.map(|executed| executed.loads))),
    ("executed_stores", |level| shown(level.executed.map(|executed| executed.stores))),
    ("executed_branches", |level| shown(level.executed.map(|executed| executed.branches))),
    ("executed_calls", |level| shown(level.executed.map(|executed| executed.calls))),
    ("executed_checks", |level| shown(level.executed.map(|executed| executed.checks))),
    ("work", |level| level.work.map(|work| format!("{work:.6}"))),
    ("compile_ms", |level| shown(level.compile_ms)),
    ("run_ms", |level| shown(level.run_ms)),
    ("spread_ms", |level| shown(level.spread_ms)),
    ("speedup", |level| shown(level.speedup.filter(|_| level.speedup_noise.is_none()))),
    ("region_ms", |level| shown(level.region_ms)),
    ("region_speedup", |level| shown(level.region_speedup.filter(|_| level.region_speedup_noise.is_none()))),
    ("code_bytes", |level| shown(level.code_bytes)),
    ("ir_instructions", |level| shown(level.ir_instructions)),
    ("loads", |level| shown(level.loads)),
    ("stores", |level| shown(level.stores)),
    ("checks", |level| shown(level.checks)),
    ("vectorized_loops", |level| shown(level.vectorized_loops)),
    ("status", |level| shown(level.status)),
];

/// A row for each file and column.
pub fn csv(files: &[Summary]) -> String {
    let mut text = format!("file,level,agree,{}\n", FIELDS.map(|(name, _)| name).join(","));
    for file in files {
        for level in &file.levels {
            let figures = FIELDS.map(|(_, field)| field(level).unwrap_or_default()).join(",");
            text +=
                &format!("{},{},{},{figures}\n", csv_text(&file.file), csv_text(&level.level), file.agree);
        }
    }
    text
}

/// A spreadsheet takes a cell for a formula by its first sign, even in quotes, unless an apostrophe comes before.
fn csv_text(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    // In many countries, it is a semicolon that starts a cell.
    let text: String = printable(text).split_inclusive([';', '\t']).map(guarded).collect();
    if text.contains([',', ';', '"', '\t']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

pub fn markdown_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub fn markdown_table(table: &Table) -> String {
    let line = |row: &Vec<String>| {
        format!("| {} |\n", Vec::from_iter(row.iter().map(|cell| markdown_text(cell))).join(" | "))
    };
    let rule = format!("|---|{}\n", "---:|".repeat(table.headings.len() - 1));
    [line(&table.headings), rule].into_iter().chain(table.sections.iter().flatten().map(line)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_is_a_formula() {
        let cells = ["O2", "-O2 --checks none", " =1+1", "@a,b", "a;=b", "\"=1"].map(csv_text);
        assert_eq!(cells, ["O2", "'-O2 --checks none", "' =1+1", "\"'@a,b\"", "\"a;'=b\"", "\"'\"\"=1\""]);
    }

    #[test]
    fn markup_is_escaped() {
        assert_eq!(markdown_text("a|b <i>*c*</i> [d](e)"), r"a\|b &lt;i&gt;\*c\*&lt;/i&gt; \[d\](e)");
    }
}
