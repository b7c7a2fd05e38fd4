//! A file without a name, in which a child process keeps its counters.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::os::unix::fs::FileExt;

/// Above the standard streams, even when one of them is closed.
const LOWEST_DESCRIPTOR: RawFd = 3;

pub struct Tally(File);

impl Tally {
    pub fn new() -> io::Result<Self> {
        let private = tempfile::tempfile()?;
        // SAFETY: the descriptor is open. Unlike it, its duplicate is inherited by children.
        let inherited = unsafe { libc::fcntl(private.as_raw_fd(), libc::F_DUPFD, LOWEST_DESCRIPTOR) };
        if inherited < 0 {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: the duplicate is new, so nothing else owns it.
        Ok(Self(unsafe { File::from_raw_fd(inherited) }))
    }

    /// The number under which every child has it open.
    pub fn descriptor(&self) -> RawFd {
        self.0.as_raw_fd()
    }

    /// The zeros are really written, so that a full disk is an error here and not a signal in the child.
    pub fn clear(&self, counters: usize) -> io::Result<()> {
        self.0.write_all_at(&vec![0; counters * size_of::<u64>()], 0)
    }

    pub fn read(&self, counters: usize) -> io::Result<Vec<u64>> {
        let mut bytes = vec![0; counters * size_of::<u64>()];
        self.0.read_exact_at(&mut bytes, 0)?;
        Ok(bytes.as_chunks().0.iter().map(|&counter| u64::from_ne_bytes(counter)).collect())
    }
}
