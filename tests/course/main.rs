//! `generate`, `test` and `reduce`, and running what other compilers write.

#![allow(clippy::unwrap_used, reason = "a panic in a helper fails its test, as it should")]

mod foreign;
mod generate;
mod judging;
mod planted;
mod reducing;
#[path = "../support/mod.rs"]
mod support;

use serde_json::Value;
use support::{Outcome, Sandbox, repository};

const GCD: &str = include_str!("../../examples/gcd.cm");
/// Compiles with the script that [`with_stand_in`] writes.
const STAND_IN: &str = "./stand-in {source} {output}";

/// A compiler that passes the source through `sed` and then gcc. It is right if `fault` is empty.
fn with_stand_in(fault: &str, gcc_flags: &str) -> Sandbox {
    let sandbox = Sandbox::with("fault.sed", fault);
    sandbox.write("prelude.h", std::fs::read(repository("tests/course/prelude.h")).unwrap());
    let gcc = format!(r#"gcc -w -O0 {gcc_flags} -include prelude.h -x c - -o "$2""#);
    sandbox.write_script("stand-in", &format!(r#"sed -E -f fault.sed "$1" | {gcc}"#));
    sandbox
}

fn cminus(sandbox: &Sandbox, arguments: &[&str]) -> Outcome {
    Outcome::of(sandbox.cminus().args(arguments), "")
}

/// The JSON report of `cminus test`, whose status must agree with it.
#[track_caller]
fn report(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    let outcome = cminus(sandbox, &[&["test", "--json"], arguments].concat());
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome}"));
    assert_eq!(outcome.status, Some((report["failed"] != 0).into()), "{outcome}");
    report
}

#[track_caller]
fn assert_all_pass(sandbox: &Sandbox, count: usize, arguments: &[&str]) {
    let report = report(sandbox, arguments);
    assert_eq!(report["passed"], count, "{report:#}");
    assert_eq!(report["failed"], 0, "{report:#}");
}

/// The command that has `cminus` itself be the compiler under test.
fn own_compiler(flags: &str) -> String {
    format!("'{}' build {{source}} -o {{output}} {flags}", support::compiler().display())
}
