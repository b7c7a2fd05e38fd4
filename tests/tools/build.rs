//! `build`, `run` and `check`: what they produce, and how they fail.

use std::fs;

use crate::support::{Outcome, Sandbox};
use crate::{GCD, assert_is_gcd, with_gcd};

const ELF: &[u8] = b"\x7fELF";

#[test]
fn each_kind_has_its_default_name() {
    for (options, name, start) in [
        ("", "gcd", ELF),
        ("-c", "gcd.o", ELF),
        ("--emit obj", "gcd.o", ELF),
        ("-S", "gcd.s", b"\t."),
        ("-S -emit-llvm", "gcd.ll", b"; ModuleID"),
        ("--emit llvm-ir", "gcd.ll", b"; ModuleID"),
        ("-c -emit-llvm", "gcd.bc", b"BC"),
        ("--emit llvm-bc", "gcd.bc", b"BC"),
    ] {
        let sandbox = with_gcd();
        assert_eq!(sandbox.run(&format!("gcd.cm {options}")).succeeds(), "");
        assert!(sandbox.bytes(name).starts_with(start), "{options}");
        assert_eq!(sandbox.files().len(), 2, "{options}");
        assert!(sandbox.temporary_files().is_empty(), "{options}");
    }
}

#[test]
fn listings_go_to_standard_output() {
    let sandbox = with_gcd();
    for kind in ["tokens", "parse-tree", "ast", "symbols", "cfg"] {
        assert!(sandbox.run(&format!("gcd.cm --emit {kind}")).succeeds().contains("gcd"), "{kind}");
    }
    assert_eq!(sandbox.files(), ["gcd.cm"]);
}

#[test]
fn the_source_may_come_from_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.run_on("-", GCD).succeeds();
    assert_is_gcd(&sandbox, "a.out");
}

#[test]
fn the_last_level_wins_and_the_default_is_two() {
    let sandbox = with_gcd();
    let ir = |options: &str| sandbox.run(&format!("gcd.cm -S -emit-llvm -o - {options}")).succeeds();
    assert_eq!(ir("-O3 -O0"), ir("-O0"));
    assert_eq!(ir(""), ir("-O2"));
    assert_ne!(ir("-O0"), ir("-O2"));
}

#[test]
fn building_twice_gives_the_same_bytes() {
    let sandbox = with_gcd();
    sandbox.shell("cminus gcd.cm -O3 -o first && cminus gcd.cm -O3 -o second && cmp first second").succeeds();
}

#[test]
fn run_passes_on_input_output_and_status() {
    let sandbox = Sandbox::with("p.cm", "int main(void) { output(input() + 1); return 42; }");
    let ran = sandbox.run_on("run -w p.cm", "7");
    assert_eq!((ran.stdout.as_str(), ran.status), ("8\n", Some(42)));
    sandbox.run("run -w p.cm").fails(70, "p.cm:1:25: runtime error");
    assert_eq!(sandbox.files(), ["p.cm"]);
    assert!(sandbox.temporary_files().is_empty());
}

#[test]
fn run_says_when_a_signal_ended_the_program() {
    let sandbox = Sandbox::with("p.cm", "int a[1]; void main(void) { a[input()] = 1; output(a[0]); }");
    sandbox.run_on("run -O0 --checks none p.cm", "1000000000").fails(128 + 11, "SIGSEGV");
}

#[test]
fn check_goes_through_every_file() {
    let sandbox = with_gcd();
    sandbox.write("bad.cm", "void main(void) { x = 1; }");
    let checked = sandbox.run("check --error-format short missing.cm bad.cm gcd.cm");
    checked.fails(1, "cannot read missing.cm");
    checked.fails(1, "bad.cm:1:19: error");
    sandbox.run("check gcd.cm gcd.cm").succeeds();
    assert_eq!(sandbox.files(), ["bad.cm", "gcd.cm"]);
}

#[test]
fn wrong_usage_has_status_two() {
    let sandbox = with_gcd();
    for (arguments, message) in [
        ("", "Usage"),
        ("gcd.cm -O9", "invalid value '9'"),
        ("gcd.cm --emit exe -S", "cannot be used with"),
        ("gcd.cm -fno-such-thing", "invalid value 'such-thing'"),
        ("compare gcd.cm --levels 0,4", "the levels are"),
        ("compare gcd.cm --runs 0", "invalid value '0'"),
        ("compare gcd.cm --timeout nan", "above zero"),
    ] {
        sandbox.run(arguments).fails(2, message);
    }
}

#[test]
fn an_unreadable_source_gets_one_line() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("folder.cm")).unwrap();
    sandbox.run("missing.cm").fails_in_one_line("cannot read missing.cm: no such file or directory");
    sandbox.run("run folder.cm").fails_in_one_line("cannot read folder.cm: is a directory");
    sandbox.run("check /dev/zero").fails_in_one_line("larger than the limit of 64 MiB");
    Outcome::of(sandbox.cminus().arg("two\nlines.cm"), "").fails_in_one_line(r"two\nlines.cm");
}

#[test]
fn both_ways_of_linking_work() {
    let sandbox = with_gcd();
    let needs_a_loader = |name: &str| sandbox.read(name).contains("libc.so");
    sandbox.run("gcd.cm -o auto").succeeds();
    sandbox.run("gcd.cm -o portable --linker cc").succeeds();
    assert_is_gcd(&sandbox, "auto");
    assert_is_gcd(&sandbox, "portable");
    assert!(needs_a_loader("portable"));
    assert_eq!(needs_a_loader("auto"), !cfg!(target_arch = "x86_64"));
}

#[test]
fn without_ld_the_c_compiler_links() {
    let sandbox = with_gcd();
    let path = std::env::var("PATH").unwrap();
    sandbox.write_script("my cc", &format!("PATH='{path}' exec cc \"$@\""));
    Outcome::of(sandbox.cminus().arg("gcd.cm").env("PATH", "/nowhere").env("CC", "./my cc"), "").succeeds();
    assert_is_gcd(&sandbox, "gcd");
    sandbox.shell("rm gcd; CC='env cc -s' cminus gcd.cm --linker cc").succeeds();
    assert_is_gcd(&sandbox, "gcd");
}

#[test]
fn a_missing_or_failing_linker_gets_one_line_and_keeps_the_old_output() {
    for (script, message) in [
        (None, "cannot find the linker `cc`"),
        (Some("echo first >&2; echo second >&2; exit 1"), "failed: first; second"),
        (Some("kill -9 $$"), "failed: signal: 9"),
        (Some("exit 0"), "failed: it wrote no executable"),
    ] {
        let sandbox = with_gcd();
        sandbox.write("out", "older");
        for linker in ["ld", "cc"] {
            script.inspect(|script| sandbox.write_script(linker, script));
        }
        for options in [["--linker", "auto"], ["--linker", "cc"]] {
            let mut build = sandbox.cminus();
            build.args(["gcd.cm", "-o", "out"]).args(options).env("PATH", sandbox.path("")).env_remove("CC");
            Outcome::of(&mut build, "").fails_in_one_line(message);
        }
        assert_eq!(sandbox.read("out"), "older");
        assert!(sandbox.temporary_files().is_empty());
    }
}

#[test]
fn a_missing_temporary_folder_is_named() {
    with_gcd()
        .shell("TMPDIR=/no/such/folder cminus gcd.cm")
        .fails_in_one_line("/no/such/folder: no such file");
}

#[test]
fn each_taught_target_gets_ir_assembly_and_an_object() {
    let sandbox = with_gcd();
    for (target, triple, division, machine) in [
        ("x86-64", "x86_64", "divl", [62, 0]),
        ("aarch64", "aarch64", "sdiv", [183, 0]),
        ("riscv32", "riscv32", "div", [243, 0]),
        ("riscv64", "riscv64", "divw", [243, 0]),
        ("mips", "mips", "mflo", [0, 8]),
        ("mipsel-linux-gnu", "mipsel", "mflo", [8, 0]),
    ] {
        let emit = |options: &str| sandbox.run(&format!("gcd.cm --target {target} {options}")).succeeds();
        assert!(emit("--emit llvm-ir -o -").contains(&format!("target triple = \"{triple}-")), "{target}");
        assert!(emit("-O0 -S -o -").contains(division), "{target}");
        emit("-O3 -c");
        assert_eq!(sandbox.bytes("gcd.o")[18..20], machine, "{target}");
    }
}

#[test]
fn an_impossible_target_or_cpu_gets_one_line() {
    let sandbox = with_gcd();
    for (options, message) in [
        ("--target z80 -S", "unknown target `z80`"),
        ("--target mips", "cannot link an executable for mips"),
        ("--target mips -march=native -S", "cannot go with --target"),
        ("-march=pentium9", "-march=pentium9 names no CPU"),
        ("-march=", "names no CPU"),
        ("--target x86-64 -march=i386 -S", "LLVM cannot go on with this -march or --target"),
    ] {
        sandbox.run(&format!("gcd.cm {options}")).fails_in_one_line(message);
    }
    assert_eq!(sandbox.files(), ["gcd.cm"]);
}

#[test]
fn the_cpu_decides_which_instructions_are_used() {
    let sandbox = crate::with_squares();
    let uses_avx = |cpu: &str| {
        sandbox.run(&format!("squares.cm --target x86-64 -S -o - {cpu}")).succeeds().contains("%ymm")
    };
    assert!(uses_avx("-march=x86-64-v3") && !uses_avx(""));
}

#[test]
fn avx2_blends_and_stores_whole_vectors() {
    let sandbox = Sandbox::with(
        "bids.cm",
        "int best[5000]; int owner[5000]; int bid[5000];
         void main(void) {
             int i; int who; who = input();
             while (who > 0) {
                 bid[input()] = input(); i = 0;
                 while (i < 5000) { if (bid[i] > best[i]) { best[i] = bid[i]; owner[i] = who; } i = i + 1; }
                 who = who - 1;
             }
             output(owner[input()]);
         }",
    );
    let assembly = sandbox.run("bids.cm -O3 --target x86-64 -march=znver3 -S -o -").succeeds();
    assert!(assembly.contains("blend") && !assembly.contains("maskmov"), "{assembly}");
}

#[test]
fn a_subscript_that_is_clamped_in_two_steps_loads_whole_vectors() {
    let sandbox = Sandbox::with(
        "filter.cm",
        "int a[10000]; int b[10000]; int w; int h;
         int at(int x, int y) {
             if (x < 0) x = 0; if (x >= w) x = w - 1;
             if (y < 0) y = 0; if (y >= h) y = h - 1;
             return a[y * w + x];
         }
         void main(void) {
             int x; int y; int rounds; w = input(); h = input(); rounds = input();
             while (rounds > 0) {
                 a[rounds % w] = rounds; y = rounds % h; x = 0;
                 while (x < w) { b[y * w + x] = at(x - 1, y) * at(x + 1, y) + at(x, y - 1); x = x + 1; }
                 rounds = rounds - 1;
             }
             output(b[w / 2]);
         }",
    );
    let ir = sandbox.run("filter.cm -O3 --target x86-64 -march=x86-64-v4 --emit llvm-ir -o -").succeeds();
    assert!(ir.contains("<16 x i32>") && !ir.contains("gather"), "{ir}");
}
