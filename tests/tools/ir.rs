//! IR that leaves the compiler and comes back, and its graph.

use std::fs;

use crate::support::{Outcome, Sandbox, repository};
use crate::{GCD, assert_is_gcd, with_gcd};

/// The `opt` of the LLVM that the compiler was built with.
fn opt() -> String {
    let prefix = if cfg!(feature = "llvm19") { "19" } else { "22" };
    let setting =
        std::env::var(format!("LLVM_SYS_{prefix}1_PREFIX")).map(|folder| format!("{folder}/bin/opt"));
    setting.unwrap_or_else(|_| format!("$(command -v opt-{prefix} || echo opt)"))
}

#[test]
fn ir_goes_through_opt_and_links_again() {
    let sandbox = with_gcd();
    sandbox.run("gcd.cm -O0 --emit llvm-ir").succeeds();
    sandbox
        .shell(&format!("{0} -passes=mem2reg -S gcd.ll -o text.ll && {0} -O3 gcd.ll -o binary.bc", opt()))
        .succeeds();
    assert!(sandbox.read("gcd.ll").contains("alloca") && !sandbox.read("text.ll").contains("alloca"));
    sandbox.run("build text.ll -O0").succeeds();
    assert_is_gcd(&sandbox, "text");
    assert_eq!(sandbox.run_on("run binary.bc", "48 18").succeeds(), "6\n");
    sandbox.run("run binary.bc").fails(70, "gcd.cm:21:16: runtime error");
    sandbox.shell("cminus gcd.cm -g --emit llvm-bc -o - | cminus - -o piped").succeeds();
    assert_is_gcd(&sandbox, "piped");
}

#[test]
fn edited_ir_runs_and_may_call_the_c_library() {
    let sandbox = Sandbox::with("p.cm", "void main(void) { output(65); }");
    let ir = sandbox.run("p.cm -O0 --emit llvm-ir -o -").succeeds();
    let edited = ir.replace("call void @cminus.write_int(i32 65, i32 1)", "call i32 @putchar(i32 66)");
    sandbox.write("p.ll", edited + "declare i32 @putchar(i32)\n");
    assert_eq!(sandbox.run("run p.ll").succeeds(), "B");
}

#[test]
fn ir_with_a_main_of_its_own_runs() {
    Sandbox::with("p.ll", "define i32 @main() { ret i32 3 }").run("run p.ll").fails(3, "");
}

#[test]
fn invalid_ir_gets_llvms_message() {
    let sandbox = with_gcd();
    let undefined_call = "declare void @nowhere()\ndefine i32 @main() { call void @nowhere()\nret i32 0 }";
    let bad_assembly = "define i32 @main() { call void asm \"nonsense\", \"\"()\nret i32 0 }";
    for (ir, message) in [
        ("define i32 @main() { ret i64 0 }", "bad.ll:1:26: error: value doesn't match function result type"),
        (
            "define i32 @main() { %a = add i32 %b, 1\n%b = add i32 1, 1\nret i32 %a }",
            "does not dominate all uses",
        ),
        (GCD, "invalid LLVM IR"),
        ("", "nothing to run"),
        (undefined_call, "nowhere"),
        (bad_assembly, "nonsense"),
    ] {
        sandbox.write("bad.ll", ir);
        sandbox.run("bad.ll").fails(1, message);
    }
    sandbox
        .shell("cminus gcd.cm -c -emit-llvm -o - | head -c 300 >cut.bc; cminus cut.bc")
        .fails(1, "invalid LLVM IR");
    assert_eq!(sandbox.files(), ["bad.ll", "cut.bc", "gcd.cm"]);
}

#[test]
fn ir_keeps_its_target() {
    let sandbox = with_gcd();
    sandbox.run("gcd.cm -O0 --target mips --emit llvm-ir").succeeds();
    assert!(sandbox.run("gcd.ll -S -o -").succeeds().contains("jal"));
    sandbox.run("gcd.ll -S --target riscv32").fails_in_one_line("gcd.ll is IR for mips");
    sandbox.run("gcd.ll --emit ast").fails_in_one_line("needs a source file");
}

#[test]
fn march_outranks_the_cpu_written_in_the_ir() {
    let sandbox = crate::with_squares();
    sandbox.run("squares.cm -O0 --target x86-64 --emit llvm-ir").succeeds();
    assert!(sandbox.run("squares.ll -march=x86-64-v3 -S -o -").succeeds().contains("%ymm"));
}

/// Users keep their `.ll` files, so a routine that programs call can never change. The cases see to that.
#[test]
fn every_runtime_routine_has_a_stored_case() {
    let [header, cases] = ["runtime/cminus.h", "tests/cases/stored-ir.toml"]
        .map(|path| fs::read_to_string(repository(path)).unwrap());
    let names = header.split(" SYMBOL(").skip(1).filter_map(|rest| Some(rest.split_once(");")?.0));
    let names: Vec<_> = names.filter(|name| !name.contains(' ')).collect();
    assert!(names.contains(&"fault_size"));
    for name in names {
        assert!(cases.contains(&format!("@cminus.{name}")), "add a case that uses cminus.{name}");
    }
}

#[test]
fn graphviz_draws_the_control_flow() {
    let sandbox = with_gcd();
    let plain = sandbox.shell("cminus gcd.cm -O0 --emit cfg | dot -Tplain").succeeds().replace("\\\n", "");
    let block = |name: &str| {
        let line =
            plain.lines().find(|line| line.starts_with("node ") && line.contains(&format!("\"{name}:")));
        line.and_then(|line| line.split(' ').nth(1)).unwrap_or_else(|| panic!("no {name} in {plain}"))
    };
    let edge = |from, to| {
        plain.lines().find(|line| line.starts_with(&format!("edge {} {} ", block(from), block(to))))
    };
    assert!(edge("while.cond", "while.body").is_some_and(|line| line.contains(" true ")));
    assert!(edge("while.cond", "while.end").is_some_and(|line| line.contains(" false ")));
    assert!(edge("while.body", "while.cond").is_some() && edge("while.body", "while.end").is_none());
}

#[test]
fn names_stay_text_in_a_graph() {
    let sandbox =
        Sandbox::with("odd.ll", "define void @\"a&amp; {b} -> c\\5Cn\"() {\n\"<i>];\":\n  ret void\n}");
    let graph = sandbox.run("odd.ll -O0 --emit cfg").succeeds();
    let picture = Outcome::of(sandbox.command("dot").arg("-Tsvg"), &graph).succeeds();
    assert!(picture.contains("a&amp;amp; {b}") && picture.contains("&lt;i&gt;];:"), "{picture}");
}
