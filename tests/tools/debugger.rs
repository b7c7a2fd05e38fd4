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
    let sandbox = Sandbox::with("sum.cm", PROGRAM);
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
