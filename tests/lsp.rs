//! `cminus lsp`: over the protocol itself, and through Neovim.

#[path = "support/editor.rs"]
mod editor;
mod support;

use std::io::BufRead;

use editor::{Editor, at, range};
use serde_json::{Value, json};
use support::{Outcome, Sandbox, compiler, names_in, repository};

/// Its last function is cut off in the middle of a call.
const BROKEN: &str = "struct Point { int x; int y; };
int x;
int shift(struct Point p, int by);
int shift(struct Point p, int x) { return p.x + x; }
int main() {
    struct Point all[3];
    x = all[x].x + * 2;
    write(shift(all[0], all[1].";

fn each(list: &Value, path: &str) -> Vec<Value> {
    list.as_array()
        .expect("it is a list")
        .iter()
        .map(|item| item.pointer(path).cloned().unwrap_or_default())
        .collect()
}

fn rename(editor: &mut Editor, mut place: Value, name: &str) -> Result<Vec<Value>, String> {
    place["newName"] = name.into();
    let edit = editor.try_ask("rename", place).map_err(|error| error.message)?;
    Ok(each(&edit["changes"][&editor.uri], "/range"))
}

#[test]
fn a_fix_lands_in_the_right_place_after_wide_characters_and_crlf() {
    let mut editor = Editor::open("a.cm", "void main(void) {\r\n/* 😀é */ output(1)\r\n}\r\n");
    let diagnostic = editor.diagnostics().remove(0);
    assert_eq!((&diagnostic["code"], &diagnostic["range"]), (&json!("E0201"), &range(1, 19, 19)));
    let page = diagnostic["codeDescription"]["href"]
        .as_str()
        .and_then(|link| link.strip_prefix("file://"))
        .expect("the code has a link");
    assert!(std::fs::read_to_string(page).expect("the page is there").starts_with("E0201: "));
    let edit = editor.ask("codeAction", json!({ "range": range(1, 0, 0) }))[0]["edit"]["changes"]
        [&editor.uri][0]
        .take();
    editor.replace(edit["range"].clone(), edit["newText"].as_str().expect("the fix has text"));
    assert_eq!(editor.diagnostics(), [(); 0].map(Value::from));
    assert_eq!(editor.quit(), Some(0));
    assert!(!std::path::Path::new(page).exists());
}

#[test]
fn names_are_found_in_code_with_errors() {
    let mut editor = Editor::open("a.cmm", BROKEN);
    assert_eq!(
        each(&editor.ask("references", at(6, 15)), "/range"),
        [range(0, 19, 20), range(3, 44, 45), range(6, 15, 16)]
    );
    assert_eq!(
        each(&editor.ask("references", at(1, 4)), "/range"),
        [range(1, 4, 5), range(6, 4, 5), range(6, 12, 13)]
    );
    assert_eq!(editor.ask("definition", at(7, 12))["range"], range(3, 4, 9));
    assert_eq!(editor.ask("hover", at(7, 17))["contents"]["value"], "```c\nstruct Point all[3]\n```\n");
    let outline = editor.ask("documentSymbol", json!({}));
    assert_eq!(each(&outline, "/name"), ["Point", "x", "shift", "main"]);
    assert_eq!(each(&outline[0]["children"], "/name"), ["x", "y"]);
}

#[test]
fn typing_gets_members_names_and_signatures() {
    let mut editor = Editor::open("a.cmm", BROKEN);
    assert_eq!(each(&editor.ask("completion", at(7, 31)), "/label"), ["x", "y"]);
    let names = each(&editor.ask("completion", at(7, 24)), "/label");
    assert!(
        ["all", "write", "while"].iter().all(|name| names.contains(&json!(name)))
            && !names.contains(&json!("p")),
        "{names:?}"
    );
    let help = editor.ask("signatureHelp", at(7, 28));
    assert_eq!(
        (&help["signatures"][0]["label"], &help["activeParameter"]),
        (&json!("int shift(struct Point p, int x)"), &json!(1))
    );
    assert_eq!(editor.ask("signatureHelp", at(7, 10))["signatures"][0]["label"], "int write(int x)");
}

#[test]
fn a_rename_never_changes_the_meaning() {
    let mut editor = Editor::open("a.cmm", BROKEN);
    assert_eq!(
        rename(&mut editor, at(3, 5), "move"),
        Ok(vec![range(2, 4, 9), range(3, 4, 9), range(7, 10, 15)])
    );
    for (place, name, reason) in [
        (at(1, 4), "all", "already means"),
        (at(0, 19), "y", "would be an error"),
        (at(1, 4), "while", "keyword"),
        (at(1, 4), "a b", "only letters"),
        (at(7, 5), "show", "built in"),
    ] {
        let refusal = rename(&mut editor, place, name).expect_err(name);
        assert!(refusal.contains(reason), "{name}: {refusal}");
    }
}

#[test]
fn colours_count_in_utf16_and_never_span_lines() {
    let mut editor = Editor::open("a.sy", "/* 😀\r\n*/ const int n = 1;");
    let data: Vec<usize> =
        serde_json::from_value(editor.ask("semanticTokens/full", json!({}))["data"].take())
            .expect("they are numbers");
    let types = &editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<_> = data
        .chunks(5)
        .map(|token| format!("{:?} {} {}", &token[..3], types[token[3]].as_str().unwrap_or("?"), token[4]))
        .collect();
    assert_eq!(
        tokens,
        [
            "[0, 0, 5] comment 0",
            "[1, 0, 2] comment 0",
            "[0, 3, 5] keyword 0",
            "[0, 6, 3] type 0",
            "[0, 4, 1] variable 3",
            "[0, 4, 1] number 0"
        ]
    );
}

#[test]
fn remarks_come_after_a_save_and_move_with_their_lines() {
    let source = "int a[999];\nvoid main(void) {\nint i; int n; n = input(); i = 0;\nwhile (i < 999) { a[i] = i * n; i = i + 1; }\noutput(a[n]); }\n";
    let mut editor = Editor::open("a.cm", source);
    let lines = |editor: &mut Editor| {
        let whole = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
        each(&editor.ask("inlayHint", json!({ "range": whole })), "/position")
    };
    assert!(lines(&mut editor).is_empty());
    editor.tell("didSave", json!({}));
    editor.wait_for("workspace/inlayHint/refresh");
    assert!(lines(&mut editor).contains(&json!({ "line": 3, "character": 44 })));
    editor.replace(range(0, 0, 0), "\n\n");
    assert!(lines(&mut editor).contains(&json!({ "line": 5, "character": 44 })));
}

#[test]
fn every_question_is_answered_in_every_example_cut_short() {
    let is_program = |name: &String| !name.ends_with(".in") && !name.ends_with(".out");
    for name in names_in(&repository("examples")).into_iter().filter(is_program) {
        let text =
            std::fs::read_to_string(repository("examples").join(&name)).expect("an example can be read");
        let kept = text.rfind(';').expect("it has a statement");
        let mut editor = Editor::open(&name, &text[..kept - 1]);
        assert!(
            editor.diagnostics().iter().any(|found| found["severity"] == 1 && found["code"].is_string()),
            "{name}"
        );
        assert!(each(&editor.ask("documentSymbol", json!({})), "/name").contains(&json!("main")), "{name}");
        editor.ask("semanticTokens/full", json!({}));
        for line in 0..text.lines().count() + 2 {
            for question in ["hover", "definition", "references", "completion", "signatureHelp"] {
                editor.ask(question, at(line, line * 7 % 30));
            }
        }
    }
}

#[test]
fn no_message_ends_the_session() {
    let mut editor = Editor::open("a.cm", "int n;");
    editor.diagnostics();
    let framed = |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    for bytes in [
        framed(b"{"),
        framed(b"\xFF"),
        framed(b"[]"),
        b"noise\r\n\r\nContent-Length: 99999999999\r\n\r\n".to_vec(),
    ] {
        editor.send_bytes(&bytes);
        let mut answer = Vec::new();
        while !answer.ends_with(b"null,\"jsonrpc\":\"2.0\"}") {
            assert_ne!(editor.output.read_until(b'}', &mut answer).expect("it answers"), 0);
        }
        assert!(String::from_utf8_lossy(&answer).contains("-32700"));
    }
    assert_eq!(editor.request("nonsense", Value::Null).map_err(|error| error.code), Err(-32601));
    assert_eq!(editor.try_ask("hover", json!({ "position": -1 })).map_err(|error| error.code), Err(-32602));
    let half_a_pair = r#"{"method":"textDocument/didChange","params":{"textDocument":{"uri":"file:///a.cm"},"contentChanges":[{"text":"/*\ud83d*/int k;"}]}}"#;
    editor.send_bytes(&framed(half_a_pair.as_bytes()));
    assert_eq!(editor.ask("definition", at(0, 9))["range"], range(0, 9, 10));
    editor.replace(range(900, 7, 2), &"(".repeat(5000));
    assert_eq!(editor.diagnostics().last().map(|last| &last["code"]), Some(&json!("E0601")));
    assert_eq!(editor.quit(), Some(0));
}

#[test]
fn neovim_shows_an_error_applies_its_fix_and_renames() {
    let sandbox = Sandbox::with("a.cm", "int n;\r\nvoid main(void) {\r\n/* 😀 */ n = 1; output(n)\r\n}\r\n");
    let (compiler, path) = (compiler(), std::env::var("PATH").expect("there is a PATH"));
    let mut neovim = sandbox.command("nvim");
    neovim.env("PATH", format!("{}:{path}", compiler.parent().expect("it is in a folder").display()));
    neovim
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"].map(|name| (name, sandbox.path("home"))));
    neovim.args(["--headless", "-n", "-i", "NONE", "-u"]).arg(repository("editors/neovim.lua"));
    neovim.args(["a.cm", "-S"]).arg(repository("tests/neovim_session.lua"));
    Outcome::of(&mut neovim, "").succeeds();
    assert_eq!(
        sandbox.read("a.cm"),
        "int total;\r\nvoid main(void) {\r\n/* 😀 */ total = 1; output(total);\r\n}\r\n"
    );
}
