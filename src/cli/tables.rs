//! Lays out tables and sentences, for the terminal or as Markdown.

use crate::diagnostic::printable;
use crate::inspect::{self, Assignment, Summary, Table};

const PAGE_WIDTH: usize = 80;
const LEAST_COLUMN_WIDTH: usize = 11;
const COLUMN_GAP: usize = 2;

#[derive(Clone, Copy)]
pub enum Style {
    Plain,
    Markdown,
}

impl Style {
    /// One that `stands_alone` also says what a count is not.
    pub fn summary(self, summary: &Summary, stands_alone: bool) -> String {
        let input = summary.input.as_deref().map_or("no input".into(), |name| format!("input from {name}"));
        let verdict = summary.verdict();
        // On a terminal the problems are errors, but a write-up must carry them itself.
        let problems = summary.problems.iter().filter(|_| matches!(self, Self::Markdown));
        let sentences = verdict.iter().chain(problems).chain(&summary.notes).map(String::as_str);
        let caveat = summary.caveat().filter(|_| stands_alone);
        self.block(&format!("{}, with {input}", summary.file), &summary.table(), sentences.chain(caveat))
    }

    pub fn assignment(self, assignment: &Assignment) -> String {
        if assignment.files.is_empty() {
            return String::new();
        }
        let caveat = assignment.files.iter().find_map(Summary::caveat);
        self.block(&assignment.title(), &assignment.table(), caveat.into_iter())
    }

    fn block<'a>(self, title: &str, table: &Table, sentences: impl Iterator<Item = &'a str>) -> String {
        match self {
            Self::Plain => format!(
                "{}\n{}\n{}",
                wrapped(title),
                aligned(table),
                String::from_iter(sentences.map(wrapped))
            ),
            Self::Markdown => {
                let paragraphs = Vec::from_iter(sentences.map(inspect::markdown_text)).join("\n\n");
                format!(
                    "### {}\n\n{}\n{paragraphs}\n",
                    inspect::markdown_text(title),
                    inspect::markdown_table(table)
                )
            }
        }
    }
}

fn aligned(table: &Table) -> String {
    let width_of = |column: usize| {
        let rows = table.sections.iter().flatten().chain([&table.headings]);
        rows.map(|row| printable(&row[column]).chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<_> =
        (1..table.headings.len()).map(|at| LEAST_COLUMN_WIDTH.max(width_of(at) + COLUMN_GAP)).collect();
    let heading_width = width_of(0);
    let line = |row: &Vec<String>| {
        let cells = row[1..].iter().zip(&widths).map(|(cell, width)| format!("{:>width$}", printable(cell)));
        format!("{:heading_width$}{}\n", row[0], String::from_iter(cells))
    };
    let sections: Vec<String> = table.sections.iter().map(|rows| rows.iter().map(line).collect()).collect();
    line(&table.headings) + &sections.join("\n")
}

pub fn wrapped(sentence: &str) -> String {
    let mut lines = vec![String::new()];
    for word in printable(sentence).split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line += word,
            Some(line) if line.chars().count() + word.chars().count() < PAGE_WIDTH => {
                line.extend([" ", word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}

pub fn percent(part: f64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part / whole.max(1) as f64)
}
