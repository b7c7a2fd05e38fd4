//! `cminus.toml`.

#[path = "support/editor.rs"]
mod editor;
mod support;

use std::fs;

use editor::Editor;
use serde_json::json;
use support::Sandbox;

/// It has no mark of Cminus-f, where it prints a notice and ends well. In C- it faults.
const UNMARKED: &str = "void main(void) { int a[2]; a[input()] = 1; }";
const EXTENDED: &str = "void main(void) { output(7 % 4); }";

fn course(settings: &str, program: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir_all(sandbox.path("course/week")).expect("the folders can be made");
    sandbox.write("course/cminus.toml", settings);
    sandbox.write("course/week/a.cm", program);
    sandbox.write("outside.cm", program);
    sandbox
}

#[test]
fn a_folder_above_sets_the_dialect_and_a_flag_wins() {
    let sandbox = course("\u{FEFF}dialect = 'cminus-f'\r\n", UNMARKED);
    let ran = sandbox.run_on("run course/week/a.cm -v", "-1");
    ran.check("negative index exception\n", 0, &["course/cminus.toml\n", "is cminus-f\n"]).unwrap();
    sandbox.run_on("run course/week/a.cm --dialect louden", "-1").fails(70, "index -1");
    sandbox.run_on("run course/../outside.cm", "-1").fails(70, "index -1");
    sandbox.write("course/week/cminus.toml", "");
    sandbox.run_on("run course/week/a.cm", "-1").fails(70, "index -1");
}

#[test]
fn every_command_that_reads_a_program_obeys() {
    let sandbox = course("strict = true", EXTENDED);
    for command in ["build", "build --emit ast", "build -fsyntax-only", "run", "check", "compare", "passes"] {
        sandbox.run(&format!("{command} course/week/a.cm")).fails(1, "not part of strict C-");
    }
    sandbox.shell("cd course/week && cminus check - < a.cm").fails(1, "not part of strict C-");
    assert_eq!(sandbox.run("run course/week/a.cm --no-strict").succeeds(), "3\n");
    sandbox.run("check course/week/a.cm --no-strict --strict").fails(1, "not part of strict C-");
    let both = sandbox.run("check course/week/a.cm outside.cm --error-format short");
    both.check_messages(1, &["a.cm:1:28: error", "outside.cm:1:28: warning"]).unwrap();
}

#[test]
fn checks_are_set_and_a_flag_wins() {
    let sandbox = course("checks = 'none'", UNMARKED);
    let ir = |arguments| sandbox.run(&format!("{arguments} -O0 --emit llvm-ir -o -")).succeeds();
    assert_eq!(ir("course/week/a.cm"), ir("course/week/a.cm --checks none"));
    assert_ne!(ir("course/week/a.cm"), ir("course/week/a.cm --checks all"));
}

#[test]
fn the_commands_for_another_compiler_obey() {
    let sandbox = course("dialect = 'cminus-f'\nstrict = true", EXTENDED);
    // A compiler that refuses everything is right only about an invalid program.
    sandbox.write_script("refuse", "exit 1");
    sandbox.run("test course --compiler ./refuse").succeeds();
    assert_eq!(sandbox.run("test outside.cm --compiler ./refuse").status, Some(1));
    sandbox.run("reduce course/week/a.cm --compiler ./refuse").fails(1, "gets this program right");
    sandbox.run("generate -o course/new").succeeds();
    sandbox.run("generate -o course/new --dialect louden").succeeds();
    for name in ["cminus-f-0001.cminus", "louden-0001.cm"] {
        assert!(sandbox.path("course/new").join(name).exists(), "{name}");
    }
}

#[test]
fn a_mistake_is_an_error_with_its_line() {
    for (settings, message) in [
        ("\ndialekt = 'sysy'", "cminus.toml:2: unknown key `dialekt`; did you mean `dialect`?"),
        ("[build]", "cminus.toml:1: unknown key `build`; the keys are"),
        ("dialect = 'c'", "`dialect` must be one of \"louden\", "),
        ("strict = 'yes'", "`strict` must be true or false"),
        ("checks = false", "`checks` must be one of \"all\", "),
        ("strict = true\ndialect = sysy", "cminus.toml:2: "),
    ] {
        course(settings, UNMARKED).run("check course/week/a.cm").fails_in_one_line(message);
    }
}

#[test]
fn the_editor_obeys_and_shows_a_mistake() {
    let sandbox = course("strict = true", EXTENDED);
    let mut editor = Editor::open("other.cm", "void main(void) { }");
    editor.diagnostics();
    editor.uri = format!("file://{}", sandbox.path("course/week/a.cm").display());
    editor.tell("didOpen", json!({ "textDocument": { "text": EXTENDED } }));
    assert_eq!(editor.diagnostics()[0]["severity"], 1);
    sandbox.write("course/cminus.toml", "strikt = true");
    editor.tell("didSave", json!({}));
    assert!(editor.wait_for("window/showMessage")["message"].as_str().unwrap().contains("`strikt`"));
    assert_eq!(editor.diagnostics()[0]["severity"], 2);
}
