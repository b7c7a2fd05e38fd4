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
