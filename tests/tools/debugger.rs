//! `-g`, as gdb sees it.

use crate::support::{Outcome, Sandbox};

const PROGRAM: &str = "\
int total;
int add(int a[], int n) {
    int i; int sum;
    while (i < n) {
        sum = sum + a[i];
        i = i + 1;
    }
    return sum;
}
void main(void) {
    int numbers[3];
    numbers[0] = 10; numbers[1] = 20; numbers[2] = 12;
    total = 5;
    output(add(numbers, 3));
}
";

fn debug(options: &str, commands: &[&str]) -> String {
    debug_source(PROGRAM, options, commands)
}

fn debug_source(source: &str, options: &str, commands: &[&str]) -> String {
    let sandbox = Sandbox::with("sum.cm", source);
    sandbox.run(&format!("sum.cm -g {options}")).succeeds();
    let mut gdb = sandbox.command("gdb");
    gdb.args(["-nx", "-batch", "sum"]).args(commands.iter().flat_map(|command| ["-ex", command]));
    Outcome::of(&mut gdb, "").succeeds()
}

#[test]
fn gdb_breaks_on_a_line_and_prints_variables() {
    for linker in ["auto", "cc"] {
        let commands =
            ["break sum.cm:8", "run", "print sum", "print a[1]", "print total", "up", "print numbers"];
        let session = debug(&format!("-O0 --linker {linker}"), &commands);
        for text in [
            "n=3) at sum.cm:8",
            "return sum;",
            "$1 = 42",
            "$2 = 20",
            "$3 = 5",
            "main () at sum.cm:14",
            "$4 = {10, 20, 12}",
        ] {
            assert!(session.contains(text), "no {text:?} with --linker {linker} in\n{session}");
        }
    }
}

#[test]
fn optimised_code_still_has_lines() {
    let session = debug("-O2", &["break sum.cm:14", "run", "backtrace 3"]);
    assert!(session.contains("main () at sum.cm:14"), "{session}");
}

#[test]
fn gdb_prints_constants_and_arrays_of_rows() {
    let source = "const int N = 2;
int cube[N][N][N] = {1, 2, 3, 4, 5};
int last(int plane[][N]) {
    const float half = 0.5, steps[2] = {1, 2};
    int own[2][3] = {{7}, {8, 9}};
    return plane[1][1] + own[1][1] + half * steps[getch() + 1];
}
int main() { putint(last(cube[0])); }
";
    let commands = [
        "break sum.cm:6",
        "run",
        "print N",
        "print cube",
        "print half",
        "print steps",
        "print own",
        "print plane[1][0]",
    ];
    let session = debug_source(source, "-O0", &commands);
    for text in [
        "$1 = 2",
        "$2 = {{{1, 2}, {3, 4}}, {{5, 0}, {0, 0}}}",
        "$3 = 0.5",
        "$4 = {1, 2}",
        "$5 = {{7, 0, 0}, {8, 9, 0}}",
        "$6 = 3",
    ] {
        assert!(session.contains(text), "no {text:?} in\n{session}");
    }
}

#[test]
fn gdb_prints_structs_whole_and_by_member() {
    let source = "struct Point { int x; int y; };
struct Shape { struct Point corner[2]; float area; int marks[3]; } last;
struct Point origin, many[3];
int width(struct Shape s) {
    return s.corner[1].x - s.corner[0].x;
}
int main() {
    struct Shape shape;
    shape.corner[1].x = 7; shape.corner[0].y = 2; shape.area = 1.5; shape.marks[2] = 9;
    origin.y = 4; many[2].y = 5; last = shape;
    write(width(shape));
    return read();
}
";
    let commands = [
        "break sum.cm:5",
        "run",
        "print s.corner[1].x",
        "print origin",
        "print 'many.y'[2][0]",
        "up",
        "print shape",
    ];
    let session = debug_source(source, "-O0", &commands);
    for text in [
        "$1 = 7",
        "$2 = {x = 0, y = 4}",
        "$3 = 5",
        "$4 = {corner = {{x = 0, y = 2}, {x = 7, y = 0}}, area = 1.5, marks = {0, 0, 9}}",
    ] {
        assert!(session.contains(text), "no {text:?} in\n{session}");
    }
}
