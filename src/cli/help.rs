//! The examples at the end of `--help`. A test runs every one of them.

pub const GENERAL: &str = "\
Examples:
  cminus gcd.cm                         compile to ./gcd
  cminus run gcd.cm                     compile and run
  cminus -O0 -S -emit-llvm gcd.cm       write gcd.ll
  cminus compare gcd.cm                 time and size at each level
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
  cminus run gcd.cm --passes mem2reg    with one LLVM pass only";

pub const CHECK: &str = "\
Examples:
  cminus check gcd.cm --strict          only the language of the book
  cminus check gcd.cm --error-format json";

pub const COMPARE: &str = "\
Examples:
  cminus compare gcd.cm --input gcd.in
  cminus compare gcd.cm --html report.html
  cminus compare gcd.cm --levels 0,3 --runs 9 --json";

pub const PASSES: &str = "\
Examples:
  cminus passes gcd.cm --brief
  cminus passes gcd.cm -O1 --function gcd
  cminus passes gcd.cm --passes mem2reg,instcombine";

pub const COMPLETIONS: &str = "\
Examples:
  cminus completions bash               for ~/.local/share/bash-completion/completions/cminus
  cminus completions fish               for ~/.config/fish/completions/cminus.fish";
