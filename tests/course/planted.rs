//! Faults planted in a stand-in compiler. `test` must find each, and `reduce` must make it plain.

use crate::{STAND_IN, assert_all_pass, cminus, report, with_stand_in};

const BATCH: usize = 5;
const MOST_BATCHES: usize = 40;

/// `fault` is a script for `sed`.
fn find_and_shrink(dialect: &str, fault: &str, verdict: &str) {
    let sandbox = with_stand_in(fault, "");
    let failure = (0..MOST_BATCHES).find_map(|batch| {
        sandbox
            .run(&format!("generate --dialect {dialect} --seed {} --count {BATCH} -o {batch}", batch * BATCH))
            .succeeds();
        let report = report(&sandbox, &[&batch.to_string(), "--compiler", STAND_IN]);
        report["tests"].as_array()?.iter().find(|test| test["verdict"] == verdict).cloned()
    });
    let failure = failure.expect("the fault is found");
    let small = if dialect == "sysy" { "small.sy" } else { "small.cm" };
    let reduced =
        cminus(&sandbox, &["reduce", failure["file"].as_str().unwrap(), "--compiler", STAND_IN, "-o", small]);
    assert!(reduced.status == Some(0) && !reduced.stderr.contains("warning"), "{reduced}");

    let text = sandbox.read(small);
    println!("{}:\n{text}", failure["file"]);
    assert!(text.lines().count() < 15);
    sandbox.run(&format!("check --strict {small}")).succeeds();
    assert_eq!(report(&sandbox, &[small, "--compiler", STAND_IN])["tests"][0]["verdict"], verdict);
    sandbox.write("fault.sed", "");
    assert_all_pass(&sandbox, 1, &[small, "--compiler", STAND_IN]);
}

#[test]
fn less_or_equal_is_less() {
    find_and_shrink("louden", "s/<=/</g", "wrong_output");
}

#[test]
fn subtraction_groups_to_the_right() {
    find_and_shrink("louden", r"s/(\w+) - (\w+) - (\w+)([;)])/\1 - (\2 - \3)\4/", "wrong_output");
}

#[test]
fn parentheses_are_ignored() {
    find_and_shrink("louden", r"s/\* \(([^()]*)\)/* \1/", "wrong_output");
}

#[test]
fn large_constants_lose_their_high_bits() {
    find_and_shrink("louden", r"s/\b[0-9]{5}\b/(short)&/g", "wrong_output");
}

#[test]
fn an_inner_variable_does_not_hide_an_outer() {
    find_and_shrink("louden", "/^        +int [ab];/d", "wrong_output");
}

#[test]
fn arguments_are_swapped() {
    find_and_shrink("louden", r"s/\(int x, int y/(int y, int x/", "wrong_output");
}

#[test]
fn a_store_through_an_array_parameter_crashes() {
    find_and_shrink("louden", r"s/^( *)v\[[^=]*\] =/\1*(volatile int *)0 =/", "crash");
}

#[test]
fn else_is_not_parsed() {
    find_and_shrink("louden", r"s/\belse\b/@/", "refused");
}

#[test]
fn continue_is_break() {
    find_and_shrink("sysy", "s/continue;/break;/", "wrong_output");
}

#[test]
fn octal_is_read_as_decimal() {
    find_and_shrink("sysy", r"s/([ ({])0([0-7]+)/\1\2/g", "wrong_output");
}
