//! `cminus reduce` on programs that people wrote.

use crate::support::{Outcome, Sandbox, repository};
use crate::{GCD, STAND_IN, cminus, with_stand_in};

fn reduce(sandbox: &Sandbox, file: &str) -> Outcome {
    cminus(sandbox, &["reduce", file, "--compiler", STAND_IN])
}

#[test]
fn an_example_shrinks_with_its_input() {
    let sandbox = with_stand_in("s|/ v|/ (v + 1)|", "");
    sandbox.write("gcd.cm", "int gcd(int u, int v) {\n if (v == 0) return u;\n return gcd(v, u - u / v * v);\n}\nvoid main(void) {\n int x; int y;\n x = input(); y = input();\n output(x / 1); output(x); output(y);\n output(gcd(x, y));\n}\n");
    sandbox.write("gcd.in", "48 18 99");
    cminus(&sandbox, &["reduce", "gcd.cm", "--compiler", STAND_IN, "-o", "small.cm"]).succeeds();
    assert!(sandbox.read("small.cm").lines().count() < 9 && !sandbox.read("small.in").contains("99"));
    assert_eq!(
        sandbox.run_on("run small.cm", &sandbox.read("small.in")).succeeds(),
        sandbox.read("small.out")
    );
}

#[test]
fn the_spelling_that_matters_is_kept() {
    let sandbox = with_stand_in(r"s|\*\*/|*|", "");
    sandbox.write("a.cm", "/* plain */\nvoid main(void) {\n  output(1);\n  /* starry **/\n  output(2);\n}\n");
    assert_eq!(reduce(&sandbox, "a.cm").succeeds(), "void main(void) {\n    /* starry **/\n}\n");
}

#[test]
fn an_invalid_program_keeps_its_one_error() {
    let sandbox = with_stand_in("", "");
    sandbox.write("a.cm", "int f(int n) {\n return n;\n}\nvoid main(void) {\n int a[2];\n int x;\n x = f(1);\n x = a + 1;\n output(x);\n}\n");
    sandbox.write_script("stand-in", r#"cp "$1" "$2""#);
    sandbox.write("small.cm", reduce(&sandbox, "a.cm").succeeds());
    sandbox.run("check small.cm").fails(1, "E0504");
    assert!(sandbox.read("small.cm").lines().count() < 6);
}

#[test]
fn a_failure_that_needs_unfairness_is_called_so() {
    let sandbox = with_stand_in("", "-ftrivial-auto-var-init=pattern");
    sandbox.write("a.cm", "void main(void) {\n int x;\n output(1);\n output(x);\n}\n");
    reduce(&sandbox, "a.cm").fails(0, "still depends on a local variable that was never set");
}

#[test]
fn nothing_is_written_over_or_made_up() {
    let sandbox = with_stand_in("", "");
    sandbox.write("gcd.cm", GCD);
    sandbox.write("gcd.in", "48 18");
    reduce(&sandbox, "gcd.cm").fails_in_one_line("nothing to reduce");
    for output in ["gcd.cm", "gcd.small"] {
        cminus(&sandbox, &["reduce", "gcd.cm", "--compiler", "false", "-o", output])
            .fails_in_one_line("original");
    }
}

/// What `reduce` expects of a program comes from the interpreter.
#[test]
fn the_interpreter_agrees_with_the_examples() {
    let examples = repository("examples");
    let programs = crate::support::names_in(&examples).into_iter().map(|name| examples.join(name));
    let mut agreed = 0;
    for path in
        programs.filter(|path| path.extension().is_some_and(|suffix| suffix != "in" && suffix != "out"))
    {
        let read = |suffix| std::fs::read_to_string(path.with_extension(suffix));
        let ran =
            Outcome::of(Sandbox::new().cminus().arg("interpret").arg(&path), &read("in").unwrap_or_default());
        let behaviour: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap_or_default();
        if let (Some(stdout), Ok(recorded)) = (behaviour["stdout"].as_str(), read("out")) {
            assert_eq!(stdout, recorded, "{path:?}");
            agreed += 1;
        }
    }
    assert!(agreed >= 8, "{agreed}");
}

#[test]
fn large_numbers_in_the_input_are_lowered() {
    let sandbox = with_stand_in(r"s/input\(\)/-input()/", "");
    sandbox.write("a.cm", "void main(void) { int n; n = input(); output(n - 1); }");
    sandbox.write("a.in", "123456");
    assert!(reduce(&sandbox, "a.cm").succeeds().ends_with("/* input: 1 */\n"));
}
