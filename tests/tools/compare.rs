//! `compare`, as a table and as JSON.

use serde_json::Value;

use crate::support::{Outcome, Sandbox};
use crate::{ENDLESS, ENDLESSLY_PRINTING, with_squares};

/// Exits with the number that it reads.
const ECHO_STATUS: &str = "int main(void) { return input(); }";
const QUICKLY: &str = "-w --levels 0 --runs 1 --json";

fn parse(outcome: &Outcome) -> Value {
    serde_json::from_str(&outcome.stdout).unwrap_or_else(|error| panic!("{error}: {outcome}"))
}

#[test]
fn the_table_has_every_measure_and_fits_eighty_columns() {
    let compared = with_squares().run("compare -w squares.cm --runs 3");
    assert_eq!(compared.stderr, "");
    let table = compared.succeeds();
    assert!(table.lines().all(|line| line.chars().count() <= 80), "{table}");
    let headings = [
        "compile time",
        "run time (median)",
        "spread",
        "speed-up",
        "code size",
        "IR instructions",
        "loads",
        "stores",
        "checks left",
        "vectorised loops",
    ];
    for heading in headings {
        assert!(
            table.lines().any(|line| line.starts_with(heading) && !line.ends_with('-')),
            "no {heading} in\n{table}"
        );
    }
    assert!(
        table.lines().any(|line| line.split_whitespace().eq(["-O0", "-O1", "-O2", "-O3", "-Os"])),
        "{table}"
    );
    assert!(table.contains("Every level gave the same output and status 0, in 3 runs each."), "{table}");
}

#[test]
fn the_figures_are_those_of_the_code_that_build_makes() {
    let sandbox = with_squares();
    let json = parse(&sandbox.run("compare squares.cm --levels O0,-O3,0 --runs 3 --json"));
    assert_eq!((&json["agree"], &json["input"]), (&true.into(), &"squares.in".into()));
    let levels = json["levels"].as_array().unwrap();
    assert_eq!(levels.len(), 2);
    for (figures, level) in levels.iter().zip(["O0", "O3"]) {
        assert_eq!(figures["level"], level);
        let ir = sandbox.run(&format!("squares.cm -{level} --emit llvm-ir -o -")).succeeds();
        assert_eq!(figures["loads"], ir.matches(" = load ").count());
        assert_eq!(figures["stores"], ir.matches("  store ").count());
        assert_eq!(figures["ir_instructions"], ir.lines().filter(|line| line.starts_with("  ")).count());
        let size = format!(
            "cminus squares.cm -{level} -c -fno-pie && size -A squares.o | awk '/^.text/ {{ n += $2 }} END {{ print n }}'"
        );
        assert_eq!(figures["code_bytes"].to_string(), sandbox.shell(&size).succeeds().trim());
        let mut runs: Vec<_> =
            figures["runs_ms"].as_array().unwrap().iter().filter_map(Value::as_f64).collect();
        runs.sort_by(f64::total_cmp);
        assert_eq!((runs.len(), &figures["run_ms"]), (3, &runs[1].into()));
    }
    assert_eq!(
        [&levels[0]["speedup"], &levels[0]["checks"], &levels[0]["vectorized_loops"]],
        [&Value::from(1.0), &2.into(), &0.into()]
    );
    assert_eq!(levels[1]["vectorized_loops"], 1);
}

#[test]
fn input_comes_from_the_option_then_a_pipe_then_beside_the_source() {
    let sandbox = Sandbox::with("p.cm", ECHO_STATUS);
    sandbox.write("chosen", "1");
    let status_after =
        |line: &str| parse(&sandbox.shell(&format!("{line} {QUICKLY}")))["levels"][0]["status"].clone();
    assert_eq!(status_after("cminus compare p.cm"), 70);
    sandbox.write("p.in", "3");
    assert_eq!(status_after("cminus compare p.cm --input chosen < <(echo 2)"), 1);
    assert_eq!(status_after("cminus compare p.cm --input - < <(echo 2)"), 2);
    assert_eq!(status_after("cminus compare p.cm < <(echo 2)"), 2);
    assert_eq!(status_after("cminus compare p.cm"), 3);
    sandbox.run("compare -w p.cm --input missing").fails_in_one_line("cannot read missing");
}

#[test]
fn an_open_but_silent_pipe_is_not_waited_for() {
    let sandbox = Sandbox::with("p.cm", ECHO_STATUS);
    sandbox.write("p.in", "3");
    let compared = sandbox.shell(&format!("mkfifo pipe; cminus compare p.cm {QUICKLY} <>pipe"));
    compared.fails(0, "standard input is silent");
    assert_eq!(parse(&compared)["levels"][0]["status"], 3);
    sandbox.shell("cminus compare -w p.cm </dev/zero").fails_in_one_line("larger than the limit");
}

#[test]
fn a_fault_at_every_level_is_agreement_and_is_shown() {
    let table = Sandbox::with("p.cm", "void main(void) { output(1 / input()); }")
        .run_on("compare p.cm --runs 1", "0")
        .succeeds();
    assert!(table.contains("status 70") && table.contains("p.cm:1:28: runtime error"), "{table}");
}

#[test]
fn levels_that_disagree_fail_loudly() {
    // Real levels always agree, so a stand-in linker makes executables that print a checksum of their object.
    let sandbox = with_squares();
    sandbox.write_script("linker", r#"printf '#!/bin/sh\necho same\necho %s\n' "$(cksum <"$3")" >"$2""#);
    let compared =
        sandbox.shell("CC=./linker cminus compare squares.cm --linker cc --levels 0,2 --runs 2 --json");
    compared.fails(1, "The levels DISAGREE: -O0 printed");
    compared.fails(1, "as line 2");
    assert_eq!(parse(&compared)["agree"], false);
}

#[test]
fn an_endless_program_is_stopped_and_reported() {
    for (source, timeout, stopped, message) in [
        (ENDLESS, "0.2", "timeout", "-O2 was stopped after 200ms"),
        (ENDLESSLY_PRINTING, "50", "too_much_output", "-O2 was stopped after printing 256 MiB"),
    ] {
        let sandbox = Sandbox::with("p.cm", source);
        let compared =
            sandbox.run(&format!("compare p.cm --levels 0,2 --timeout {timeout} --json --html report.html"));
        compared.fails(1, message);
        assert_eq!(parse(&compared)["levels"][1]["stopped"], stopped);
        assert!(sandbox.read("report.html").contains(message));
        assert!(sandbox.temporary_files().is_empty());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_progress_bar() {
    let line = format!(
        "TERM=xterm script -qec \"'{}' compare squares.cm --runs 1\" /dev/null",
        crate::support::compiler().display()
    );
    let screen = with_squares().shell(&line).succeeds();
    assert!(screen.contains("timing the build -O0") && screen.contains('░'), "{screen}");
}

#[test]
fn a_timed_region_is_shown_and_is_no_disagreement() {
    let source = "int main() { starttime(); int i = 0; while (i < 9999) { putint(i); i = i + 1; } stoptime(); return 0; }";
    let sandbox = Sandbox::with("p.sy", source);
    let json = parse(&sandbox.run("compare p.sy --levels 0,2 --runs 3 --json"));
    assert_eq!(json["agree"], true);
    assert!(
        json["levels"][1]["region_ms"].is_number() && !json["notes"].to_string().contains("fault"),
        "{json}"
    );
    assert!(sandbox.run("compare p.sy --levels 0 --runs 1").succeeds().contains("\ntimed region"));
    assert!(!with_squares().run("compare squares.cm --levels 0 --runs 1").succeeds().contains("region"));
}
