//! An object file and the embedded runtime, to an executable.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};

const LIBC_RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libcminus_libc.a"));
#[cfg(bare_runtime)]
const BARE_RUNTIME: Option<&[u8]> = Some(include_bytes!(concat!(env!("OUT_DIR"), "/libcminus_bare.a")));
#[cfg(not(bare_runtime))]
const BARE_RUNTIME: Option<&[u8]> = None;

// The linker runs inside a private folder and sees only these names, never one that a user chose.
const OBJECT: &str = "program.o";
const RUNTIME: &str = "runtime.a";
const EXECUTABLE: &str = "program";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Linker {
    /// `ld` without a C library where that works, since it is several times faster; otherwise as `Cc`.
    #[default]
    Auto,
    /// `$CC`, or else `cc`, with the C library.
    Cc,
}

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("cannot find the linker `{0}`; install a C toolchain (on Debian or Ubuntu, the package gcc)")]
    Missing(String),
    #[error("cannot start the linker `{0}`: {1}")]
    Start(String, io::Error),
    #[error("the linker `{0}` failed: {1}")]
    Failed(String, String),
    #[error("cannot use a temporary folder in {folder}: {0}", folder = env::temp_dir().display())]
    Scratch(#[from] io::Error),
}

/// Gives the executable's bytes.
pub fn link(object: &[u8], linker: Linker) -> Result<Vec<u8>, LinkError> {
    let folder = tempfile::Builder::new().prefix("cminus-").tempdir()?;
    fs::write(folder.path().join(OBJECT), object)?;
    if let (Linker::Auto, Some(runtime)) = (linker, BARE_RUNTIME) {
        let flags = ["-static", "--gc-sections", "-z", "noexecstack", "-u", "_start"];
        match run_linker("ld".into(), &flags, runtime, folder.path()) {
            Err(LinkError::Missing(_)) => {}
            result => return result,
        }
    }
    let compiler = env::var_os("CC").filter(|name| !name.is_empty()).unwrap_or_else(|| "cc".into());
    let flags: &[&str] = if cfg!(target_os = "linux") { &["-no-pie", "-pthread", "-lm"] } else { &[] };
    run_linker(compiler, flags, LIBC_RUNTIME, folder.path())
}

fn run_linker(program: OsString, flags: &[&str], runtime: &[u8], folder: &Path) -> Result<Vec<u8>, LinkError> {
    fs::write(folder.join(RUNTIME), runtime)?;
    let name = program.to_string_lossy().into_owned();
    let mut command = Command::new(program);
    command.args(["-o", EXECUTABLE, OBJECT, RUNTIME]).args(flags).current_dir(folder).stdin(Stdio::null());
    let output = command.output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => LinkError::Missing(name.clone()),
        _ => LinkError::Start(name.clone(), error),
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr).lines().take(3).collect::<Vec<_>>().join("; ");
        return Err(LinkError::Failed(name, if said.is_empty() { output.status.to_string() } else { said }));
    }
    fs::read(folder.join(EXECUTABLE)).map_err(|_| LinkError::Failed(name, "it wrote no executable".into()))
}
