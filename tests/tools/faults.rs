//! What a running program says and keeps when it ends badly, under both runtimes.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;

#[cfg(target_os = "linux")]
use crate::signals::Running;
use crate::support::{LEVELS, Sandbox, compiler, eventually};

const LINKERS: [&str; 2] = ["auto", "cc"];

const NESTED: &str = "\
int a[4];
int get(int t[], int i) { return t[i]; }
int odd(int n, float x);
int even(int n) { if (n == 0) return get(a, input()); return odd(n - 1, 0.5) + 1; }
int odd(int n, float x) { return even(n - 1); }
void main(void) { output(get(a, 0)); output(even(input())); }
";

/// Standard error is this at every level.
fn assert_backtrace(input: &str, expected: &str) {
    let sandbox = Sandbox::with("p.cm", NESTED);
    for options in LEVELS.into_iter().chain(["--linker cc"]) {
        let ran = sandbox.run_on(&format!("run -w --backtrace p.cm {options}"), input);
        assert_eq!((ran.status, ran.stdout.as_str()), (Some(70), "0\n"), "{options}");
        assert_eq!(ran.stderr.split_once('\n').unwrap().1, expected, "{options}");
    }
}

#[test]
fn a_backtrace_has_each_call_and_folds_recursion() {
    assert_backtrace(
        "1000 4",
        "  in get(t[], i = 4), called at p.cm:4
  in even(n = 0), called at p.cm:5
  in odd(n = 1, x = 0.500000), called at p.cm:4
  in even(n = 2), called at p.cm:5
  in odd(n = 3, x = 0.500000), called at p.cm:4
  in even(n = 4), called at p.cm:5
  in odd(n = 5, x = 0.500000), called at p.cm:4
  ... 991 more recursive calls
  in odd(n = 997, x = 0.500000), called at p.cm:4
  in even(n = 998), called at p.cm:5
  in odd(n = 999, x = 0.500000), called at p.cm:4
  in even(n = 1000), called at p.cm:6
",
    );
}

#[test]
fn a_backtrace_after_an_overflow_shows_how_the_recursion_began() {
    assert_backtrace(
        "-1",
        "  ... many more recursive calls
  in odd(n = -4, x = 0.500000), called at p.cm:4
  in even(n = -3), called at p.cm:5
  in odd(n = -2, x = 0.500000), called at p.cm:4
  in even(n = -1), called at p.cm:6
",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn only_a_fault_on_a_terminal_brings_the_advice() {
    let sandbox = Sandbox::with("p.cm", "int main(void) { return 70 / input(); }");
    let on_terminal = |input: u8, options: &str| {
        let run = format!("echo {input} | '{}' run -w p.cm {options}", compiler().display());
        sandbox.shell(&format!("script -qec \"{run}\" /dev/null")).stdout
    };
    assert!(on_terminal(0, "").contains("--backtrace"));
    assert!(!on_terminal(0, "--backtrace").contains("--backtrace"));
    assert_eq!(on_terminal(1, ""), "");
    assert_eq!(sandbox.run_on("run -w p.cm", "0").stderr.lines().count(), 1);
    assert!(!sandbox.run("-w p.cm -S -o -").succeeds().contains("enter_call"));
}

/// Whether the process of this name, which is `id` or its child, has run for longer than it takes to start.
fn is_looping(id: u32, name: &str) -> Option<()> {
    let threads = fs::read_dir(format!("/proc/{id}/task")).ok()?;
    let children: String =
        threads.filter_map(|thread| fs::read_to_string(thread.ok()?.path().join("children")).ok()).collect();
    format!("{id} {children}").split_whitespace().find_map(|process| {
        let state = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
        let ticks: u32 = state.split_once(&format!("({name}) "))?.1.split(' ').nth(11)?.parse().ok()?;
        (ticks > 2).then_some(())
    })
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_first_writes_out_what_was_printed() {
    let sandbox = Sandbox::with("p.cm", "void main(void) { output(7); while (1) {} }");
    for linker in LINKERS {
        sandbox.run(&format!("-w p.cm -o {linker} --linker {linker}")).succeeds();
    }
    for (name, signal) in [("auto", 2), ("auto", 15), ("cc", 2), ("cc", 15), ("program", 15)] {
        let mut command = sandbox.command("env");
        command.arg("--default-signal").stdout(File::create(sandbox.path("out")).unwrap());
        match name {
            "program" => command.arg(compiler()).args(["run", "-w", "p.cm"]),
            name => command.arg(sandbox.path(name)),
        };
        let mut running = Running(command.spawn().unwrap());
        eventually("the loop", || is_looping(running.0.id(), name));
        let status = running.end_with(&signal.to_string());
        assert_eq!((sandbox.read("out").as_str(), status.signal()), ("7\n", Some(signal)), "{name}");
    }
}

#[test]
fn a_program_whose_reader_is_stuck_still_stops() {
    let sandbox = Sandbox::with("p.cm", crate::ENDLESSLY_PRINTING);
    let line =
        "cminus -w p.cm && mkfifo pipe && exec 3<>pipe && { ./p >pipe & head -c1 <&3; kill $!; wait $!; }";
    assert_eq!(sandbox.shell(line).status, Some(128 + 15));
}

#[test]
fn a_limit_on_file_size_is_a_fault() {
    let sandbox = Sandbox::with("p.cm", crate::ENDLESSLY_PRINTING);
    for linker in LINKERS {
        sandbox.run(&format!("p.cm --linker {linker}")).succeeds();
        sandbox.shell("ulimit -f 1; ./p >out").fails(70, "cannot write the output: the file is too large");
    }
}

#[test]
fn utf16_reads_as_the_plain_text_in_pieces_of_any_size() {
    let echo = "int main() { char c; read(c); while (c != '.') { write(c); read(c); } return 0; }";
    let text = "a\u{e9}\u{4e2d}\u{1f600}\r\n".repeat(1500);
    let sandbox = Sandbox::with("p.cm", echo);
    sandbox.run("-w p.cm --dialect michigan").succeeds();
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        sandbox
            .write("input", format!("\u{feff}{text}.").encode_utf16().flat_map(to_bytes).collect::<Vec<_>>());
        for line in ["./p <input", "dd if=input bs=1 status=none | ./p"] {
            sandbox.shell(&format!("{line} >out")).succeeds();
            // Each byte is written on a line of its own.
            assert!(sandbox.bytes("out").into_iter().step_by(2).eq(text.bytes()), "{line}");
        }
    }
}
