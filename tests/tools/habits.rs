//! The flags that people type from habit with clang and gcc.

use crate::support::Sandbox;
use crate::{assert_is_gcd, with_gcd, with_squares};

fn ir(sandbox: &Sandbox, options: &str) -> String {
    sandbox.run(&format!("squares.cm -S -emit-llvm -o - {options}")).succeeds()
}

#[test]
fn each_spelling_means_what_it_does_to_clang() {
    let sandbox = with_squares();
    for (habit, meaning) in [
        ("-O", "-O1"),
        ("-O 0", "-O0"),
        ("-Og", "-O1"),
        ("-Oz", "-Os"),
        ("-O4", "-O3"),
        ("-Ofast", "-O3"),
        ("-g -g0", ""),
        ("-g0 -g", "-g"),
        ("-g2", "-g"),
        ("-g3", "-g"),
        ("-ggdb", "-g"),
        ("-wg", "-g"),
        ("-fno-inline -finline", ""),
        ("-Werror -Wno-error", ""),
        ("-std=c99 -pedantic -W -Wall -Wno-unused -Werror=vla -Wl,-s -lm -static -pipe", ""),
    ] {
        assert!(ir(&sandbox, habit) == ir(&sandbox, meaning), "{habit}");
    }
    assert!(ir(&sandbox, "-g1").contains("LineTablesOnly"));
    sandbox.run("squares.cm -Ofast -c").fails(0, "floats stay exact");
}

#[test]
fn any_other_flag_is_refused_by_its_whole_name() {
    let sandbox = with_gcd();
    for flag in
        ["-shared", "-ffast-math", "-fno-builtin", "-m32", "-gstabs", "-coverage", "-lpthread", "-Ofoo"]
    {
        sandbox.run(&format!("gcd.cm {flag}")).fails(2, &format!("'{flag}'"));
    }
    sandbox.run("check gcd.cm -ftime-report").fails(2, "'-ftime-report'");
    sandbox.run("gcd.cm -mtune=pentium9").fails_in_one_line("-mtune=pentium9 names no CPU");
    sandbox.run("gcd.cm -S -masm=intel --target mips").fails_in_one_line("x86-64 only");
    assert_eq!(sandbox.files(), ["gcd.cm"]);
}

#[test]
fn an_optimisation_goes_off_in_both_optimisers() {
    let sandbox = with_squares();
    let calls_square = |options| {
        ir(&sandbox, options).lines().any(|line| line.contains("call ") && line.contains("@square("))
    };
    assert!(calls_square("-O3 -fno-inline") && !calls_square("-O3"));
    let has_vectors = |options| ir(&sandbox, options).contains(" x i32>");
    assert!(has_vectors("-O3") && !has_vectors("-O3 -fno-vectorize"));
    assert!(has_vectors("-O1 -fvectorize") && !has_vectors("-O1"));

    let short_loop = "void main(void) { int i; i = 0; while (i < 4) { output(input()); i = i + 1; } }";
    sandbox.write("squares.cm", short_loop);
    let reads = |options| ir(&sandbox, options).matches("call i32 @cminus.read_int").count();
    assert_eq!([reads("-O3"), reads("-O3 -fno-unroll-loops"), reads("-O1 -funroll-loops")], [4, 1, 4]);
}

#[test]
fn syntax_only_writes_nothing() {
    let sandbox = with_gcd();
    sandbox.run("-fsyntax-only gcd.cm").succeeds();
    sandbox.run_on("-fsyntax-only -", "void main(void) { x = 1; }").fails(1, "error");
    assert_eq!(sandbox.files(), ["gcd.cm"]);
}

#[test]
fn assembly_follows_its_flags() {
    let sandbox = with_gcd();
    let assembly =
        |options: &str| sandbox.run(&format!("gcd.cm -S -o - --target x86-64 {options}")).succeeds();
    assert!(assembly("-masm=intel").contains(".intel_syntax") && !assembly("-masm=intel").contains("%eax"));
    assert!(assembly("-fverbose-asm").contains("# ") && !assembly("-fno-verbose-asm").contains("# "));
    let tuned = assembly("-emit-llvm -mtune=znver3");
    assert!(tuned.contains(r#""tune-cpu"="znver3""#) && tuned.contains(r#""target-cpu"="x86-64""#));
}

#[test]
fn byproducts_come_beside_a_working_executable() {
    let sandbox = with_gcd();
    let built = sandbox.run("gcd.cm -save-temps -ftime-report");
    for phase in ["Front end", "Tree optimiser", "LLVM's passes", "linking", "100.0%  Total"] {
        built.fails(0, phase);
    }
    assert_eq!(sandbox.files(), ["gcd", "gcd.bc", "gcd.cm", "gcd.ll", "gcd.o", "gcd.s"]);
    assert_is_gcd(&sandbox, "gcd");
    sandbox.shell("echo '; mine' >>gcd.ll && cminus gcd.ll -save-temps && grep -q mine gcd.ll").succeeds();
    let beside =
        sandbox.shell("mkdir out && cminus gcd.cm -c -o out/x.o -save-temps=obj && ls out").succeeds();
    assert_eq!(beside, "gcd.bc\ngcd.ll\ngcd.s\nx.o\n");
}
