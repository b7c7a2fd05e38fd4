//! The HTML report, used in headless Chromium. Each test adds one of the scripts in `report/` to a page.

use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::{env, fs};

use crate::support::{Outcome, Sandbox};
use crate::{SQUARES, with_squares};

const HARNESS: &str = include_str!("report/harness.js");
const LAPTOP: &str = "--window-size=1440,900";
/// The narrowest that Chromium makes a window.
const PHONE: &str = "--window-size=500,850";
const OFFLINE: [&str; 7] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

fn chromium() -> PathBuf {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let mut candidates = names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    candidates.find(|path| path.is_file()).expect("this test needs Chromium, which scripts/test installs")
}

/// Opens `report.html` and runs `script` in it.
#[track_caller]
fn browse(sandbox: &Sandbox, script: &str) {
    browse_in(LAPTOP, sandbox, script);
}

#[track_caller]
fn browse_in(window: &str, sandbox: &Sandbox, script: &str) {
    let page =
        sandbox.read("report.html").replacen("<head>", &format!("<head><script>{HARNESS}</script>"), 1);
    // Ubuntu's Chromium is a snap, which cannot see the system's temporary folder.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let tested = folder.path().join("tested.html");
    fs::write(&tested, format!("{page}<script>test(async () => {{\n{script}\n}});</script>")).unwrap();
    let mut browser = sandbox.command(chromium());
    browser.args(OFFLINE).args([window, "--virtual-time-budget=30000", "--dump-dom"]);
    // Chromium refuses to run as root inside its sandbox.
    browser.args(tested.metadata().is_ok_and(|file| file.uid() == 0).then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", folder.path().join("profile").display())).arg(tested);
    let dom = Outcome::of(&mut browser, "").succeeds();
    let verdict = dom.rsplit_once("<output>").and_then(|(_, rest)| rest.split_once("</output>"));
    assert_eq!(verdict.map(|(verdict, _)| verdict), Some("passed"));
}

/// Of a page that is too small to be compressed.
fn data_of(page: &str) -> serde_json::Value {
    let data =
        page.split_once(r#"type="application/json">"#).and_then(|(_, rest)| rest.split_once("</script>"));
    serde_json::from_str(data.unwrap().0).unwrap()
}

#[test]
fn every_view_shows_what_it_should() {
    let sandbox = with_squares();
    sandbox.run("compare squares.cm --runs 2 --html report.html").succeeds();
    browse(&sandbox, include_str!("report/views.js"));
}

#[test]
fn counts_and_the_chart_of_passes_work_on_a_laptop_and_a_phone() {
    let sandbox = with_squares();
    sandbox.run("compare squares.cm --runs 1 --levels 0,2 --with cc --html report.html").succeeds();
    for window in [LAPTOP, PHONE] {
        browse_in(window, &sandbox, include_str!("report/counts.js"));
    }
}

#[test]
fn a_functions_copies_are_shown_under_its_name() {
    let source = "int a[9]; int b[9];
int sum(int v[], int n) { if (n == 0) return 0; output(v[n]); return sum(v, n - 1) * sum(v, n / 2) + v[n]; }
void main(void) { a[input()] = 1; b[2] = 2; output(sum(a, input()) + sum(b, 3)); }";
    let sandbox = Sandbox::with("p.cm", source);
    sandbox.run_on("compare p.cm --runs 1 --levels 0,2 --html report.html", "1 2").succeeds();
    browse(&sandbox, include_str!("report/copies.js"));
}

#[test]
fn a_large_report_is_compressed_and_its_repeats_are_folded() {
    let function = |n| {
        format!(
            "void f{n}(int n) {{\nint i = 0;\nwhile (i < n) {{\na[a[i]] = a[i + {n}] / n;\noutput(a[i]);\ni = i + 1;\n}}\n}}\n"
        )
    };
    let calls = String::from_iter((0..12).map(|n| format!("f{n}(n);\n")));
    let source = format!(
        "int a[200];\n{}void main(void) {{ int n = input();\n{calls}}}",
        String::from_iter((0..12).map(function))
    );
    // A comment makes the page large much sooner than code would.
    let sandbox = Sandbox::with("p.cm", format!("{source}\n/* {} */", "\\\\\\\\\\\\\\\\ ".repeat(130_000)));
    sandbox.run_on("compare p.cm -w --runs 1 --levels 0,2 -fno-inline --html report.html", "9").succeeds();
    assert!(sandbox.bytes("report.html").len() < 1 << 20);
    browse(&sandbox, include_str!("report/long.js"));
}

#[test]
fn the_chart_of_a_very_long_program_names_the_passes_that_gained() {
    let sum = |n| {
        format!(
            "void f{n}(int n) {{ int s = 0; while (n > 0) {{ s = s * {n} + n; n = n - 1; }} output(s); }}\n"
        )
    };
    // Sums of constants make the program long, and leave the page small.
    let source = format!(
        "{}void main(void) {{ int n = input(); {} {} }}",
        String::from_iter((2..22).map(sum)),
        String::from_iter((2..22).map(|n| format!("f{n}(n); "))),
        "n = 1 + 2 + 3 + 4 + 5 + 6 + 7 + 8; ".repeat(400)
    );
    let sandbox = Sandbox::with("p.cm", source);
    let report_with = |column: &str| {
        let command = format!("compare p.cm -w --runs 1 --levels 0 --with={column} --html -");
        data_of(&sandbox.run_on(&command, "100").succeeds())
    };
    assert_eq!(report_with("--passes=mem2reg")["levels"][1]["gains"]["best"][0]["pass"], "mem2reg");
    let data = report_with("-O1");
    let (gains, levels) = (&data["levels"][1]["gains"], &data["summary"]["levels"]);
    assert_eq!(gains["best"][0]["pass"], "sroa and clean-up", "{gains}");
    assert_eq!(gains["start"], levels[0]["executed"]["instructions"]);
    let last = gains["stretches"].as_array().unwrap().last().unwrap();
    assert_eq!(last["after"], levels[1]["executed"]["instructions"]);
}

#[test]
fn the_keyboard_and_both_themes_work() {
    let sandbox = with_squares();
    sandbox.run("compare squares.cm --runs 1 --levels 0,2 --html report.html").succeeds();
    browse(&sandbox, include_str!("report/keyboard.js"));
}

#[test]
fn source_text_and_file_names_stay_text() {
    let name = "<img src=x onerror=alert(1)> \"a\" -- Begin function &amp;.cm";
    let source = "\
/* </script><script>window.hacked = 1</script><!-- <b>bold</b> &lt; ${x} */ /*data*/ /*scripts*/
int constructor(int __proto__) { return __proto__ + 1; }
int __proto__(int toString) { return constructor(toString); }
void main(void) { output(__proto__(2)); }
";
    let sandbox = Sandbox::with(name, source);
    Outcome::of(sandbox.cminus().args(["compare", name, "--runs", "1", "--html", "report.html"]), "")
        .succeeds();
    let given = serde_json::json!([name, source]).to_string().replace('<', "\\u003c");
    browse(&sandbox, &format!("const [name, source] = {given};\n{}", include_str!("report/text.js")));
}

#[test]
fn a_program_that_was_stopped_still_gets_a_whole_page() {
    let sandbox = Sandbox::with("p.cm", crate::ENDLESS);
    sandbox.run("compare p.cm --levels 1 --timeout 0.1 --html report.html").fails(1, "stopped");
    browse(&sandbox, r#"await visitEveryView(); expectText(".problem", "-O1 was stopped");"#);
}

#[test]
fn the_page_names_nothing_outside_itself() {
    let page =
        Sandbox::with("p.cm", SQUARES).run_on("compare p.cm --runs 1 --levels 0,1 --html -", "1").succeeds();
    assert!(page.starts_with("<!doctype html>") && page.contains("default-src 'none'"));
    // The name of SVG's namespace looks like an address, but is never fetched.
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("://"));
}

#[test]
fn the_assembly_shown_is_what_build_emits() {
    let sandbox = with_squares();
    let page = sandbox.run("compare squares.cm --runs 1 --levels 3 --html -").succeeds();
    let data = data_of(&page);
    let lines = data["levels"][0]["code"]["main"]["assembly"].as_array().unwrap();
    let is_instruction =
        |line: &&str| line.starts_with([' ', '\t']) && line.trim_start().starts_with(char::is_alphabetic);
    let words = |line: &str| {
        line.split(" # ")
            .flat_map(|code| code.split(" // "))
            .next()
            .unwrap()
            .split_whitespace()
            .collect::<String>()
    };
    let shown: Vec<_> =
        lines.iter().filter_map(|line| line["text"].as_str()).filter(is_instruction).map(words).collect();

    let assembly = sandbox.run("squares.cm -O3 -S -o -").succeeds();
    let main =
        assembly.split_once("\nmain:").and_then(|(_, rest)| rest.split_once("End function")).unwrap().0;
    let emitted: Vec<_> = main.lines().filter(is_instruction).map(words).collect();
    assert!(emitted.len() > 20);
    assert_eq!(shown, emitted);
}
