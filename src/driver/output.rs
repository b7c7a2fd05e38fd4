//! Writing an artefact so that a failure leaves no partial file and keeps any older one.

use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::Error;
use crate::os::Uninterrupted;

/// These name a stream that is open already, even when that stream is an ordinary file.
const OPEN_STREAMS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub fn write_output(path: &Path, bytes: &[u8], executable: bool) -> Result<(), Error> {
    let is_stream = fs::metadata(path).is_ok_and(|existing| !existing.is_file())
        || OPEN_STREAMS.iter().any(|stream| path.starts_with(stream));
    let written = if is_stream {
        OpenOptions::new().append(true).open(path).and_then(|mut stream| stream.write_all(bytes))
    } else {
        // A symbolic link stays, and its target is replaced.
        end_of_links(path).and_then(|target| replace(&target, bytes, executable))
    };
    written.map_err(|error| Error::Write(path.into(), error))
}

/// Unlike `canonicalize`, this also follows a link to a file that is not there yet.
fn end_of_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

fn replace(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    let _guard = Uninterrupted::begin();
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let permissions = Permissions::from_mode(if executable { 0o777 } else { 0o666 });
    let mut file =
        tempfile::Builder::new().prefix(".cminus-").permissions(permissions).tempfile_in(folder)?;
    file.as_file_mut().write_all(bytes)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
