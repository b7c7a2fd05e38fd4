//! Compiles `runtime/` into the archives that `cminus` embeds and links programs with.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// These need the C library.
const HOSTED: [&str; 3] = ["runtime/os_libc.c", "runtime/builtins.c", "runtime/counters.c"];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=runtime");
    println!("cargo::rerun-if-env-changed=CMINUS_WERROR");
    println!("cargo::rustc-check-cfg=cfg(bare_runtime)");
    ignore_packagers_flags();

    embed_sources()?;
    let mut shared = files_in("runtime", &["c"])?;
    shared.retain(|file| HOSTED.iter().all(|hosted| file != Path::new(hosted)));
    runtime(&shared).files(HOSTED).pic(true).compile("cminus_libc");

    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("OS") == "linux" && target("ENV") == "gnu" {
        // Relocating LLVM at every start would take a sixth of the time of a small build.
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    if target("OS") == "linux" && target("ARCH") == "x86_64" {
        println!("cargo::rustc-cfg=bare_runtime");
        runtime(&shared)
            .files(files_in("runtime/bare", &["c"])?)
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

/// Writes a Rust list of each file's name and text, from which the runtime is compiled for other machines.
fn embed_sources() -> io::Result<()> {
    let mut list = String::new();
    for file in files_in("runtime", &["c", "h"])? {
        list += &format!("({:?}, {:?}),\n", file.file_name().unwrap_or_default(), fs::read_to_string(&file)?);
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(folder.join("runtime_sources.rs"), format!("&[{list}]"))
}

/// Sorted, so that every build is the same.
fn files_in(folder: &str, suffixes: &[&str]) -> io::Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| {
        file.extension().is_some_and(|extension| suffixes.iter().any(|suffix| extension == *suffix))
    });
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
