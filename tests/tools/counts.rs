//! Executed instructions: in `compare`, `run --profile` and `passes --count`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::{ENDLESS, with_gcd, with_squares};

/// Has a recursion, a switch in the making, a vector loop, and ways to fault deep inside calls.
const MIXED: &str = "\
int a[64];
int pick(int k) {
    if (k == 0) return a[3]; if (k == 1) output(k); if (k == 2) return input(); if (k == 5) a[2] = k;
    return a[k];
}
int depth(int n) { if (n == 0) return pick(input()); return depth(n - 1) * 3 + pick(n + 2); }
void main(void) {
    int i; int n;
    n = input(); i = 0;
    while (i < 64) { a[i] = i + n; i = i + 1; }
    output(depth(n)); output(pick(1));
}
";

/// Writes its letter to descriptor 9.
const TICK: &str = "
declare i64 @write(i32, ptr, i64)
define void @tick(i8 %letter) {
  %cell = alloca i8
  store i8 %letter, ptr %cell
  call i64 @write(i32 9, ptr %cell, i64 1)
  ret void
}
";

/// Has each instruction of the text announce itself, with nothing in common with the compiler's own counters.
fn announcing(ir: &str) -> String {
    let (mut text, mut waiting) = (String::new(), String::new());
    for function in ir.split_inclusive("\n}\n") {
        let stops = |block: &&str| block.contains("call void @cminus.fault_");
        let faults: BTreeSet<_> =
            function.split("\n\n").filter(stops).filter_map(|block| block.split(':').next()).collect();
        for line in function.lines() {
            if line.starts_with("  ") && !line.starts_with("   ") && !line.starts_with("  ]") {
                waiting += &format!("  call void @tick(i8 {})\n", letter(line, &faults));
            }
            if !line.contains(" = phi ") {
                text += &std::mem::take(&mut waiting);
            }
            text.extend([line, "\n"]);
        }
    }
    text + TICK
}

fn letter(line: &str, faults: &BTreeSet<&str>) -> u8 {
    let has = |word| line.split(' ').any(|each| each == word);
    let mut targets = line.split("label %").skip(1).filter_map(|rest| rest.split(',').next());
    match () {
        () if has("load") => b'l',
        () if has("store") => b's',
        () if has("br") && has("i1") && targets.any(|target| faults.contains(target)) => b'k',
        () if has("br") || has("switch") => b'b',
        () if has("call") && !line.contains("@llvm.") => b'c',
        () => b'.',
    }
}

fn reckon(sandbox: &Sandbox, level: &str) -> Value {
    let ir = sandbox.run(&format!("p.cm -{level} --emit llvm-ir -o -")).succeeds();
    sandbox.write("announcing.ll", announcing(&ir));
    sandbox
        .shell("cminus announcing.ll -O0 -o announcing && { ./announcing <p.in 9>ticks; true; }")
        .succeeds();
    let ticks = sandbox.read("ticks");
    let of = |letters: &str| ticks.chars().filter(|&tick| letters.contains(tick)).count();
    json!({
        "instructions": ticks.len(), "loads": of("l"), "stores": of("s"),
        "branches": of("bk"), "calls": of("c"), "checks": of("k"),
    })
}

fn compared(sandbox: &Sandbox, arguments: &str) -> Value {
    serde_json::from_str(&sandbox.run(&format!("compare -w --runs 1 --json {arguments}")).succeeds()).unwrap()
}

fn numbers_in(line: &str) -> Vec<i64> {
    line.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn counts_agree_with_an_independent_reckoning_even_up_to_a_fault() {
    let sandbox = Sandbox::with("p.cm", MIXED);
    // To the end; to a bad subscript; and to the end of input, which stops a block in its middle.
    for (input, status) in [("6 0", 0), ("6 99", 70), ("6 2", 70)] {
        sandbox.write("p.in", input);
        for figures in compared(&sandbox, "p.cm --levels 0,1,3")["levels"].as_array().unwrap() {
            let level = figures["level"].as_str().unwrap();
            assert_eq!(figures["status"], status);
            assert_eq!(figures["executed"], reckon(&sandbox, level), "-{level} on {input}");
        }
    }
}

#[test]
fn counts_are_those_worked_out_by_hand() {
    let sandbox = Sandbox::with(
        "p.cm",
        "int a[9]; void main(void) { int i = input(); while (i > 0) { a[i] = 7 / i; i = i - 1; } }",
    );
    sandbox.write("p.in", "8");
    let executed = &compared(&sandbox, "p.cm --levels 0")["levels"][0]["executed"];
    // Eight rounds check a subscript and a divisor, and load `i` three times; nine tests load it once.
    assert_eq!([&executed["checks"], &executed["loads"], &executed["calls"]], [16, 8 * 3 + 9, 2]);
}

#[test]
fn a_stack_overflow_is_counted_the_same_each_time() {
    let source = "int f(int n) { int a[9999]; a[n % 9999] = n; return f(n + 1) + a[0]; } void main(void) { output(f(0)); }";
    let sandbox = Sandbox::with("p.cm", source);
    let [first, second] = [(); 2].map(|()| sandbox.run("run -w -O0 p.cm --profile"));
    first.fails(70, "stack overflow in `f`");
    first.fails(70, "100.0%  f\n");
    assert_eq!(first.stderr, second.stderr);
}

#[test]
fn a_short_run_leads_with_its_counts_and_claims_no_speed_up() {
    let table = with_gcd().run_on("compare gcd.cm --runs 3", "48 18").succeeds();
    assert!(table.lines().nth(3).unwrap().starts_with("executed instructions"), "{table}");
    assert!(table.contains("it is not a time") && table.contains("\nexecuted on line "), "{table}");
    let speedups = table.lines().find(|line| line.starts_with("speed-up")).unwrap();
    assert!(speedups.matches("too short").count() == 5, "{table}");
}

#[test]
fn a_profile_leaves_the_run_alone_and_accounts_for_all_of_it() {
    let sandbox = with_squares();
    for level in ["0", "2"] {
        let run = sandbox.run_on(&format!("run -w squares.cm -O{level} --profile"), "2");
        assert_eq!((run.stdout.as_str(), run.stderr.contains("unused")), ("16\n9\n", false));
        let sections: Vec<_> = run.stderr.split("\n\n").collect();
        let total = numbers_in(sections[0])[0];
        assert_eq!(
            compared(&sandbox, &format!("squares.cm --levels {level}"))["levels"][0]["executed"]["instructions"],
            total
        );
        assert!(sections[1].lines().nth(1).unwrap().contains("squares.cm:8: a[i] = square"), "{run}");
        assert!(sections[2].contains("  square\n"), "{run}");
        assert_eq!(numbers_in(sections[2]).iter().sum::<i64>(), total);
    }
    sandbox.run("squares.cm --emit llvm-ir").succeeds();
    sandbox.run_on("run squares.ll --profile", "2").fails(0, "Hottest functions");
}

#[test]
fn the_steps_lead_from_the_unoptimised_count_to_the_levels() {
    let sandbox = Sandbox::with("p.cm", MIXED);
    sandbox.write("p.in", "6 0");
    let levels = &compared(&sandbox, "p.cm --levels 0,3")["levels"];
    let text = sandbox.run("passes -w p.cm -O3 --count").succeeds();
    let sections: Vec<_> = text.split("\n\n").collect();
    let rows: Vec<Vec<_>> = sections[1].lines().skip(1).map(|row| numbers_in(&row[9..])).collect();
    assert_eq!(levels[0]["executed"]["instructions"], rows[0][0], "{text}");
    assert_eq!(levels[1]["executed"]["instructions"], rows.last().unwrap()[0], "{text}");
    assert!(rows.windows(2).all(|pair| pair[0][0] + pair[1][1] == pair[1][0]), "{text}");
    assert!(sections[1].contains("(cminus)") && sections[1].contains(" instcombine on "), "{text}");
    assert!(!text.contains("counted together") && sections[2].starts_with("Gained most:"), "{text}");
}

#[test]
fn the_count_after_a_pass_is_that_of_the_pipeline_that_ends_there() {
    let sandbox = with_squares();
    let text = sandbox
        .run("passes -w squares.cm --passes mem2reg,inline,instcombine --count --input squares.in")
        .succeeds();
    let steps = text.split("\n\n").nth(1).unwrap();
    for (pass, pipeline) in [(" mem2reg on", "mem2reg"), (" inline on main", "mem2reg,inline")] {
        let row = steps.lines().rfind(|row| row.contains(pass)).unwrap();
        let column =
            &compared(&sandbox, &format!("squares.cm --levels 0 --with=--passes={pipeline}"))["levels"][1];
        assert_eq!(column["executed"]["instructions"], numbers_in(&row[9..])[0], "{text}");
    }
    assert!(
        text.split("Gained most:\n").nth(1).unwrap().lines().next().unwrap().ends_with("mem2reg"),
        "{text}"
    );
    let narrowed = sandbox.run("passes -w squares.cm --passes mem2reg --count --function square").succeeds();
    assert!(narrowed.contains("mem2reg on square") && !narrowed.contains("on main"), "{narrowed}");
}

#[test]
fn what_cannot_be_counted_is_refused() {
    let sandbox = Sandbox::with("p.cm", ENDLESS);
    sandbox.run("passes -w p.cm --count --timeout 0.02").fails_in_one_line("had to be stopped");
    sandbox.run("passes -w p.cm --count --target mips").fails(2, "cannot go with --target");
    sandbox.run("passes -w p.cm --input p.cm").fails(2, "--count");
}

#[test]
fn steps_are_counted_even_where_llvm_prints_only_part_of_a_change() {
    // `argpromotion` changes the call in `main` too, but prints only `get`.
    let ir = "define internal i32 @get(ptr %p) {\n  %v = load i32, ptr %p\n  ret i32 %v\n}
define i32 @main() {\n  %a = alloca i32\n  store i32 7, ptr %a\n  %r = call i32 @get(ptr %a)\n  ret i32 %r\n}\n";
    let text = Sandbox::with("p.ll", ir).run("passes p.ll --count --passes argpromotion,mem2reg").succeeds();
    let count_after = |pass| text.lines().find(|row| row.contains(pass)).map(|row| numbers_in(&row[9..])[0]);
    assert_eq!(["argpromotion on get", "mem2reg on main"].map(count_after), [Some(6), Some(3)], "{text}");
}
