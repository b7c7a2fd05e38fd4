//! The runtime reads and prints floats without a C library. Here it is held against one.

mod support;

use std::fmt::Write;

use support::{Outcome, Sandbox, names_in, repository};

/// The dialect has no way to see a float's bits, so this calls the runtime from C, beside the C library.
fn compare_with_libc(mode: &str, stdin: &str) -> String {
    let sandbox = Sandbox::new();
    let runtime = names_in(&repository("runtime")).into_iter().filter(|file| file.ends_with(".c"));
    let mut cc = sandbox.command("cc");
    cc.args(["-O2", "-Wall", "-Wextra", "-Werror", "-pthread", "-o", "compare", "-I"])
        .arg(repository("runtime"));
    cc.arg(repository("tests/floats.c"))
        .args(runtime.map(|file| repository("runtime").join(file)))
        .arg("-lm");
    Outcome::of(&mut cc, "").succeeds();
    sandbox.write("words", stdin);
    Outcome::of(sandbox.command(sandbox.path("compare")).env("MODE", mode), stdin).succeeds()
}

#[test]
fn output_equals_printf() {
    assert_eq!(compare_with_libc("2039", ""), "2106409 compared\n");
}

#[test]
fn input_equals_strtof() {
    let mut words = String::from("0 -0 +.5 5. 1e10 1E-10 1e-60 00012.500 3.4028235e38 1e-45 7e-46\n");
    // Exactly between two floats, and a hair to either side, are the cases that a sloppy reader gets wrong.
    for bits in (0..f32::MAX.to_bits()).step_by(104_729).chain(0..40) {
        let middle = f64::midpoint(f32::from_bits(bits).into(), f32::from_bits(bits + 1).into());
        let float = f32::from_bits(bits);
        let written =
            writeln!(words, "{middle:.160} {middle:.200}1 {:.220} -{float} {float:e}", middle.next_down());
        written.expect("a string can be written to");
    }
    assert_eq!(
        compare_with_libc("input", &words),
        format!("{} compared\n", words.split_whitespace().count())
    );
}

#[test]
fn hexadecimal_input_equals_strtof() {
    let mut words =
        String::from("0x0 -0X0P+0 0x.8 0xA. 0x1.fffffep127 0x1p-150 0x1.8p-150 0x1p-999999999999 0 1.5e3\n");
    for bits in (0..f32::MAX.to_bits()).step_by(104_729).chain(0..40) {
        let (biased, fraction) = (bits >> 23, bits & 0x7f_ffff);
        let significand = if biased == 0 { fraction } else { fraction | 1 << 23 };
        let exponent = biased.max(1).cast_signed() - 150;
        // The float itself, the tie above it, and a hair to either side of that.
        for rest in ["", ".8", ".80000000000000000001", ".7fffffffffffffffffff"] {
            writeln!(words, "0x{significand:x}{rest}p{exponent}").expect("a string can be written to");
        }
    }
    assert_eq!(compare_with_libc("scan", &words), format!("{} compared\n", words.split_whitespace().count()));
}
