//! Compiles the wrong and the right example of every section of `docs/diagnostics.md`, and keeps a snapshot of
//! each message. `INSTA_UPDATE=always cargo test --test explain` refreshes the snapshots.

mod support;

use serde_json::Value;
use support::{Outcome, Sandbox};

const MANUAL: &str = include_str!("../docs/diagnostics.md");

struct Example {
    flags: &'static str,
    /// As the manual writes it.
    written: &'static str,
}

impl Example {
    /// The example that follows `Wrong:`, or ``Wrong, with `FLAGS`:``.
    fn after(label: &str, section: &'static str) -> Option<Example> {
        let (head, rest) = section.split_once(&format!("\n{label}"))?.1.split_once("```c\n")?;
        Some(Example {
            flags: head.split('`').nth(1).unwrap_or_default(),
            written: rest.split_once("```")?.0,
        })
    }

    /// Spells out each `«N × text»`.
    fn source(&self) -> String {
        let spell = |part: &str| match part.split_once(" × ") {
            Some((times, text)) => text.repeat(times.parse().expect("a repetition begins with a number")),
            None => part.to_owned(),
        };
        self.written.split(['«', '»']).map(spell).collect()
    }

    fn compile(&self, source: &str, more_flags: &str) -> Outcome {
        let command = if self.flags.contains("--emit") { "build" } else { "check" };
        let dialect = if self.flags.contains("--dialect") { "" } else { "--dialect louden" };
        Sandbox::with("example.cm", source)
            .run(&format!("{command} example.cm {dialect} {} {more_flags}", self.flags))
    }

    fn diagnostics(&self, source: &str) -> Vec<Value> {
        let outcome = self.compile(source, "--error-format json");
        outcome.stderr.lines().map(|line| serde_json::from_str(line).expect("each line is JSON")).collect()
    }
}

/// Each code, with its wrong and its right example.
fn entries() -> Vec<(&'static str, Example, Example)> {
    let entry = |section: &'static str| {
        let code = &section[..5];
        let example =
            |label| Example::after(label, section).unwrap_or_else(|| panic!("{code} lacks `{label}`"));
        (code, example("Wrong"), example("Right"))
    };
    MANUAL.split("\n### ").skip(1).map(entry).collect()
}

#[test]
fn each_wrong_example_gives_its_own_diagnostic_and_no_other() {
    // An unoptimised build takes minutes to count to the limit on tokens.
    for (code, wrong, _) in
        entries().into_iter().filter(|(code, ..)| *code != "E0602" || !cfg!(debug_assertions))
    {
        let outcome = wrong.compile(&wrong.source(), "");
        assert_eq!(outcome.status, Some(code.starts_with('E').into()), "{code}: {outcome}");
        let headlines =
            outcome.stderr.lines().filter(|line| line.starts_with("error[") || line.starts_with("warning["));
        let codes: Vec<_> = headlines.filter_map(|line| line.split(['[', ']']).nth(1)).collect();
        assert_eq!(codes, [code], "{outcome}");
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "snapshots/explain" }, {
            insta::assert_snapshot!(code, format!("{}\n{}", wrong.written, outcome.stderr));
        });
    }
}

#[test]
fn each_right_example_compiles_in_silence() {
    for (code, _, right) in entries() {
        let outcome = right.compile(&right.source(), "");
        assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""), "{code}");
    }
}

#[test]
fn each_suggested_edit_removes_its_diagnostic() {
    let mut mended = 0;
    for (code, wrong, _) in entries().into_iter().filter(|(_, wrong, _)| !wrong.written.contains('«')) {
        let mut source = wrong.source();
        let edits = wrong.diagnostics(&source)[0]["edits"].as_array().expect("edits are a list").clone();
        for edit in edits.iter().rev() {
            let range = offset(&source, &edit["line"], &edit["column"])
                ..offset(&source, &edit["end_line"], &edit["end_column"]);
            source.replace_range(range, edit["replacement"].as_str().expect("a replacement is text"));
        }
        if !edits.is_empty() {
            let left = wrong.diagnostics(&source);
            assert!(
                left.iter().all(|left| left["code"] != code && left["severity"] != "error"),
                "{code}:\n{source}{left:?}"
            );
            mended += 1;
        }
    }
    assert!(mended >= 15, "only {mended} examples have an edit");
}

fn offset(source: &str, line: &Value, column: &Value) -> usize {
    let [line, column] =
        [line, column].map(|number| number.as_u64().expect("a position is a number") as usize - 1);
    let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
    start + source[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
}

#[test]
fn explain_prints_one_section_or_lists_them_all() {
    let sandbox = Sandbox::new();
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "snapshots/explain" }, {
        insta::assert_snapshot!("command", sandbox.run("explain e0512").succeeds());
    });
    assert_eq!(sandbox.run("explain").succeeds().lines().count(), entries().len());
    let unknown = sandbox.run("explain E9999");
    assert!(
        unknown.status != Some(0) && unknown.stderr.contains("no diagnostic has the code `E9999`"),
        "{unknown}"
    );
}
