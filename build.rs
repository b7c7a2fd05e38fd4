//! Compiles `runtime/` into the archives that `cminus` embeds and links programs with.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const LIBC_SYSTEM: &str = "runtime/os_libc.c";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=runtime");
    println!("cargo::rerun-if-env-changed=CMINUS_WERROR");
    println!("cargo::rustc-check-cfg=cfg(bare_runtime)");
    ignore_packagers_flags();

    let mut shared = c_files("runtime")?;
    shared.retain(|file| file != Path::new(LIBC_SYSTEM));
    runtime(&shared).file(LIBC_SYSTEM).pic(true).compile("cminus_libc");

    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("OS") == "linux" && target("ENV") == "gnu" {
        // Relocating LLVM at every start would take a sixth of the time of a small build.
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    if target("OS") == "linux" && target("ARCH") == "x86_64" {
        println!("cargo::rustc-cfg=bare_runtime");
        runtime(&shared)
            .files(c_files("runtime/bare")?)
            .pic(false)
            .flag("-fno-pie")
            .flag("-ffreestanding")
            .flag("-fno-stack-protector")
            .flag("-U_FORTIFY_SOURCE")
            // Otherwise gcc may turn the loop in `memset` into a call of `memset`.
            .flag_if_supported("-fno-tree-loop-distribute-patterns")
            .compile("cminus_bare");
    }
    Ok(())
}

/// `CFLAGS` is meant for `cminus` itself, and would outrank the flags here. In the runtime, a stack protector, a
/// sanitiser or link-time optimisation needs support that users' programs are not linked with. Flags that do not
/// change the code, such as those that say where headers are, still count.
#[allow(unsafe_code)]
fn ignore_packagers_flags() {
    for (name, value) in env::vars_os() {
        if !name.to_string_lossy().split('_').any(|part| part == "CFLAGS") {
            continue;
        }
        let value = value.to_string_lossy();
        let kept: Vec<_> = value.split_whitespace().filter(|flag| !changes_code(flag)).collect();
        // SAFETY: this script has started no other thread.
        unsafe { env::set_var(name, kept.join(" ")) };
    }
}

fn changes_code(flag: &str) -> bool {
    let starts = ["-f", "-O", "-g", "-p", "-m", "-W", "-D_FORTIFY", "-specs=", "--coverage", "-std="];
    starts.iter().any(|start| flag.starts_with(start))
}

/// Sorted, so that every build is the same.
fn c_files(folder: &str) -> io::Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "c"));
    files.sort();
    Ok(files)
}

/// The runtime goes into users' programs and not into `cminus`, so it ignores the profile being built.
fn runtime(files: &[PathBuf]) -> cc::Build {
    let mut build = cc::Build::new();
    build
        .files(files)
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
