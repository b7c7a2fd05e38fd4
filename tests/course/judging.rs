//! `cminus test`: each verdict, each kind of compiler, and commands that misbehave.

use std::path::Path;

use crate::support::{Sandbox, eventually};
use crate::{GCD, assert_all_pass, cminus, own_compiler, report};

const COPY: &str = "cp {source} {output}";

/// There is no `.out`, so `cminus` must supply it.
fn with_gcd() -> Sandbox {
    let sandbox = Sandbox::with("gcd.cm", GCD);
    sandbox.write("gcd.in", "48 18");
    sandbox
}

/// The verdict on the folder's first program, when this script is what runs it.
fn verdict_of_running(sandbox: &Sandbox, script: &str, options: &[&str]) -> String {
    sandbox.write_script("run", script);
    let report = report(sandbox, &[&[".", "--compiler", COPY, "--run", "./run {output}"], options].concat());
    report["tests"][0]["verdict"].as_str().unwrap().to_owned()
}

#[test]
fn each_way_to_run_wrongly_has_its_verdict() {
    let sandbox = with_gcd();
    let scripts = [
        ("printf '6 \\r\\n\\n'; exit 3", "passed"),
        ("echo 7", "wrong_output"),
        ("echo 6; kill -SEGV $$", "crash"),
        ("exit 139", "crash"),
        ("yes", "too_much_output"),
    ];
    for (script, verdict) in scripts {
        assert_eq!(verdict_of_running(&sandbox, script, &[]), verdict, "{script}");
    }
    sandbox.write("gcd.out", "6\n");
    assert_eq!(verdict_of_running(&sandbox, "sleep 100", &["--timeout", "0.3"]), "timeout");
}

#[test]
fn each_way_to_compile_wrongly_has_its_verdict() {
    let sandbox = with_gcd();
    sandbox.write("wrong.cm", "void main(void) { x = 1; }");
    let verdicts = |script: &str, options: &[&str]| {
        sandbox.write_script("cc", script);
        let report = report(&sandbox, &[&[".", "--compiler", "./cc {source} {output}"], options].concat());
        [0, 1].map(|index| report["tests"][index]["verdict"].as_str().unwrap().to_owned())
    };
    assert_eq!(verdicts("exit 1", &[]), ["refused", "passed"]);
    assert_eq!(verdicts("exit 0", &[]), ["refused", "passed"]);
    assert_eq!(verdicts("kill -ABRT $$", &[]), ["crash", "crash"]);
    assert_eq!(verdicts(r#"echo 'define nonsense' >"$2""#, &[]), ["invalid_code", "wrongly_accepted"]);
    assert_eq!(verdicts(r#"echo Error | tee "$2""#, &["--refusal", "^Error"]), ["refused", "passed"]);
}

#[test]
fn a_wrong_output_is_shown_as_a_diff_and_as_xml() {
    let sandbox = with_gcd();
    let outcome = cminus(
        &sandbox,
        &["test", "gcd.cm", "--compiler", COPY, "--run", r"printf '<7&>\033'", "--junit", "report.xml"],
    );
    assert_eq!(outcome.status, Some(1));
    assert!(
        outcome.stdout.starts_with("gcd.cm: wrong output\n") && outcome.stdout.contains("    -6\n    +<7&>")
    );
    let xml = sandbox.read("report.xml");
    assert!(xml.contains(r#"tests="1" failures="1""#) && xml.contains("+&lt;7&amp;&gt;"), "{xml}");
    assert!(!(xml + &outcome.stdout).contains('\x1b'));
}

#[test]
fn executables_ir_assembly_and_objects_all_run() {
    let sandbox = with_gcd();
    for flags in ["", "--emit llvm-ir", "--emit llvm-bc", "-S", "-c"] {
        assert_all_pass(&sandbox, 1, &[".", "--compiler", &own_compiler(flags)]);
    }
    let filter = own_compiler("-S").replace("{source}", "-").replace("{output}", "-");
    assert_all_pass(&sandbox, 1, &[".", "--compiler", &filter]);
    let beside = own_compiler("--emit llvm-ir").replace("{output}", "{dir}/code.ll");
    assert_all_pass(&sandbox, 1, &[".", "--compiler", &beside]);
    assert_all_pass(&sandbox, 1, &[".", "--compiler", &own_compiler("--target aarch64")]);
    assert_all_pass(
        &sandbox,
        1,
        &[".", "--compiler", &own_compiler("--target riscv64 -S"), "--target", "riscv64"],
    );
    assert_eq!(sandbox.temporary_files(), [""; 0]);
}

#[test]
fn a_banner_can_be_left_out() {
    let sandbox = with_gcd();
    let banner = |result: &str| {
        format!("echo 'SPIM Version 8.0 of 2010'; echo '{result}'; echo 'Halted after 12 steps'")
    };
    assert_eq!(verdict_of_running(&sandbox, &banner("6"), &[]), "wrong_output");
    assert_eq!(verdict_of_running(&sandbox, &banner("6"), &["--numbers"]), "passed");
    assert_eq!(verdict_of_running(&sandbox, &banner("7"), &["--numbers"]), "wrong_output");
    let extract = ["--extract", r"prints: (-?\d+)"];
    assert_eq!(verdict_of_running(&sandbox, &banner("OUT prints: 6"), &extract), "passed");
    assert_eq!(verdict_of_running(&sandbox, &banner("OUT prints: -6"), &extract), "wrong_output");
}

#[test]
fn the_result_of_main_counts_in_either_form_of_record() {
    let sandbox = Sandbox::with("a.sy", "int main() { putint(5); return 3; }");
    for recorded in ["5", "5\n3\n"] {
        sandbox.write("a.out", recorded);
        assert_eq!(verdict_of_running(&sandbox, "echo 5; exit 3", &[]), "passed");
        assert_eq!(verdict_of_running(&sandbox, "echo 5", &[]), "wrong_status");
        assert_eq!(verdict_of_running(&sandbox, "echo 5", &["--ignore-status"]), "passed");
    }
}

#[test]
fn a_program_that_faults_is_skipped() {
    let sandbox = with_gcd();
    sandbox.write("zero.cm", "void main(void) { int x; x = 0; output(1 / x); }");
    assert_eq!(report(&sandbox, &[".", "--compiler", &own_compiler("")])["skipped"], 1);
}

#[test]
fn a_failure_says_what_the_program_leaves_open() {
    let programs = [
        ("int x; x = 2147483647; output(x + 1);", Some("an overflow")),
        ("int x; output(x);", Some("a local variable that was never set")),
        ("output(g);", Some("a global variable that was never set")),
        ("output((0 - 7) / 2);", Some("the division of negative numbers")),
        ("g = 1; output(g + bump());", Some("the order of evaluation")),
        ("g = 1; output(bump() + g);", Some("the order of evaluation")),
        ("output(input() - input());", Some("the order of evaluation")),
        ("outputFloat(1.0 / 3);", Some("the rounding of a float")),
        ("g = 1; g = bump() + 1; output(g + g); outputFloat(1.0 / 4);", None),
    ];
    for (body, dependence) in programs {
        let sandbox = Sandbox::with(
            "a.cm",
            format!("int g; int bump(void) {{ g = g + 1; return g; }}\nvoid main(void) {{ {body} }}"),
        );
        sandbox.write("a.in", "1 2");
        let report = report(&sandbox, &[".", "--compiler", COPY, "--run", "true"]);
        let said = report["tests"][0]["unfair"].as_str().and_then(|note| note.split_once(" depends on "));
        assert_eq!(said.map(|(_, what)| what), dependence, "{body}");
    }
}

#[test]
fn a_file_name_is_only_ever_an_argument() {
    let sandbox = Sandbox::with("-a b;$(touch oops) '{output}'.cm", "void main(void) { output(1); }");
    assert_all_pass(&sandbox, 1, &[".", "--compiler", &own_compiler("")]);
    assert_eq!(sandbox.files().len(), 1);
}

#[test]
fn no_child_outlives_a_test() {
    let sandbox = with_gcd();
    let script = "sleep 100 & echo $! >near; setsid sh -c 'echo $$ >far; exec sleep 100' & until [ -s far ]; do :; done; echo 6";
    assert_eq!(verdict_of_running(&sandbox, script, &[]), "passed");
    for file in ["near", "far"] {
        assert!(!Path::new("/proc").join(sandbox.read(file).trim()).exists(), "{file}");
    }
}

#[test]
fn an_interruption_leaves_nothing_behind() {
    let sandbox = with_gcd();
    sandbox.write_script("cc", "echo $$ >pid; exec sleep 100");
    let mut test =
        sandbox.cminus().args(["test", ".", "--compiler", "./cc", "--timeout", "100"]).spawn().unwrap();
    let pid = eventually("the compiler", || {
        std::fs::read_to_string(sandbox.path("pid")).ok().filter(|pid| pid.ends_with('\n'))
    });
    sandbox.shell(&format!("kill {}", test.id())).succeeds();
    assert_eq!(test.wait().unwrap().code(), None);
    assert!(!Path::new("/proc").join(pid.trim()).exists() && sandbox.temporary_files().is_empty());
}

#[test]
fn mistakes_in_the_request_are_no_verdicts() {
    let sandbox = with_gcd();
    cminus(&sandbox, &["test", ".", "--compiler", "./absent {source}"]).fails(2, "cannot start `./absent`");
    cminus(&sandbox, &["test", ".", "--compiler", "cc {source} > {output}"]).fails(2, "no shell reads");
    cminus(&sandbox, &["test", ".", "--compiler", COPY, "--junit", "gcd.in"]).fails_in_one_line("gcd.in");
    cminus(&sandbox, &["test", "absent", "--compiler", COPY]).fails_in_one_line("cannot read absent");
    cminus(&Sandbox::new(), &["test", ".", "--compiler", COPY]).fails_in_one_line("holds no programs");
}
