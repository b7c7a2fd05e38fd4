//! `--remarks`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::with_squares;

/// LLVM's passes alone, so that these remarks do not depend on what our own optimiser does first.
const LLVM_ALONE: &str = "--passes default<O2>";

fn remarks(sandbox: &Sandbox, arguments: &str) -> String {
    let built = sandbox.run(&format!("{arguments} --remarks"));
    built.fails(0, "");
    built.stderr
}

#[track_caller]
fn assert_has(remarks: &str, line: u32, text: &str) {
    let is_wanted =
        |remark: &str| remark.split(':').nth(1) == Some(&line.to_string()) && remark.contains(text);
    assert!(remarks.lines().any(is_wanted), "no {text:?} on line {line} in\n{remarks}");
}

#[test]
fn inlining_and_vectorising_are_told_at_their_lines() {
    let said = remarks(&with_squares(), &format!("squares.cm {LLVM_ALONE} --error-format short"));
    assert_has(&said, 8, "remark: done: inlined `square` into `main` [inline]");
    assert_has(
        &said,
        7,
        "remark: done: vectorised this loop: each instruction handles 4 elements [loop-vectorize]",
    );
    assert_has(&said, 11, "remark: missed: did not vectorise this loop: it ");
}

#[test]
fn hoisting_and_a_call_left_alone_are_told() {
    let source = "\
int g;
int down(int n) { if (n < 2) return n; return down(n - 1) * down(n - 2); }
void main(void) {
    int i; int n; n = input(); g = input();
    while (i < n) {
        output(i + n * n);
        i = i + 1;
    }
    output(down(n));
}";
    let said = remarks(&Sandbox::with("p.cm", source), &format!("p.cm {LLVM_ALONE} --error-format short"));
    assert_has(&said, 6, "done: moved arithmetic out of the loop");
    assert_has(&said, 9, "missed: did not inline `down`: it is recursive");
}

#[test]
fn a_loop_that_is_inlined_twice_is_spoken_of_once() {
    let source = "\
int a[64]; int b[64];
void fill(int to[], int v) { int i; while (i < 64) { output(to[i] = v); i = i + 1; } }
void main(void) { fill(a, input()); fill(b, input()); }";
    let said = remarks(&Sandbox::with("p.cm", source), "p.cm -O3 --error-format short");
    assert_eq!(said.matches("did not vectorise").count(), 1, "{said}");
    assert_eq!(said.lines().collect::<BTreeSet<_>>().len(), said.lines().count(), "{said}");
}

#[test]
fn the_human_form_quotes_the_line_and_json_has_its_fields() {
    let sandbox = with_squares();
    let human = remarks(&sandbox, &format!("squares.cm {LLVM_ALONE}"));
    assert!(human.contains("squares.cm:8: a[i] = square(i + n);\n    done: inlined `square`"), "{human}");
    let objects = remarks(&sandbox, &format!("squares.cm {LLVM_ALONE} --error-format json"));
    let objects: Vec<Value> = objects.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let wanted = json!({
        "severity": "remark", "file": "squares.cm", "line": 8, "column": 16,
        "pass": "inline", "done": true, "message": "inlined `square` into `main`",
    });
    assert!(objects.contains(&wanted), "{objects:?}");
}

#[test]
fn asking_for_remarks_does_not_change_the_code() {
    let sandbox = with_squares();
    for level in ["-O1", "-O3"] {
        let assembly = |more: &str| sandbox.run(&format!("squares.cm {level} -S -o - {more}")).succeeds();
        assert_eq!(assembly("--remarks"), assembly(""));
    }
}
