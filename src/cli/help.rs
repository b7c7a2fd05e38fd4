//! The groups of commands in `--help`, and the examples at its end. A test runs every example.

use clap::builder::StyledStr;

const GROUPS: [(&str, &[&str]); 4] = [
    ("Use a program", &["run", "build", "check", "explain"]),
    ("See what the optimiser does", &["compare", "passes"]),
    ("Test a compiler of your own", &["generate", "test", "reduce"]),
    ("Set up", &["lsp", "completions"]),
];

/// The layout of `cminus --help`. clap itself would put all commands in one list.
pub fn layout(grammar: &clap::Command) -> StyledStr {
    let (header, literal) = (grammar.get_styles().get_header(), grammar.get_styles().get_literal());
    let mut text = String::from("{about}\n\n{usage-heading} {usage}\n");
    for (title, names) in GROUPS {
        text += &format!("\n{header}{title}:{header:#}\n");
        for name in names {
            let about = grammar.find_subcommand(name).and_then(clap::Command::get_about);
            text += &format!("  {literal}{name:<11}{literal:#}  {}\n", about.cloned().unwrap_or_default());
        }
    }
    format!("{text}\n{header}Options:{header:#}\n{{options}}{{after-help}}").into()
}

pub const GENERAL: &str = "\
Examples:
  cminus run gcd.cm                     compile and run
  cminus gcd.cm                         compile to ./gcd
  cminus -O0 -S -emit-llvm gcd.cm       write gcd.ll
  cminus compare gcd.cm                 work, time and size at each level
  cminus build --help                   all options for compiling";

pub const BUILD: &str = "\
Examples:
  cminus gcd.cm -O3 -march=native       the fastest code for this machine
  cminus gcd.cm -O0 -g -o debug         for gdb
  cminus gcd.cm --emit ast              print the syntax tree
  cminus gcd.cm --emit cfg -o gcd.dot   control-flow graphs for Graphviz
  cminus gcd.cm -S --target mips        write gcd.s
  cminus gcd.cm --remarks               say what was optimised, and what not";

pub const RUN: &str = "\
Examples:
  cminus run gcd.cm                     the program reads standard input
  cminus run gcd.cm --backtrace         show the calls that led to a fault
  cminus run gcd.cm --profile           show the lines that executed most
  cminus run gcd.cm --passes mem2reg    with one LLVM pass only";

pub const CHECK: &str = "\
Examples:
  cminus check gcd.cm --strict          only the language of the book
  cminus check gcd.cm --error-format json";

pub const COMPARE: &str = "\
Examples:
  cminus compare gcd.cm --input gcd.in
  cminus compare gcd.cm --html report.html
  cminus compare gcd.cm --levels 0,3 --runs 9 --json
  cminus compare gcd.cm --levels 2 --with=--checks=none --with cc --markdown";

pub const PASSES: &str = "\
Examples:
  cminus passes gcd.cm --brief
  cminus passes gcd.cm --count --input gcd.in
  cminus passes gcd.cm -O1 --function gcd
  cminus passes gcd.cm --passes mem2reg,instcombine";

pub const GENERATE: &str = "\
Examples:
  cminus generate --seed 7                                   print one program
  cminus generate --dialect sysy --count 20 -o tests         with their inputs and outputs
  cminus generate --without arrays,calls --size 2            for a compiler that is half built
  cminus generate --invalid --count 20 -o tests              programs that must be refused";

pub const TEST: &str = "\
Commands for --compiler and --run:
  --compiler './mycc {source} -o {output}'                   writes an executable, LLVM IR or assembly
  --compiler './mycc {source}' --target riscv64              prints RISC-V assembly
  --compiler './mycc {source} {output}' --run 'spim -file {output}' --numbers

The commands start in the current folder. {source} is a copy of the program in the empty folder {dir}.";

pub const COMPLETIONS: &str = "\
Examples:
  cminus completions bash               for ~/.local/share/bash-completion/completions/cminus
  cminus completions fish               for ~/.config/fish/completions/cminus.fish";

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    #[test]
    fn every_command_is_in_a_group_and_run_is_first() {
        let grammar = crate::cli::args::grammar();
        let shown = grammar.get_subcommands().filter(|command| !command.is_hide_set());
        let grouped = super::GROUPS.iter().flat_map(|(_, names)| names.iter().copied());
        assert_eq!(BTreeSet::from_iter(shown.map(clap::Command::get_name)), BTreeSet::from_iter(grouped));
        let help = grammar.clone().render_help().to_string();
        assert!(help.lines().find(|line| line.starts_with("  ")).unwrap().starts_with("  run "), "{help}");
    }
}
