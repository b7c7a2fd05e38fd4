//! Programs at the stated limits compile and run, and those beyond them are refused in a few lines, all within
//! 4 GB of address space.

mod support;

use std::fs::File;

use support::{LEVELS, Outcome, Sandbox};

fn compile(sandbox: &Sandbox, arguments: &str) -> Outcome {
    let mut command = sandbox.command("sh");
    command.args(["-c", r#"ulimit -v 4000000 && exec "$@""#, "sh"]).arg(sandbox.cminus().get_program());
    Outcome::of(command.args(arguments.split_whitespace()), "")
}

fn program(body: &str) -> String {
    format!(
        "int a[2];\nint same(int n) {{ return n; }}\nvoid main(void) {{ int x; x = input();\n{body}\n}}\n"
    )
}

/// Every way to nest. Given 1, each prints 1 at an even depth.
fn nests(depth: usize) -> Vec<String> {
    let nest =
        |before: &str, core: &str, after: &str| [&before.repeat(depth), core, &after.repeat(depth)].concat();
    let values =
        [("(", ")"), ("a[", "]"), ("same(", ")"), ("x * (", ")"), ("- ", ""), ("!", ""), ("x = ", "")];
    let values = values.map(|(before, after)| format!("a[1] = 1; output({});", nest(before, "x", after)));
    let statements = [("{", "}"), ("if (x) ", ""), ("if (x) {", "}"), ("if (x == 0); else {", "}")];
    let statements = statements.map(|(before, after)| nest(before, "output(x);", after));
    values.into_iter().chain(statements).map(|body| program(&body)).collect()
}

#[track_caller]
fn assert_refused(sandbox: &Sandbox, message: &str) {
    let outcome = compile(sandbox, "big.cm");
    outcome.fails(1, message);
    assert!(outcome.stderr.len() < 1000, "{outcome}");
    assert_eq!(sandbox.files(), ["big.cm"]);
}

#[track_caller]
fn assert_prints(source: &str, levels: &[&str], stdin: &str, stdout: &str) {
    let sandbox = Sandbox::with("big.cm", source);
    for level in levels {
        compile(&sandbox, &format!("big.cm -w {level}")).succeeds();
        assert_eq!(sandbox.execute("big", stdin).succeeds(), stdout, "{level}: {source:.150}");
    }
}

#[test]
fn a_thousand_levels_compile() {
    for source in nests(1000) {
        assert_prints(&source, &["-O0", "-O3"], "1", "1\n");
    }
}

#[test]
fn one_more_level_is_refused() {
    for source in nests(1001) {
        assert_refused(&Sandbox::with("big.cm", source), "E0601");
    }
}

#[test]
fn a_hundred_thousand_levels_are_refused() {
    for opener in ["(", "{", "if (x) "] {
        assert_refused(&Sandbox::with("big.cm", program(&opener.repeat(100_000))), "E0601");
    }
}

#[test]
fn a_long_sum_is_not_deep() {
    let source = program(&format!("output(x{});", " + x".repeat(19_999)));
    assert_prints(&source, &LEVELS, "3", "60000\n");
}

#[test]
fn a_long_chain_keeps_its_order_and_its_short_circuit() {
    let source =
        program(&format!("output(x{}); output(x{} || 1 / 0);", " - 1".repeat(500), " && x".repeat(500)));
    assert_prints(&source, &LEVELS, "3", "-497\n1\n");
}

#[test]
fn a_long_chain_of_else_if_is_not_deep() {
    let arms: String =
        (0..5000).map(|arm| format!("if (x == {arm}) output({});\nelse ", arm * 7 % 1001)).collect();
    assert_prints(&program(&(arms + "output(x);")), &LEVELS, "4999", "959\n");
}

#[test]
fn a_large_program_is_not_inlined_into_one_function() {
    let function = |number| {
        format!("void f{number}(int n) {{ while (n > 0) {{ output(n + {number}); n = n - 1; }} }}\n")
    };
    let definitions = |count: usize| {
        let calls: String = (0..count).map(|number| format!("f{number}(x);")).collect();
        let source = (0..count).map(function).collect::<String>() + &program(&calls);
        compile(&Sandbox::with("big.cm", source), "big.cm -O1 --emit llvm-ir -o -")
            .succeeds()
            .matches("void @f")
            .count()
    };
    assert_eq!(definitions(3), 0);
    assert!(definitions(400) >= 400);
}

#[test]
fn a_source_above_64_mib_is_refused() {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("big.cm"))
        .and_then(|file| file.set_len((64 << 20) + 1))
        .expect("a sparse file can be made");
    assert_refused(&sandbox, "64 MiB");
}

#[test]
fn globals_may_fill_1920_mib() {
    let last = (1920 << 20) / 8 - 1;
    let source = |more: &str| {
        let arrays = format!("int a[{0}]; int b[{0}]; {more}", last + 1);
        format!(
            "{arrays} void main(void) {{ int i; i = input(); a[i] = 1; b[i] = 2; output(a[{last}] + b[{last}]); }}"
        )
    };
    assert_prints(&source(""), &["-O0", "-O3"], &last.to_string(), "3\n");
    assert_refused(&Sandbox::with("big.cm", source("int c;").replace("i = input()", "i = c")), "E0603");
}

#[test]
fn the_arrays_of_one_function_may_fill_the_stack() {
    let source =
        |length: u32| format!("void main(void) {{ int a[{length}]; a[input()] = 5; output(a[input()]); }}");
    assert_prints(&source(64 << 20), &["-O0", "-O3"], "67108863 67108863", "5\n");
    assert_refused(&Sandbox::with("big.cm", source((64 << 20) + 1)), "E0604");
}

#[test]
fn running_out_of_memory_is_an_error_and_no_crash() {
    // There is room for the compiler's stack and for the file, but not for a copy of its text.
    let sandbox = Sandbox::with("a.cm", " ".repeat(60 << 20));
    let checked = sandbox.shell("ulimit -d 125000; RUST_BACKTRACE=0 cminus check a.cm");
    checked.fails(1, "cminus: error: out of memory");
}

#[test]
fn a_function_of_very_many_loops_is_optimised_in_parts() {
    let source = program(&format!("{}output(x);", "while (input()) x = x + 1;\n".repeat(501)));
    let sandbox = Sandbox::with("a.cm", &source);
    compile(&sandbox, "a.cm --remarks").fails(0, "parts out of `main`");
    assert_prints(&source, &["-O2", "-Os"], &"1 0 ".repeat(501), "501\n");
}

#[test]
fn lists_of_initial_values_nest_to_the_limit() {
    let source = |depth: usize| {
        let (sizes, subscripts) = ("[1]".repeat(depth), "[0]".repeat(depth));
        let list = "{".repeat(depth) + "7" + &"}".repeat(depth);
        format!("int a{sizes} = {list};\nint main() {{ putint(a{subscripts}); }}")
    };
    assert_prints(&source(1000), &["-O0", "-O2"], "", "7");
    assert_refused(&Sandbox::with("big.cm", source(1010)), "E0601");
}

#[test]
fn a_long_list_of_initial_values_is_data_and_not_code() {
    let list: Vec<_> = (1..=5000).map(|value| value.to_string()).collect();
    let source =
        format!("int main() {{ int a[100][50] = {{{}}}; putint(a[getint()][49]); }}", list.join(", "));
    assert_prints(&source, &["-O0", "-O2"], "99", "5000");
    let ir = compile(&Sandbox::with("big.sy", source), "big.sy -O0 --emit llvm-ir -o -").succeeds();
    assert!(ir.lines().count() < 200, "{ir}");
}

#[test]
fn a_large_array_that_is_mostly_zero_does_not_swell_the_executable() {
    let source = "int a[4000][10000] = {{1}, {2, 3}};
        const int b[50000000] = {4};
        int main() { int c[1000][1000] = {{5}}, i = getint(); putint(a[1][i] + b[i - 1] + c[0][i - 1]); }";
    for level in ["-O0", "-O2"] {
        let sandbox = Sandbox::with("big.sy", source);
        compile(&sandbox, &format!("big.sy {level}")).succeeds();
        assert_eq!(sandbox.execute("big", "1").succeeds(), "12");
        assert!(sandbox.path("big").metadata().expect("it was built").len() < 1 << 20);
    }
}

#[test]
fn a_function_may_have_a_thousand_parameters() {
    let list = |item: fn(u32) -> String| (0..1000).map(item).collect::<Vec<_>>().join(", ");
    let source = format!(
        "int f({}) {{ return p0 + p999; }}\nint main() {{ int x = getint(); putint(f({})); }}",
        list(|number| format!("int p{number}")),
        list(|number| format!("x + {number}"))
    );
    assert_prints(&source, &["-O0", "-O2"], "1", "1001");
}

#[test]
fn a_long_function_is_cut_up_unless_it_is_plain_arithmetic() {
    for (line, is_cut) in [("x = x * x + a[1];\n", false), ("a[x % 2] = x * x + a[1];\n", true)] {
        let sandbox =
            Sandbox::with("long.cm", program(&format!("a[1] = x; {} output(x);", line.repeat(900))));
        let built = compile(&sandbox, "long.cm -O2 --remarks --error-format json --emit llvm-ir");
        assert_eq!(built.optimizations().any(|(name, _)| name == "split-functions"), is_cut, "{line}");
        built.succeeds();
    }
}
