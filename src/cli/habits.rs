//! The one-dash flags that people type from habit with clang and gcc, respelt as our own options.

use std::ffi::OsString;

use clap::Command;
use clap::error::ErrorKind;

use crate::backend::Preferences;
use crate::diagnostic::printable;
use crate::optimize::Transformation;

/// These cannot matter to a program that is one checked file without headers or libraries.
const IGNORED: [&str; 8] =
    ["-ansi", "-pedantic", "--pedantic", "-lm", "-static", "--static", "-pipe", "-no-pie"];
const IGNORED_STARTS: [&str; 3] = ["-std=", "--std=", "-W"];

const SPELLINGS: &[(&[&str], &[&str])] = &[
    (&["-O", "-Og"], &["-O1"]),
    (&["-Oz"], &["-Os"]),
    (&["-O4"], &["-O3"]),
    (&["-Ofast"], &["-O3", "--fast-math"]),
    (&["-g0", "-ggdb0"], &["--debug-info=none"]),
    (&["-g1", "-ggdb1", "-gline-tables-only"], &["--debug-info=lines"]),
    (&["-g2", "-g3", "-ggdb", "-ggdb2", "-ggdb3"], &["--debug-info=full"]),
    (&["-Werror"], &["-Werror"]),
    (&["-Wno-error"], &["-Wno-error"]),
    (&["-emit-llvm"], &["--emit-llvm"]),
    (&["-fsyntax-only"], &["--syntax-only"]),
    (&["-ftime-report"], &["--time-report"]),
    (&["-save-temps"], &["--save-temps=cwd"]),
    (&["-fverbose-asm"], &["--verbose-asm=true"]),
    (&["-fno-verbose-asm"], &["--verbose-asm=false"]),
    (&["-fno-pie", "-fno-PIE", "-fno-pic", "-fno-PIC"], &["--fixed-addresses"]),
    (&["-finline", "-finline-functions"], &["--inline=true"]),
    (&["-fno-inline", "-fno-inline-functions"], &["--inline=false"]),
    (&["-funroll-loops"], &["--unroll-loops=true"]),
    (&["-fno-unroll-loops"], &["--unroll-loops=false"]),
    (&["-fvectorize", "-ftree-vectorize"], &["--vectorize=true"]),
    (&["-fno-vectorize", "-fno-tree-vectorize"], &["--vectorize=false"]),
];

/// For flags that end in a value.
const STARTS: [(&str, &str); 5] = [
    ("-fno-", "--disable="),
    ("-march=", "--march="),
    ("-mtune=", "--mtune="),
    ("-masm=", "--masm="),
    ("-save-temps=", "--save-temps="),
];

/// Our own transformations that go off with `-fno-inline`, `-fno-unroll-loops` and `-fno-vectorize`.
const INLINING: &[&str] = &["inline-helpers", "unroll-recursion", "peel-base-cases"];
const UNROLLING: &[&str] = &["unroll-small-loops"];
const VECTORIZING: &[&str] = &["vectorize-loops"];

pub fn ruled_out_by(preferences: &Preferences) -> impl Iterator<Item = Transformation> {
    let kinds = [
        (preferences.inline, INLINING),
        (preferences.unroll, UNROLLING),
        (preferences.vectorize, VECTORIZING),
    ];
    let is_off =
        move |name| kinds.iter().any(|&(wanted, names)| wanted == Some(false) && names.contains(&name));
    Transformation::ALL.iter().copied().filter(move |transformation| is_off(transformation.name()))
}

/// Gives the arguments that follow a command's name as clap wants them, or refuses one by its whole name. Left
/// to itself, clap would take `-shared` for `-s` and more.
pub fn respell(arguments: &[OsString], command: &mut Command) -> Result<Vec<OsString>, clap::Error> {
    let mut respelt = Vec::new();
    let mut rest = arguments.iter().peekable();
    while let Some(argument) = rest.next() {
        let flag = argument.to_str().unwrap_or_default();
        if flag == "--" {
            respelt.extend([argument].into_iter().chain(rest).cloned());
            break;
        }
        if let Some(value) = rest.next_if(|next| is_value_of(flag, &next.to_string_lossy())) {
            respelt.extend([argument, value].map(OsString::clone));
            continue;
        }
        match spelling(flag) {
            Some(options) if options.iter().all(|option| takes(command, option)) => {
                respelt.extend(options.into_iter().map(OsString::from));
            }
            None if !flag.starts_with('-') || flag.starts_with("--") || takes(command, flag) => {
                respelt.push(argument.clone());
            }
            _ => return Err(refusal(command, flag)),
        }
    }
    Ok(respelt)
}

/// The `builtin` of `-fno-builtin`, or the `9` of `-O9`.
pub fn value_in(flag: &str) -> Option<&str> {
    STARTS.iter().map(|&(start, _)| start).chain(["-O"]).find_map(|start| flag.strip_prefix(start))
}

/// Where the next argument could be mistaken for a flag, or the flag for one without a value.
fn is_value_of(flag: &str, next: &str) -> bool {
    matches!(
        (flag, next),
        ("--levels" | "--with", _) | ("-O", "0" | "1" | "2" | "3" | "s") | ("-W", "error" | "all" | "extra")
    )
}

fn spelling(flag: &str) -> Option<Vec<String>> {
    let flag = if flag == "-W=error" { "-Werror" } else { flag };
    if let Some((_, options)) = SPELLINGS.iter().find(|(flags, _)| flags.contains(&flag)) {
        return Some(options.iter().map(|&option| option.to_owned()).collect());
    }
    if IGNORED.contains(&flag) || IGNORED_STARTS.iter().any(|start| flag.starts_with(start)) {
        return Some(Vec::new());
    }
    STARTS.iter().find_map(|(start, option)| Some(vec![format!("{option}{}", flag.strip_prefix(start)?)]))
}

/// Whether the command has this long option, or each of these short ones up to the first that takes a value.
fn takes(command: &Command, option: &str) -> bool {
    if let Some(long) = option.strip_prefix("--") {
        return command.get_arguments().any(|known| known.get_long() == long.split('=').next());
    }
    // This one of clang's would pass for `-c -o verage`.
    if option == "-coverage" {
        return false;
    }
    for letter in option.chars().skip(1) {
        match command.get_arguments().find(|known| known.get_short() == Some(letter)) {
            None => return false,
            Some(known) if known.get_action().takes_values() => break,
            Some(_) => {}
        }
    }
    true
}

fn refusal(command: &mut Command, flag: &str) -> clap::Error {
    let flag = printable(flag);
    let message = format!("unexpected argument '{flag}' found\n\n  tip: put '--' before a file of that name");
    command.error(ErrorKind::UnknownArgument, message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_is_a_transformation() {
        let off = Some(false);
        let preferences = Preferences { inline: off, unroll: off, vectorize: off, ..Preferences::default() };
        assert_eq!(ruled_out_by(&preferences).count(), [INLINING, UNROLLING, VECTORIZING].concat().len());
    }
}
