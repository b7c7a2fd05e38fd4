//! Snapshots of what the front end prints: messages about the files in `tests/mistakes/`, the three formats, and
//! the listings. `INSTA_UPDATE=always cargo test --test messages` refreshes them.

mod support;

use support::{Outcome, Sandbox, names_in, repository};

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "snapshots/messages" }, {
        insta::assert_snapshot!(name, text);
    });
}

fn check(source: &str, flags: &str) -> Outcome {
    Sandbox::with("a.cm", source).run(&format!("check a.cm --dialect louden {flags}"))
}

#[test]
fn each_mistake_gets_one_message() {
    for name in names_in(&repository("tests/mistakes")) {
        let source = std::fs::read(repository("tests/mistakes").join(&name)).expect("the file can be read");
        let outcome = Sandbox::with(&name, source).run(&format!("check -w {name}"));
        assert_eq!(outcome.status, Some(1), "{name}");
        snapshot(&name, &outcome.stderr);
    }
}

#[test]
fn the_formats_say_the_same() {
    let source = "int n; int n;\nvoid main(void) {\n\toutput(-N)\n}\n";
    for format in ["human", "short", "json"] {
        snapshot(format, &check(source, &format!("--error-format {format}")).stderr);
    }
}

#[test]
fn errors_past_the_twentieth_are_counted() {
    // Syntax errors are found before the others, yet all come in source order.
    let source = format!("void main(void) {{\n{}}}\n", "output();\noutput(1;\n".repeat(13));
    let report = check(&source, "--error-format short").stderr;
    let lines: Vec<_> = report.lines().collect();
    assert_eq!(lines[20..], ["a.cm: note: 6 more errors not shown"]);
    for (index, line) in lines[..20].iter().enumerate() {
        assert!(line.starts_with(&format!("a.cm:{}:", index + 2)), "{report}");
    }
    assert!(check(&source, "--error-format json").stderr.contains(r#""omitted":6"#));
}

#[test]
fn an_extension_is_warned_of_once_and_refused_every_time() {
    let source = "void main(void) { output(-1); output(-2); }";
    assert_eq!(check(source, "").stderr.matches("warning[W0101]").count(), 1);
    assert_eq!(check(source, "--strict").stderr.matches("error[E0301]").count(), 2);
}

#[test]
fn a_missing_space_after_return_draws_no_warning_besides() {
    let outcome = check("int zero(void) { return0; } void main(void) { zero(); }", "--error-format short");
    assert_eq!(outcome.stderr.matches("a.cm:").count(), 1, "{outcome}");
}

#[test]
fn colour_is_for_terminals_unless_it_is_asked_for() {
    let is_coloured = |flags| check("int", flags).stderr.contains('\x1B');
    assert!(is_coloured("--color always") && is_coloured("--color always --error-format short"));
    assert!(!is_coloured("") && !is_coloured("--color always --error-format json"));
}

#[test]
fn a_very_long_line_is_cut_and_keeps_its_column() {
    let outcome = check(&format!("void main(void) {{ output({}x); }}", "1 + ".repeat(5000)), "");
    assert!(outcome.stderr.contains("--> a.cm:1:20026\n") && outcome.stderr.len() < 1000, "{outcome}");
}

#[test]
fn each_stage_has_a_listing() {
    let source = "int table[4];

int pick(int a[], int i) {
    if (i < 0) return 0;
    else return a[i] - 2 * i - 1;
}

void main(void) {
    while (input()) { int i; i = 1; output(pick(table, i)); }
}
";
    for kind in ["tokens", "parse-tree", "ast", "symbols"] {
        snapshot(kind, &Sandbox::with("a.cm", source).run(&format!("a.cm --emit {kind}")).succeeds());
    }
}

#[test]
fn the_listings_show_constants_and_lists() {
    let source = "const int N = 2;
float m[N][3] = {{+1.5}, 0x1p-2};
int first(float rows[][N + 1]) { return rows[0][0]; }
int main() { return first(m); }
";
    for kind in ["ast", "symbols"] {
        let listing = Sandbox::with("a.sy", source).run(&format!("a.sy --emit {kind}")).succeeds();
        snapshot(&format!("sysy-{kind}"), &listing);
    }
}

#[test]
fn a_listing_needs_only_the_stages_up_to_its_own() {
    let status = |source, kind| Sandbox::with("a.cm", source).run(&format!("a.cm --emit {kind}")).status;
    let kinds = ["tokens", "parse-tree", "ast", "symbols"];
    assert_eq!(kinds.map(|kind| status("int f(", kind)), [0, 1, 1, 1].map(Some));
    assert_eq!(kinds.map(|kind| status("int f(void) { return x; }", kind)), [0, 0, 0, 1].map(Some));
}
