//! Writing an artefact so that a failure leaves no partial file and keeps any older one.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::Error;

pub fn write_output(path: &Path, bytes: &[u8], executable: bool) -> Result<(), Error> {
    replace(path, bytes, executable).map_err(|error| Error::Write(path.into(), error))
}

fn replace(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    // A device or a pipe is written to, never replaced.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fs::OpenOptions::new().write(true).open(path)?.write_all(bytes);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let permissions = Permissions::from_mode(if executable { 0o777 } else { 0o666 });
    let mut file = tempfile::Builder::new().prefix(".cminus-").permissions(permissions).tempfile_in(folder)?;
    file.as_file_mut().write_all(bytes)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
