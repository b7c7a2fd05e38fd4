//! Compiles the runtime's input reader with coverage counters and with traps on undefined behaviour.

fn main() {
    println!("cargo::rerun-if-changed=../runtime");
    println!("cargo::rerun-if-changed=fake_os.c");
    let runtime = ["input.c", "text.c", "numbers.c", "decimal.c", "hexadecimal.c", "output.c", "fault.c"];
    let mut build = cc::Build::new();
    if std::env::var_os("CC").is_none() {
        build.compiler("clang-22");
    }
    build
        .files(runtime.map(|file| format!("../runtime/{file}")))
        .file("fake_os.c")
        .include("../runtime")
        .std("gnu11")
        .inherit_rustflags(false)
        .flag("-fsanitize-coverage=inline-8bit-counters,pc-table,trace-cmp")
        .flags(["-fsanitize=undefined,local-bounds", "-fsanitize-trap=all"])
        .extra_warnings(true)
        .warnings_into_errors(true)
        .compile("input_reader");
}
