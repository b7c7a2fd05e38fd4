//! The `-O0` IR is what students read, so every change to it is looked at. `cargo insta review` refreshes these.

mod support;

use support::{Sandbox, repository};

/// Attributes and the data layout are left out: they differ between versions of LLVM.
fn ir(name: &str, source: &str) -> String {
    let printed = Sandbox::with(name, source)
        .run(&format!("{name} -w -O0 --target x86-64 --emit llvm-ir -o -"))
        .succeeds();
    let is_versioned = |line: &&str| {
        ["target ", "attributes ", "; Function Attrs", "declare void @llvm"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    printed.lines().filter(|line| !is_versioned(line)).collect::<Vec<_>>().join("\n")
}

fn example(name: &str) -> String {
    ir(name, &std::fs::read_to_string(repository("examples").join(name)).expect("an example can be read"))
}

#[test]
fn recursion_and_division() {
    insta::assert_snapshot!(example("gcd.cm"));
}

#[test]
fn loops_and_array_parameters() {
    insta::assert_snapshot!(example("sort.cm"));
}

#[test]
fn no_block_is_dead() {
    let source = "int sign(int x) { if (x < 0) return -1; else if (x > 0 && x != 7) return 1; else return 0; output(9); }
        void main(void) { while (1) { if (sign(input())) return; } output(8); }";
    let ir = ir("dead.cm", source);
    assert!(!ir.contains("No predecessors"), "{ir}");
    insta::assert_snapshot!(ir);
}

#[test]
fn sized_arrays_and_for() {
    let source = "void main() { int n; n = read(); int grid[n, 2]; int i;
        for (i = 0; i < n; i = i + 1) { if (i == 1) { continue; } grid[i, 1] = i; } print(grid[0, 1]); }";
    insta::assert_snapshot!(ir("sized.mc", source));
}
