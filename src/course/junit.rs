//! A report in JUnit's XML, which graders and CI servers read.

use super::{Kind, Outcome, Report};

pub fn junit(report: &Report) -> String {
    let seconds: f64 = report.tests.iter().map(|test| test.seconds).sum();
    let totals = format!(
        r#"tests="{}" failures="{}" errors="0" skipped="{}" time="{seconds:.3}""#,
        report.tests.len(),
        report.failed,
        report.skipped
    );
    let cases: String = report.tests.iter().map(test_case).collect();
    let header = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    format!(
        "{header}\n<testsuites {totals}>\n  <testsuite name=\"cminus\" {totals}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

fn test_case(test: &Outcome) -> String {
    let (message, detail) = (escaped(&test.verdict.headline()), escaped(&test.verdict.detail));
    let body = match test.verdict.kind {
        Kind::Passed => String::new(),
        Kind::Skipped => format!(r#"<skipped message="{message}"/>"#),
        kind => format!(r#"<failure type="{}" message="{message}">{detail}</failure>"#, kind.words()),
    };
    let name = escaped(&test.file);
    format!(
        "    <testcase classname=\"cminus\" name=\"{name}\" time=\"{:.3}\">{body}</testcase>\n",
        test.seconds
    )
}

fn escaped(text: &str) -> String {
    let is_forbidden = |c: char| c < ' ' && c != '\n' && c != '\t' || c == '\u{FFFE}' || c == '\u{FFFF}';
    let text = text.replace(is_forbidden, "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
