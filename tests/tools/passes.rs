//! `passes`, and a user's own pipeline.

use crate::support::{Outcome, Sandbox};
use crate::{assert_is_gcd, with_gcd, with_squares};

/// The pass and the function of each step.
fn steps(output: &str) -> Vec<(&str, &str)> {
    let titles = output.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
    titles.filter_map(|title| title.split_once(". ")?.1.split(" (").next()?.split_once(" on ")).collect()
}

#[test]
fn only_passes_that_changed_something_are_shown() {
    let output = with_gcd()
        .run("passes gcd.cm --passes mem2reg,mem2reg,loop-unroll-full,dce --function remainder")
        .succeeds();
    assert_eq!(steps(&output), [("mem2reg", "remainder")]);
    assert!(output.contains("Moves local variables from the stack"), "{output}");
    assert!(output.contains("\n-  %a.addr = alloca i32"), "{output}");
    assert_eq!(with_gcd().run("passes gcd.cm -O0").succeeds(), "No pass changed the program.\n");
}

#[test]
fn a_level_shows_its_loop_passes_and_what_it_deletes() {
    let output = with_squares().run("passes squares.cm -O3 --brief").succeeds();
    let steps = steps(&output);
    assert!(
        steps.contains(&("loop-rotate", "main")) && steps.contains(&("loop-vectorize", "main")),
        "{output}"
    );
    assert!(steps.iter().any(|&(_, function)| function == "unused"), "{output}");
    assert!(!output.contains("\n+") && !output.contains("!dbg"), "{output}");
}

#[test]
fn every_pass_that_changes_an_example_is_explained() {
    let sandbox = Sandbox::new();
    let folder = crate::support::repository("examples");
    for example in crate::support::names_in(&folder).iter().filter(|name| name.ends_with(".cm")) {
        let output =
            Outcome::of(sandbox.cminus().args(["passes", "-O3", "--brief"]).arg(folder.join(example)), "")
                .succeeds();
        let unknown: Vec<_> = steps(&output).into_iter().filter(|(pass, _)| pass.ends_with("Pass")).collect();
        assert!(!steps(&output).is_empty() && unknown.is_empty(), "{example}: {unknown:?}");
    }
}

#[test]
fn a_long_program_has_its_loop_passes_shown_together() {
    let ballast = "output(n * n + 1); ".repeat(600);
    let source =
        crate::SQUARES.replace("int unused(int x) {", &format!("int unused(int x) {{ int n; {ballast}"));
    let sandbox = Sandbox::with("long.cm", source);
    let whole = sandbox.run("passes long.cm -O1 --brief").succeeds();
    let single = sandbox.run("passes long.cm -O1 --brief --function main").succeeds();
    let [whole, single] = [&whole, &single].map(|output| steps(output));
    assert!(
        whole.contains(&("loop passes", "main")) && !whole.contains(&("loop-rotate", "main")),
        "{whole:?}"
    );
    assert!(single.contains(&("loop-rotate", "main")), "{single:?}");
    for pass in ["sroa", "inline", "instcombine", "simplifycfg"] {
        assert!(whole.contains(&(pass, "main")) && single.contains(&(pass, "main")), "{pass}");
    }
}

#[test]
fn an_unknown_function_gets_a_suggestion() {
    with_gcd().run("passes gcd.cm --function remaindr").fails_in_one_line("did you mean `remainder`?");
}

#[test]
fn a_pipeline_may_mix_kinds_of_pass() {
    let sandbox = with_gcd();
    let pipeline = "mem2reg, inline, instcombine, licm, function(instcombine, gvn), globaldce";
    let build = |kind| {
        Outcome::of(sandbox.cminus().args(["gcd.cm", "--passes", pipeline, "--emit", kind]), "").succeeds()
    };
    build("exe");
    assert_is_gcd(&sandbox, "gcd");
    build("llvm-ir");
    assert!(!sandbox.read("gcd.ll").contains("alloca") && !sandbox.read("gcd.ll").contains("@remainder"));
}

#[test]
fn a_bad_pipeline_is_an_error_and_never_an_abort() {
    let sandbox = with_gcd();
    for (pipeline, message) in [
        ("mem2reg,nonsense", "unknown pass name 'nonsense'"),
        ("function(", "invalid pipeline"),
        ("sroa<what>", "what"),
        ("mem2reg,loop(licm)", "LICM requires MemorySSA"),
        ("trigger-crash-module", "LLVM cannot go on with this --passes pipeline"),
        ("trigger-verifier-error", "cannot run the pipeline"),
    ] {
        for command in ["build", "build --remarks", "run", "passes"] {
            sandbox.run(&format!("{command} gcd.cm --passes {pipeline}")).fails_in_one_line(message);
        }
    }
    assert_eq!(sandbox.files(), ["gcd.cm"]);
    assert!(sandbox.temporary_files().is_empty());
}
