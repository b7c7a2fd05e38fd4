//! The `cminus` command as its users meet it: files, signals, linkers, the debugger and the inspection tools.

#![allow(clippy::unwrap_used, reason = "a panic in a helper fails its test, as it should")]

mod build;
mod columns;
mod compare;
mod counts;
mod debugger;
mod faults;
mod files;
mod habits;
mod help;
mod ir;
mod machines;
mod passes;
mod remarks;
mod report;
mod signals;
#[path = "../support/mod.rs"]
mod support;

use support::Sandbox;

const GCD: &str = include_str!("../../examples/gcd.cm");
const ENDLESS: &str = "void main(void) { while (1) {} }";
const ENDLESSLY_PRINTING: &str = "void main(void) { while (1) output(0 - 1000000000); }";

/// Has a function to inline, a loop to vectorise, a loop that cannot be, and a function that is never called.
const SQUARES: &str = "\
int a[1000];
int square(int x) { return x * x; }
int unused(int x) { return x + 1; }
void main(void) {
    int i; int n;
    n = input(); i = 0;
    while (i < 1000) {
        a[i] = square(i + n);
        i = i + 1;
    }
    while (n > 0) {
        output(a[n]);
        n = n - 1;
    }
}
";

fn with_gcd() -> Sandbox {
    Sandbox::with("gcd.cm", GCD)
}

fn with_squares() -> Sandbox {
    let sandbox = Sandbox::with("squares.cm", SQUARES);
    sandbox.write("squares.in", "2\n");
    sandbox
}

/// Asserts that an executable built from `gcd.cm` works.
#[track_caller]
fn assert_is_gcd(sandbox: &Sandbox, executable: &str) {
    assert_eq!(sandbox.execute(executable, "48 18").succeeds(), "6\n");
}
