//! The runtime for another machine. It is compiled from the embedded source when first needed, and then cached.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::cross::Cross;
use super::link::{LinkError, run_tool};
use crate::os::{Scratch, Uninterrupted};

/// The name and text of each file of `runtime/`, from `build.rs`.
const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime_sources.rs"));
/// Fused operations would round floats differently from one machine to the next.
const FLAGS: [&str; 4] = ["-std=gnu11", "-O1", "-ffp-contract=off", "-c"];
const ARCHIVE: &str = "runtime.a";

pub fn archive(machine: Cross) -> Result<Vec<u8>, LinkError> {
    let cached = cache_file(machine);
    if let Some(bytes) =
        cached.as_ref().and_then(|path| fs::read(path).ok()).filter(|bytes| bytes.starts_with(b"!<arch>"))
    {
        return Ok(bytes);
    }
    let bytes = compile(machine)?;
    // Without a cache, the next link is only slower.
    let _ = cached.map(|path| store(&path, &bytes));
    Ok(bytes)
}

fn compile(machine: Cross) -> Result<Vec<u8>, LinkError> {
    let folder = Scratch::new()?;
    for (name, text) in SOURCES {
        fs::write(folder.path().join(name), text)?;
    }
    let files = |suffix: &'static str| {
        SOURCES.iter().filter_map(move |(name, _)| Some(name.strip_suffix(".c")?.to_owned() + suffix))
    };
    run_tool(machine.tool("gcc")?.args(FLAGS).args(files(".c")), folder.path()).map_err(
        |error| match error {
            LinkError::Failed(_, said) if said.contains(".h: No such file") => {
                machine.missing_library().into()
            }
            other => other,
        },
    )?;
    run_tool(machine.tool("ar")?.args(["rcs", ARCHIVE]).args(files(".o")), folder.path())?;
    Ok(fs::read(folder.path().join(ARCHIVE))?)
}

fn cache_file(machine: Cross) -> Option<PathBuf> {
    let folder_in = |variable| env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    let caches = folder_in("XDG_CACHE_HOME").or_else(|| Some(folder_in("HOME")?.join(".cache")))?;
    let mut hasher = DefaultHasher::new();
    (SOURCES, FLAGS).hash(&mut hasher);
    Some(caches.join(format!("cminus/runtime-{}-{:016x}.a", machine.architecture, hasher.finish())))
}

/// Another `cminus` sees the file whole or not at all.
fn store(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let _guard = Uninterrupted::begin();
    let folder = path.parent().ok_or(io::ErrorKind::NotFound)?;
    fs::create_dir_all(folder)?;
    let file = tempfile::NamedTempFile::new_in(folder)?;
    fs::write(&file, bytes)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
