//! Generated programs are valid, fair, repeatable, and made of what was asked for.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Sandbox, names_in};
use crate::{STAND_IN, assert_all_pass, own_compiler, with_stand_in};

const DIALECTS: [&str; 7] = ["louden", "cminus-f", "michigan", "minic", "sysy", "sharif", "nanjing"];

/// The paths of the programs in a folder.
fn programs(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let names = names_in(&sandbox.path(folder)).into_iter();
    let is_program = |name: &String| [".in", ".out", ".err"].iter().all(|suffix| !name.ends_with(suffix));
    names.filter(is_program).map(|name| format!("{folder}/{name}")).collect()
}

#[test]
fn programs_are_strict_and_print_what_is_recorded() {
    for dialect in DIALECTS {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("generate --dialect {dialect} --count 30 -o many")).succeeds();
        sandbox.run(&format!("check --strict -Werror {}", programs(&sandbox, "many").join(" "))).succeeds();
        sandbox.run(&format!("generate --dialect {dialect} --count 5 --size 12 -o few")).succeeds();
        assert_all_pass(&sandbox, 5, &["few", "--compiler", &own_compiler("-O0 --strict")]);
    }
}

#[test]
fn gcc_agrees_under_its_sanitizers() {
    let sandbox = with_stand_in(
        "",
        "-fsanitize=undefined,address -fno-sanitize-recover=all -ftrivial-auto-var-init=pattern",
    );
    for dialect in ["louden", "cminus-f", "sysy"] {
        sandbox.run(&format!("generate --dialect {dialect} --count 5 -o tests")).succeeds();
    }
    assert_all_pass(&sandbox, 15, &["tests", "--compiler", STAND_IN]);
}

#[test]
fn a_seed_names_one_program() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --seed 6 --count 2 -o tests").succeeds();
    let alone = sandbox.run("generate --seed 7").succeeds();
    assert_eq!(alone, sandbox.read("tests/louden-0007.cm"));
    insta::assert_snapshot!(alone);
}

#[test]
fn features_can_be_left_out() {
    let sandbox = Sandbox::new();
    let signs = [
        ("arrays", "["),
        ("loops", "while"),
        ("floats", "float"),
        ("calls", "mix("),
        ("branches", "if ("),
        ("input", "get"),
        ("division", " / "),
    ];
    let text = |folder: &str, options: &str| {
        sandbox.run(&format!("generate --dialect sysy --count 10 -o {folder} {options}")).succeeds();
        programs(&sandbox, folder).iter().map(|path| sandbox.read(path)).collect::<String>()
    };
    let everything = text("all", "");
    for (feature, sign) in signs {
        assert!(
            everything.contains(sign) && !text(feature, &format!("--without {feature}")).contains(sign),
            "{feature}"
        );
    }
    assert!(text("large", "--size 12").len() > everything.len() * 3 / 2);
}

#[test]
fn a_dialect_gets_its_own_forms() {
    for (dialect, forms) in [
        ("sharif", &["endif", "} until (", "switch (", "default:", "for a = ", "break;"][..]),
        ("nanjing", &["{ struct Point1 left[", "(struct Point1 v", "point = ", "].x"]),
    ] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("generate --dialect {dialect} --count 20 --size 8 -o all")).succeeds();
        let text: String = programs(&sandbox, "all").iter().map(|path| sandbox.read(path)).collect();
        for form in forms {
            assert!(text.contains(form), "{dialect} has no `{form}`");
        }
    }
}

#[test]
fn an_invalid_program_has_one_error_where_its_record_says() {
    let mut kinds = BTreeSet::new();
    for (dialect, seed) in DIALECTS.into_iter().zip((0..).step_by(40)) {
        let sandbox = Sandbox::new();
        sandbox
            .run(&format!("generate --dialect {dialect} --invalid --seed {seed} --count 40 --size 2 -o bad"))
            .succeeds();
        let paths = programs(&sandbox, "bad");
        let said = sandbox.run(&format!("check -w --strict --error-format short {}", paths.join(" "))).stderr;
        for path in paths {
            let record: Value =
                serde_json::from_slice(&std::fs::read(sandbox.path(&path).with_extension("err")).unwrap())
                    .unwrap();
            let errors: Vec<_> =
                said.lines().filter(|line| line.starts_with(&path) && line.contains(": error")).collect();
            assert!(
                errors.len() == 1 && errors[0].starts_with(&format!("{path}:{}:", record["line"])),
                "{record} {errors:?}"
            );
            kinds.insert(record["kind"].to_string());
        }
    }
    assert_eq!(kinds.len(), 19);
}

#[test]
fn wrong_requests_are_refused() {
    let sandbox = Sandbox::with("file", "");
    sandbox.run("generate --count 2").fails(2, "need a folder");
    sandbox.run("generate --count 2 --seed 18446744073709551615 -o tests").fails(2, "seeds");
    sandbox.run("generate -o file").fails_in_one_line("cannot write file");
}

#[test]
fn a_source_may_be_named_like_a_command() {
    let sandbox = Sandbox::with("test", crate::GCD);
    sandbox.run("test -o gcd").succeeds();
    assert_eq!(sandbox.execute("gcd", "48 18").succeeds(), "6\n");
}
