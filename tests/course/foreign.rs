//! Running what another compiler wrote, here and on other machines.

use crate::GCD;
use crate::support::{Outcome, Sandbox};

const COURSE_IR: &str = "\
declare i32 @input()
declare void @output(i32)
declare void @outputFloat(float)
declare void @neg_idx_except()
define void @main() {
  %n = call i32 @input()
  call void @output(i32 %n)
  call void @outputFloat(float 1.5)
  %bad = icmp slt i32 %n, 0
  br i1 %bad, label %stop, label %go
stop:
  call void @neg_idx_except()
  unreachable
go:
  call i32 @input()
  ret void
}
";

const SYSY_AS_C: &str = r#"
int getint(void), getch(void), getarray(int[]), getfarray(float[]), printf(const char *, ...);
float getfloat(void);
void putint(int), putfloat(float), putarray(int, int[]), putfarray(int, float[]), putf(char *, ...);
void _sysy_starttime(int), _sysy_stoptime(int);
void putch(int byte) { printf("<%c>", byte); }
int main(void) {
    int a[2]; float f[1];
    _sysy_starttime(1); putint(getint()); putch(getch()); putfloat(getfloat()); _sysy_stoptime(2);
    putarray(getarray(a), a); putfarray(getfarray(f), f); putf("%d!", 4);
    return 3;
}
"#;

#[test]
fn ir_with_a_void_main_finds_the_built_ins() {
    let sandbox = Sandbox::with("mine.ll", COURSE_IR);
    sandbox.run("mine.ll --emit llvm-bc").succeeds();
    for arguments in ["mine.ll -O0", "mine.bc", "mine.ll --target mipsel"] {
        assert_eq!(sandbox.run_on(&format!("run {arguments}"), "5 9").succeeds(), "5\n1.500000\n");
    }
    assert_eq!(sandbox.run_on("run mine.ll", "-1").succeeds(), "-1\n1.500000\nnegative index exception\n");
    sandbox.run("run mine.ll").fails(70, "end of input");
}

#[test]
fn assembly_and_objects_find_the_library_and_may_replace_it() {
    let sandbox = Sandbox::with("mine.c", SYSY_AS_C);
    let machines = ["aarch64", "riscv64", "mipsel"]
        .map(|name| (format!("{name}-linux-gnu-gcc"), format!("--target {name}")));
    for (gcc, target) in machines.into_iter().chain([("gcc".into(), String::new())]) {
        sandbox.shell(&format!("{gcc} -S mine.c && {gcc} -c mine.c")).succeeds();
        for arguments in [format!("run mine.s {target}"), "run mine.o".into()] {
            let ran = sandbox.run_on(&arguments, "12x 0x1p1 2 5 6 1 0.5");
            assert_eq!(ran.check("12<x>0x1p+12: 5 6\n1: 0x1p-1\n4!", 3, &["TOTAL: "]), Ok(()), "{gcc}");
        }
    }
}

#[test]
fn what_cannot_be_linked_is_explained() {
    let sandbox = Sandbox::with("empty.s", ".text\n");
    sandbox.write("wrong.s", "main:\n nonsense\n");
    sandbox.run("run empty.s").fails_in_one_line("no global `main`");
    sandbox.run("run wrong.s").fails_in_one_line("nonsense");
    sandbox.run("empty.s -c").fails_in_one_line("can only be linked");
    sandbox.run("check empty.s").fails_in_one_line("needs a source file");
}

#[test]
fn a_source_may_still_have_any_name() {
    for name in ["gcd.s", "gcd.o"] {
        let sandbox = Sandbox::with(name, format!("/*\nAuthor: nobody\n*/{GCD}"));
        assert_eq!(sandbox.run_on(&format!("run {name}"), "48 18").succeeds(), "6\n");
    }
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let sandbox = Sandbox::with("gcd.cm", GCD);
    let with_only_these_tools = |arguments: &str| {
        Outcome::of(sandbox.cminus().env("PATH", sandbox.path(".")).args(arguments.split(' ')), "")
    };
    with_only_these_tools("run gcd.cm --target riscv64").fails_in_one_line("gcc-riscv64-linux-gnu");
    sandbox.run("gcd.cm --target riscv64").succeeds();
    sandbox.write_script("cc", r#"/bin/cp gcd "$1""#);
    sandbox.write("gcd.out", "");
    with_only_these_tools("test gcd.cm --compiler ./cc\t{output}").fails_in_one_line("qemu-user");
}
