//! Prints `--remarks` to standard error, in the format that errors and warnings have.

use std::io;

use serde_json::json;

use super::options::SourceArgs;
use super::report::{self, Palette};
use crate::diagnostic::{Format, printable};
use crate::inspect::Remark;
use crate::source::SourceFile;

/// A longer source line is cut short.
const QUOTED_CHARACTERS: usize = 100;

pub fn print(remarks: &[Remark], source: &SourceFile, args: &SourceArgs) {
    let (palette, name) = (Palette::new(args.color, &io::stderr()), printable(source.name()));
    let sentence = |remark: &Remark| {
        let outcome = if remark.done { palette.good("done") } else { palette.bad("missed") };
        format!("{outcome}: {} [{}]\n", printable(&remark.message), remark.pass)
    };
    let short =
        |remark: &Remark| format!("{name}:{}:{}: remark: {}", remark.line, remark.column, sentence(remark));
    let as_json = |Remark { line, column, pass, done, message }: &Remark| {
        let (severity, file) = ("remark", source.name());
        let object = json!({ "severity": severity, "file": file, "line": line, "column": column, "pass": pass, "done": done, "message": message });
        format!("{object}\n")
    };
    let under_their_line = |group: &[Remark]| {
        let line = group[0].line;
        let quoted: String =
            source.line(line).trim().replace('\t', " ").chars().take(QUOTED_CHARACTERS).collect();
        let sentences: String = group.iter().map(|remark| format!("    {}", sentence(remark))).collect();
        format!("{} {}\n{sentences}", palette.bold(&format!("{name}:{line}:")), printable(&quoted))
    };
    report::say(&match args.error_format {
        Format::Human if remarks.is_empty() => format!("note: the optimiser has no remarks on {name}\n"),
        Format::Human => {
            remarks.chunk_by(|first, second| first.line == second.line).map(under_their_line).collect()
        }
        Format::Short => remarks.iter().map(short).collect(),
        Format::Json => remarks.iter().map(as_json).collect(),
    });
}
