//! An object file and the embedded runtime, to an executable.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{self, Path};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::{env, io};

use super::cross::{Cross, MissingTool};
use super::{Code, cross_runtime};
use crate::diagnostic::printable;
use crate::os::{Scratch, Supervised, reason};

pub(super) const LIBC_RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libcminus_libc.a"));
#[cfg(bare_runtime)]
const BARE_RUNTIME: Option<&[u8]> = Some(include_bytes!(concat!(env!("OUT_DIR"), "/libcminus_bare.a")));
#[cfg(not(bare_runtime))]
const BARE_RUNTIME: Option<&[u8]> = None;

// The linker runs inside a private folder and sees only these names, never one that a user chose.
const OBJECT: &str = "program.o";
const ASSEMBLY: &str = "program.s";
const RUNTIME: &str = "runtime.a";
const EXECUTABLE: &str = "program";
const MESSAGES: &str = "messages";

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
    #[error("cannot start the linker `{name}`: {why}", name = .0, why = reason(.1))]
    Start(String, io::Error),
    #[error("the linker `{0}` failed: {1}")]
    Failed(String, String),
    #[error("cannot write temporary files for the linker: {}", reason(.0))]
    Scratch(#[from] io::Error),
    #[error(transparent)]
    Tool(#[from] MissingTool),
}

/// Gives the bytes of an executable for this machine.
pub fn link(object: &[u8], linker: Linker) -> Result<Vec<u8>, LinkError> {
    let with_libc = || link_with_libc(object, Code::Object, None);
    let (Linker::Auto, Some(runtime)) = (linker, BARE_RUNTIME) else { return with_libc() };
    let flags = ["-static", "--gc-sections", "-z", "noexecstack", "-u", "_start"];
    match run_linker(Command::new("ld"), &flags, runtime, object, Code::Object) {
        Err(LinkError::Missing(_)) => with_libc(),
        // The bare runtime has each routine that LLVM is known to introduce calls to. Any other is the C library's.
        Err(failure @ LinkError::Failed(..)) => with_libc().map_err(|_| failure),
        result => result,
    }
}

/// An executable for another machine is static, so that it runs wherever there is an emulator.
pub fn link_with_libc(program: &[u8], code: Code, machine: Option<Cross>) -> Result<Vec<u8>, LinkError> {
    if let Some(machine) = machine {
        let flags = ["-static", "-no-pie", "-pthread", "-lm"];
        return run_linker(machine.tool("gcc")?, &flags, &cross_runtime::archive(machine)?, program, code);
    }
    let flags: &[&str] = if cfg!(target_os = "linux") { &["-no-pie", "-pthread", "-lm"] } else { &[] };
    run_linker(c_compiler(), flags, LIBC_RUNTIME, program, code)
}

/// As in a makefile, `$CC` may hold arguments too: `ccache gcc`.
fn c_compiler() -> Command {
    let setting = env::var_os("CC").unwrap_or_default();
    command_of(match setting.to_str() {
        Some(text) if !Path::new(text).is_file() => text.split_whitespace().map(Into::into).collect(),
        _ => vec![setting],
    })
}

pub(super) fn command_of(words: Vec<OsString>) -> Command {
    let Some((program, arguments)) = words.split_first() else { return Command::new("cc") };
    // A relative path would be looked for in the linker's own folder.
    let is_path = program.as_encoded_bytes().contains(&b'/');
    let absolute = is_path.then(|| path::absolute(program).ok()).flatten();
    let mut command = Command::new(absolute.unwrap_or_else(|| program.into()));
    command.args(arguments);
    command
}

pub(super) fn run_linker(
    mut command: Command,
    flags: &[&str],
    runtime: &[u8],
    program: &[u8],
    code: Code,
) -> Result<Vec<u8>, LinkError> {
    let scratch = Scratch::new()?;
    let (folder, file) = (scratch.path(), if code == Code::Object { OBJECT } else { ASSEMBLY });
    fs::write(folder.join(file), program)?;
    fs::write(folder.join(RUNTIME), runtime)?;
    run_tool(command.args(["-o", EXECUTABLE, file, RUNTIME]).args(flags), folder)?;
    fs::read(folder.join(EXECUTABLE))
        .map_err(|_| LinkError::Failed(name_of(&command), "it wrote no executable".into()))
}

fn name_of(command: &Command) -> String {
    printable(&command.get_program().to_string_lossy())
}

pub(super) fn run_tool(command: &mut Command, folder: &Path) -> Result<(), LinkError> {
    // Only one child can be supervised at a time.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let name = name_of(command);
    // Its own temporary files go with the folder, even if it is killed.
    command.current_dir(folder).env("TMPDIR", folder);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(folder.join(MESSAGES))?);
    let status =
        Supervised::tool(command).and_then(Supervised::wait).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => LinkError::Missing(name.clone()),
            _ => LinkError::Start(name.clone(), error),
        })?;
    if status.success() {
        return Ok(());
    }
    let said = fs::read(folder.join(MESSAGES))?;
    let said = String::from_utf8_lossy(&said);
    // Hand-written assembly seldom says whether its stack is executable, and that is never why a link fails.
    let reasons = said.lines().filter(|line| !line.contains("GNU-stack") && !line.contains("NOTE: "));
    let said = reasons.take(3).map(printable).collect::<Vec<_>>().join("; ");
    Err(LinkError::Failed(name, if said.is_empty() { status.to_string() } else { said }))
}
