//! `cminus explain`: prints a diagnostic's section of the manual, so that the two cannot differ.

use crate::diagnostic::{Code, printable};

const MANUAL: &str = include_str!("../../docs/diagnostics.md");

/// The long form of a diagnostic, or without a code a list of them all. An error is one line.
pub fn explain(code: Option<&str>) -> Result<String, String> {
    let Some(wanted) = code else {
        let titles = Code::ALL.iter().filter_map(|code| section(code.id())?.lines().next());
        return Ok(titles.map(|title| format!("{title}\n")).collect());
    };
    let id = wanted.trim_matches(['[', ']']);
    let known = Code::ALL.iter().find(|code| code.id().eq_ignore_ascii_case(id));
    known.and_then(|code| section(code.id())).map(for_terminal).ok_or_else(|| {
        format!("no diagnostic has the code `{}`; `cminus explain` lists them all", printable(wanted))
    })
}

/// From the code in its heading up to the next heading.
fn section(id: &str) -> Option<&'static str> {
    let start = MANUAL.find(&format!("\n### {id}: "))? + "\n### ".len();
    MANUAL[start..].split("\n##").next()
}

/// Indents the examples instead of fencing them.
fn for_terminal(markdown: &str) -> String {
    let mut text = String::new();
    let mut in_example = false;
    for line in markdown.trim_end().lines() {
        if line.starts_with("```") {
            in_example = !in_example;
        } else {
            text += if in_example && !line.is_empty() { "    " } else { "" };
            text += line;
            text += "\n";
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_a_section_for_each_code_and_for_nothing_else() {
        let headings = MANUAL.lines().filter_map(|line| line.strip_prefix("### ")?.split(':').next());
        let codes: Vec<_> = Code::ALL.iter().map(|code| code.id()).collect();
        assert_eq!(headings.collect::<Vec<_>>(), codes);
    }
}
