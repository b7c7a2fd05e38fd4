//! What the command says of itself.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Sandbox, repository};
use crate::with_gcd;

const COMMANDS: [&str; 8] = ["", "build", "run", "check", "compare", "passes", "generate", "completions"];
/// Their help shows commands of the user's, in place of examples.
const JUDGING_COMMANDS: [&str; 2] = ["test", "reduce"];

#[test]
fn the_version_names_llvm() {
    let llvm = if cfg!(feature = "llvm19") { 19 } else { 22 };
    let version = Sandbox::new().run("--version").succeeds();
    assert!(version.starts_with(&format!("cminus {} (LLVM {llvm}.", env!("CARGO_PKG_VERSION"))), "{version}");
}

#[test]
fn every_example_in_the_help_works() {
    let sandbox = with_gcd();
    sandbox.write("gcd.in", "48 18");
    for command in COMMANDS {
        let help = sandbox.run(&format!("{command} --help")).succeeds();
        let (_, examples) =
            help.split_once("Examples:\n").unwrap_or_else(|| panic!("`{command}` has no examples"));
        for example in examples.lines() {
            let arguments = example.strip_prefix("  cminus ").and_then(|rest| rest.split("  ").next());
            sandbox
                .run_on(arguments.unwrap_or_else(|| panic!("{example:?} is no example")), "48 18")
                .succeeds();
        }
    }
}

#[test]
fn the_manual_names_every_option() {
    let manual = ["docs/command-line.md", "docs/testing-a-compiler.md"]
        .map(|page| fs::read_to_string(repository(page)).unwrap())
        .concat();
    let sandbox = Sandbox::new();
    let commands = COMMANDS.iter().chain(&JUDGING_COMMANDS);
    let helps: Vec<_> =
        commands.map(|command| sandbox.run(&format!("{command} --help")).succeeds()).collect();
    let words = helps.iter().flat_map(|help| help.split(|c: char| !c.is_ascii_alphabetic() && c != '-'));
    let missing: BTreeSet<_> =
        words.filter(|word| word.starts_with("--") && !manual.contains(word)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn bash_completes_commands_options_and_values() {
    let sandbox = Sandbox::new();
    let complete = |words: &str| {
        let call = r#"COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _cminus cminus "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}""#;
        sandbox.shell(&format!(r#"source <(cminus completions bash); COMP_WORDS=(cminus {words}); {call}; echo "${{COMPREPLY[@]}}""#)).succeeds()
    };
    assert_eq!(complete("pas"), "passes\n");
    assert_eq!(complete("compare --ht"), "--html\n");
    assert_eq!(complete("build --emit llvm"), "llvm-ir llvm-bc\n");
    for shell in ["zsh", "fish"] {
        assert!(sandbox.run(&format!("completions {shell}")).succeeds().contains("remarks"), "{shell}");
    }
}
