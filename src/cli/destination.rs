//! Where an artefact goes: never over one of the user's own files.

use std::fs::File;
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::args::{BuildArgs, Kind};
use super::report::{self, Failure};
use crate::driver::{self, shown};

pub enum Destination {
    Stdout,
    Named(PathBuf),
    /// Made from the source's name.
    Default(PathBuf),
}

pub fn of_build(args: &BuildArgs) -> Result<Destination, Failure> {
    let source = &args.job.file;
    let suffix = match args.kind() {
        Kind::Exe if source == Path::new("-") => Some(".out"),
        Kind::Exe => Some(""),
        Kind::Obj => Some(".o"),
        Kind::Asm => Some(".s"),
        Kind::LlvmIr => Some(".ll"),
        Kind::LlvmBc => Some(".bc"),
        Kind::Tokens | Kind::ParseTree | Kind::Ast | Kind::Symbols | Kind::Cfg => None,
    };
    let destination = match (&args.output, suffix) {
        (Some(path), _) => Destination::named(path),
        (None, Some(suffix)) => Destination::Default(default_name(source, suffix)),
        (None, None) => Destination::Stdout,
    };
    destination.spare(source, "source")?;
    Ok(destination)
}

pub fn default_name(source: &Path, suffix: &str) -> PathBuf {
    let mut name = source.file_stem().filter(|_| source != Path::new("-")).unwrap_or("a".as_ref()).to_owned();
    name.push(suffix);
    name.into()
}

impl Destination {
    pub fn named(path: &Path) -> Self {
        if path == Path::new("-") { Self::Stdout } else { Self::Named(path.into()) }
    }

    /// Fails if writing here would replace `file`, under whatever name.
    pub fn spare(&self, file: &Path, role: &str) -> Result<(), Failure> {
        let file = if file == Path::new("-") { Path::new("/dev/stdin") } else { file };
        match self {
            Self::Named(path) | Self::Default(path) if is_same_file(path, file) => {
                let advice = if matches!(self, Self::Default(_)) { "; name another with -o" } else { "" };
                Err(Failure::Message(format!("the output {} is the {role} file{advice}", shown(path))))
            }
            _ => Ok(()),
        }
    }

    pub fn write(&self, bytes: &[u8], executable: bool) -> Result<(), Failure> {
        match self {
            Self::Stdout => report::print(bytes),
            // The stem of `sort.cm.txt` may well be the name of another source file.
            Self::Default(path) if executable && is_of_another_format(path, bytes) => Err(Failure::Message(
                format!("{} exists and is no executable; name the output with -o", shown(path)),
            )),
            Self::Named(path) | Self::Default(path) => Ok(driver::write_output(path, bytes, executable)?),
        }
    }
}

pub fn is_same_file(first: &Path, second: &Path) -> bool {
    let identity =
        |path: &Path| path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()));
    identity(first).is_some_and(|first| Some(first) == identity(second))
}

fn is_of_another_format(path: &Path, bytes: &[u8]) -> bool {
    let mut magic = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && !bytes.starts_with(&magic)
}
