//! Compiles `runtime/` into the archives that `cminus` embeds and links programs with.

use std::env;

const SHARED: &[&str] = &[
    "output.c",
    "input.c",
    "numbers.c",
    "decimal.c",
    "hexadecimal.c",
    "arrays.c",
    "files.c",
    "timer.c",
    "fault.c",
];

fn main() {
    println!("cargo::rerun-if-changed=runtime");
    println!("cargo::rerun-if-env-changed=CMINUS_WERROR");
    println!("cargo::rustc-check-cfg=cfg(bare_runtime)");

    runtime(&["os_libc.c"]).pic(true).compile("cminus_libc");

    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("OS") == "linux" && target("ENV") == "gnu" {
        // Relocating LLVM at every start would take a sixth of the time of a small build.
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    if target("OS") == "linux" && target("ARCH") == "x86_64" {
        println!("cargo::rustc-cfg=bare_runtime");
        runtime(&["os_linux_x86_64.c", "memory_x86_64.c"])
            .pic(false)
            .flag("-fno-pie")
            .flag("-ffreestanding")
            .flag("-fno-stack-protector")
            .flag("-U_FORTIFY_SOURCE")
            // Otherwise gcc may turn the loop in `memset` into a call of `memset`.
            .flag_if_supported("-fno-tree-loop-distribute-patterns")
            .compile("cminus_bare");
    }
}

/// The runtime goes into users' programs and not into `cminus`, so it ignores the profile being built.
fn runtime(system_files: &[&str]) -> cc::Build {
    let mut build = cc::Build::new();
    build
        .files(SHARED.iter().chain(system_files).map(|file| format!("runtime/{file}")))
        .std("gnu11")
        .opt_level(2)
        .debug(false)
        .force_frame_pointer(false)
        .inherit_rustflags(false)
        .flag("-fno-lto")
        .warnings(true)
        .extra_warnings(true)
        .warnings_into_errors(env::var_os("CMINUS_WERROR").is_some())
        .cargo_metadata(false);
    build
}
