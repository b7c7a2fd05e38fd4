//! `compare` with further columns, with several files, and for a write-up.

use serde_json::Value;

use crate::support::{Outcome, Sandbox};
use crate::{GCD, with_squares};

fn compare(sandbox: &Sandbox, arguments: &str) -> Outcome {
    sandbox.shell(&format!("cminus compare -w --runs 1 {arguments}"))
}

fn columns(outcome: &Outcome) -> Vec<Value> {
    let json: Value = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome}"));
    json["levels"].as_array().unwrap().clone()
}

#[test]
fn flags_make_a_column_and_change_no_other() {
    let sandbox = with_squares();
    let alone = columns(&compare(&sandbox, "squares.cm --levels 2 --json"));
    let withs = "--with='-O0 --checks none' --with=-fno-vectorize --with -O2 --with='--passes mem2reg'";
    let [level, unchecked, scalar, same, promoted] =
        &columns(&compare(&sandbox, &format!("squares.cm --levels 2 {withs} --json")))[..]
    else {
        panic!("five columns")
    };
    assert_eq!([&unchecked["level"], &promoted["level"]], ["-O0 --checks none", "--passes mem2reg"]);
    assert_eq!([&unchecked["executed"]["checks"], &scalar["vectorized_loops"]], [0, 0]);
    assert_eq!([&promoted["executed"]["checks"], &promoted["executed"]["stores"]], [1002, 1000]);
    assert_eq!([&level["executed"], &same["executed"]], [&alone[0]["executed"]; 2]);
    assert_eq!([&level["code_bytes"], &same["code_bytes"]], [&alone[0]["code_bytes"]; 2]);

    let shared = columns(&compare(
        &sandbox,
        "squares.cm --levels 0 --checks none --with=-O0 --with='-O0 --checks all' --json",
    ));
    assert_eq!([&shared[1]["executed"]["checks"], &shared[2]["executed"]["checks"]], [0, 1002]);
}

#[test]
fn an_ir_file_is_measured_as_it_stands_and_must_agree() {
    let sandbox = with_squares();
    sandbox
        .shell(
            "cminus -w squares.cm -O0 -emit-llvm -o 'my pass.ll' && cminus -w squares.cm -O3 -c -emit-llvm",
        )
        .succeeds();
    let all =
        columns(&compare(&sandbox, "squares.cm --levels 0,3 --with 'my pass.ll' --with squares.bc --json"));
    assert_eq!([&all[2]["executed"], &all[3]["executed"]], [&all[0]["executed"], &all[1]["executed"]]);
    assert_eq!([&all[2]["level"], &all[2]["vectorized_loops"]], [&"my pass.ll".into(), &Value::Null]);

    sandbox.write("wrong.ll", sandbox.read("my pass.ll").replace(" = mul i32", " = add i32"));
    compare(&sandbox, "squares.cm --levels 0 --with wrong.ll").fails(1, "DISAGREE: wrong.ll printed \"8\"");
    compare(&sandbox, "squares.cm --with wrong.ll --html wrong.ll").fails_in_one_line("is the IR file");
}

#[test]
fn a_c_compiler_gets_the_built_ins_and_is_not_counted() {
    let sandbox = with_squares();
    sandbox.write("p.sy", "int main() { starttime(); putfloat(getint() / 4.0); stoptime(); return 3; }");
    sandbox.write("p.in", "6");
    for (file, status) in [("squares.cm", 0), ("p.sy", 3)] {
        let compared = compare(&sandbox, &format!("{file} --levels 0 --with 'cc -O2' --json"));
        let column = &columns(&compared)[1];
        assert_eq!(compared.stderr, "");
        assert!(
            column["level"] == "cc -O2" && column["status"] == status && column["code_bytes"].is_u64(),
            "{column}"
        );
        assert!(
            ["executed", "work", "ir_instructions", "checks"].iter().all(|field| column[field].is_null()),
            "{column}"
        );
    }
}

#[test]
fn a_column_that_cannot_be_made_says_why() {
    let sandbox = with_squares();
    for (text, status, message) in [
        ("-O9", 2, "--with '-O9': "),
        ("--target mips", 2, "must run on this machine"),
        ("", 2, "give flags"),
        ("cc \"", 2, "not closed"),
        ("gone.ll", 1, "cannot read gone.ll"),
        ("./gone -O2", 1, "there is no command"),
        ("cc -Dsquare=int", 1, "could not build squares.cm as C: "),
        ("--passes nonsense", 1, "cannot run the pipeline"),
    ] {
        compare(&sandbox, &format!("squares.cm --levels 0 --with='{text}'")).fails(status, message);
    }
}

fn with_two_programs() -> Sandbox {
    let sandbox = with_squares();
    sandbox.write("=1|*a*,.cm", GCD);
    sandbox.write("=1|*a*,.in", "48 18");
    sandbox
}

#[test]
fn several_files_get_their_own_inputs_and_geometric_means() {
    let sandbox = with_two_programs();
    let json: Value =
        serde_json::from_str(&compare(&sandbox, "*.cm --levels 0,2 --json").succeeds()).unwrap();
    let count = |file: usize, column: usize| {
        json["files"][file]["levels"][column]["executed"]["instructions"].as_f64().unwrap()
    };
    let mean = (count(0, 1) / count(0, 0) * count(1, 1) / count(1, 0)).sqrt();
    assert!((json["geometric_means"][1]["work"]["ratio"].as_f64().unwrap() - mean).abs() < 1e-9, "{json}");
    assert_eq!([&json["files"][0]["levels"][0]["status"], &json["files"][1]["levels"][0]["status"]], [0, 0]);

    sandbox.write("broken.cm", "void main(void) {");
    let compared = compare(&sandbox, "broken.cm gone.cm squares.cm --levels 0,2");
    compared.fails(1, "cannot read gone.cm");
    assert!(compared.stdout.contains("geometric means over 1 file,"), "{compared}");
    compare(&sandbox, "*.cm --html report.html").fails(2, "a report is of one program");
}

#[test]
fn csv_and_markdown_keep_names_as_text() {
    let sandbox = with_two_programs();
    let csv = compare(&sandbox, "=*.cm squares.cm --levels 0 --with=-O1 --with cc --csv").succeeds();
    let rows: Vec<_> = csv.lines().collect();
    assert!(rows.len() == 7 && rows[0].starts_with("file,level,agree,executed_instructions,"), "{csv}");
    assert!(
        rows[2].starts_with("\"'=1|*a*,.cm\",'-O1,true,") && rows[6].starts_with("squares.cm,cc,true,,,"),
        "{csv}"
    );
    assert_eq!(rows[6].split(',').count(), rows[0].split(',').count());

    let markdown = compare(&sandbox, "=*.cm squares.cm --levels 0,1 --markdown").succeeds();
    assert!(markdown.starts_with("### =1\\|\\*a\\*,.cm, with input"), "{markdown}");
    assert_eq!(markdown.matches("\n\n|  | -O0 | -O1 |\n|---|---:|---:|\n| ").count(), 3, "{markdown}");
    compare(&sandbox, "squares.cm --csv --json").fails(2, "cannot be used with");
}
