//! Nothing is lost, and nothing is left behind.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, symlink};

use crate::support::{Outcome, Sandbox};
use crate::{ENDLESSLY_PRINTING, GCD, assert_is_gcd, with_gcd};

#[test]
fn the_source_is_never_overwritten() {
    let sandbox = Sandbox::with("prog", GCD);
    symlink("prog", sandbox.path("soft")).unwrap();
    fs::hard_link(sandbox.path("prog"), sandbox.path("hard")).unwrap();
    for line in [
        "cminus prog",
        "cminus prog -o ./prog",
        "cminus prog -o soft",
        "cminus soft -o prog",
        "cminus prog -S -o hard",
        "cminus prog --emit ast -o prog",
        "cminus - -o prog <prog",
        "cminus compare prog --html soft",
    ] {
        sandbox.shell(line).fails_in_one_line("is the source file");
        assert_eq!(sandbox.read("prog"), GCD, "{line}");
    }
    assert_eq!(sandbox.files(), ["hard", "prog", "soft"]);
}

#[test]
fn the_report_does_not_overwrite_the_input() {
    let sandbox = crate::with_squares();
    sandbox.run("compare -w squares.cm --html squares.in").fails_in_one_line("is the input file");
    assert_eq!(sandbox.read("squares.in"), "2\n");
}

#[test]
fn a_default_name_replaces_only_an_executable() {
    let sandbox = with_gcd();
    sandbox.write("gcd.cm.txt", GCD);
    sandbox.run("gcd.cm.txt").fails_in_one_line("gcd.cm exists and is no executable");
    assert_eq!(sandbox.read("gcd.cm"), GCD);
    sandbox.shell("cminus gcd.cm -O0 && cminus gcd.cm").succeeds();
    assert_is_gcd(&sandbox, "gcd");
}

#[test]
fn a_faulty_program_keeps_the_older_output() {
    let sandbox = with_gcd();
    sandbox.run("gcd.cm").succeeds();
    sandbox.write("gcd.cm", "void main(void) { oops }");
    sandbox.run("gcd.cm").fails(1, "error");
    assert_is_gcd(&sandbox, "gcd");
}

#[test]
fn a_device_or_a_pipe_is_written_to_and_left_alone() {
    let sandbox = with_gcd();
    // The pipe comes first, so that a fault shows before it can harm the real device.
    sandbox.shell("mkfifo pipe; cat pipe >got & cminus gcd.cm -S -o pipe && test -p pipe && wait").succeeds();
    assert!(sandbox.read("got").contains("cminus.start"));
    sandbox.run("gcd.cm -o /dev/null").succeeds();
    assert!(fs::metadata("/dev/null").unwrap().file_type().is_char_device());
    sandbox.shell("echo kept >log; cminus gcd.cm -S -o /dev/fd/1 >>log").succeeds();
    assert_eq!(sandbox.read("log"), format!("kept\n{}", sandbox.read("got")));
}

#[test]
fn a_link_named_as_the_output_stays_a_link() {
    let sandbox = with_gcd();
    sandbox.write("target", "older");
    symlink("target", sandbox.path("link")).unwrap();
    sandbox.run("gcd.cm -o link").succeeds();
    assert!(sandbox.path("link").is_symlink());
    assert_is_gcd(&sandbox, "target");
}

#[test]
fn an_unwritable_output_gets_one_line() {
    let sandbox = with_gcd();
    fs::create_dir(sandbox.path("folder")).unwrap();
    sandbox
        .run("gcd.cm -o nowhere/gcd")
        .fails_in_one_line("cannot write nowhere/gcd: no such file or directory");
    sandbox.run("gcd.cm -o folder").fails_in_one_line("cannot write folder: is a directory");
    assert_eq!(sandbox.files(), ["folder", "gcd.cm"]);
}

#[test]
fn a_full_disk_is_an_error() {
    let sandbox = with_gcd();
    sandbox.run("gcd.cm -o /dev/full").fails_in_one_line("cannot write /dev/full: no space left");
    sandbox.shell("cminus gcd.cm --emit ast >/dev/full").fails_in_one_line("standard output: no space left");
    // A limit on the size of files makes a write fail half way, as a disk that fills up does.
    sandbox.write("out", "older");
    for options in ["-O0 --emit llvm-ir", "--emit exe"] {
        sandbox
            .shell(&format!("ulimit -f 1; cminus gcd.cm {options} -o out"))
            .fails_in_one_line("file too large");
    }
    sandbox.shell("ulimit -f 1; cminus passes gcd.cm").fails_in_one_line("file too large");
    assert_eq!(sandbox.read("out"), "older");
    assert_eq!(sandbox.files(), ["gcd.cm", "out"]);
    assert!(sandbox.temporary_files().is_empty());
}

#[test]
fn parallel_builds_in_one_folder_do_not_collide() {
    let sandbox = Sandbox::new();
    std::thread::scope(|scope| {
        for number in 0..8 {
            let sandbox = &sandbox;
            scope.spawn(move || {
                sandbox.write(&format!("p{number}.cm"), format!("void main(void) {{ output({number}); }}"));
                sandbox.run(&format!("p{number}.cm")).succeeds();
                sandbox.run(&format!("p{number}.cm -o shared")).succeeds();
            });
        }
    });
    for number in 0..8 {
        assert_eq!(sandbox.execute(&format!("p{number}"), "").succeeds(), format!("{number}\n"));
    }
    assert!(sandbox.execute("shared", "").succeeds().trim().parse::<u8>().unwrap() < 8);
    assert_eq!(sandbox.files().len(), 17);
    assert!(sandbox.temporary_files().is_empty());
}

#[test]
fn a_reader_that_has_seen_enough_ends_things_quietly() {
    let sandbox = Sandbox::with("long.cm", format!("void main(void) {{ {} }}", "output(1); ".repeat(5000)));
    let listed = sandbox.shell("cminus long.cm --emit tokens | head -n 1");
    assert_eq!((listed.stdout.as_str(), listed.stderr.as_str(), listed.status), ("1: VOID\n", "", Some(0)));

    sandbox.write("endless.cm", ENDLESSLY_PRINTING);
    let ran = sandbox.shell("cminus run endless.cm | head -n 1");
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str(), ran.status), ("-1000000000\n", "", Some(128 + 13)));
    assert!(sandbox.temporary_files().is_empty());
}

#[test]
fn odd_file_names_are_only_names() {
    let stems: [&[u8]; 7] = [
        b"-static",
        b"@list",
        b"it's \"quoted\"",
        b"a b;$(touch x)`c`",
        b"two\nlines",
        b"back\\slash%s",
        b"\xFF\xFE",
    ];
    for (stem, linker) in stems.into_iter().flat_map(|stem| [(stem, "auto"), (stem, "cc")]) {
        let sandbox = Sandbox::new();
        let (source, executable) = ([stem, b".cm"].concat(), sandbox.path("").join(OsStr::from_bytes(stem)));
        fs::write(sandbox.path("").join(OsStr::from_bytes(&source)), GCD).unwrap();
        let mut build = sandbox.cminus();
        Outcome::of(build.args(["-g", "--linker", linker, "--"]).arg(OsStr::from_bytes(&source)), "")
            .succeeds();
        assert_eq!(Outcome::of(&mut sandbox.command(executable), "48 18").succeeds(), "6\n");
        assert_eq!(sandbox.files().len(), 2);
    }
}
