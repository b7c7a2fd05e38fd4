//! A temporary folder and a child process that go away however the compiler ends.
#![allow(unsafe_code)]

use std::fs::{OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use tempfile::TempDir;

use super::interrupt::{self, Ending, Uninterrupted};

/// A private folder. It puts off interruptions, so keep it only while its files are in use.
pub struct Scratch {
    // Fields drop in this order.
    folder: TempDir,
    _guard: Uninterrupted,
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let _guard = Uninterrupted::begin();
        let parent = Some(std::env::temp_dir()).filter(|parent| parent != Path::new(""));
        let parent = path::absolute(parent.unwrap_or_else(|| "/tmp".into()))?;
        let mut builder = tempfile::Builder::new();
        builder.prefix("cminus-").permissions(Permissions::from_mode(0o700));
        let folder = builder.tempdir_in(&parent).map_err(|error| {
            io::Error::other(format!(
                "cannot make a folder in {}: {}",
                parent.display(),
                super::reason(&error)
            ))
        })?;
        Ok(Self { folder, _guard })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn write_executable(&self, name: &str, bytes: &[u8]) -> io::Result<PathBuf> {
        let path = self.path().join(name);
        OpenOptions::new().write(true).create_new(true).mode(0o700).open(&path)?.write_all(bytes)?;
        Ok(path)
    }
}

/// A child that is ended when this is dropped, or the compiler interrupted. There is one at a time.
pub struct Supervised {
    child: Child,
    _guard: Uninterrupted,
}

impl Supervised {
    /// Starts a tool in a process group of its own, so that its children are killed with it.
    pub fn tool(command: &mut Command) -> io::Result<Self> {
        Self::spawn(command.process_group(0), Ending::Kill)
    }

    /// Starts a user's program, which stays in our process group so that it may read the terminal.
    pub fn program(command: &mut Command) -> io::Result<Self> {
        // No handler sees SIGKILL, which is how graders often end an endless program.
        #[cfg(target_os = "linux")]
        // SAFETY: the closure makes one system call, which is allowed between fork and exec.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
        Self::spawn(command, Ending::PassOn)
    }

    /// A child that is to be killed leads a process group.
    fn spawn(command: &mut Command, ending: Ending) -> io::Result<Self> {
        let _guard = Uninterrupted::begin();
        let child = command.spawn()?;
        let id = child.id().cast_signed();
        interrupt::set_child(if ending == Ending::Kill { -id } else { id }, ending);
        Ok(Self { child, _guard })
    }

    /// Has the system end the child after this much work, in case the compiler is no longer there to.
    pub fn limit_cpu_time(&self, limit: Duration) {
        #[cfg(target_os = "linux")]
        {
            let seconds = limit.as_secs().saturating_add(2) as libc::rlim_t;
            let limits = libc::rlimit { rlim_cur: seconds, rlim_max: seconds };
            // SAFETY: the new limits are a live local, and a null pointer asks for no old ones.
            unsafe {
                libc::prlimit(self.child.id().cast_signed(), libc::RLIMIT_CPU, &limits, std::ptr::null_mut())
            };
        }
    }

    /// The status, if the child has ended. Fails if the compiler was interrupted.
    pub fn poll(&mut self) -> io::Result<Option<ExitStatus>> {
        let status = self.child.try_wait()?;
        if interrupt::is_pending() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(status)
    }

    /// Fails if the compiler was interrupted meanwhile.
    pub fn wait(mut self) -> io::Result<ExitStatus> {
        let status = self.child.wait()?;
        interrupt::forget_child();
        if interrupt::is_pending() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(status)
    }
}

/// The status as a shell gives it: 128 more than the signal, if one ended the process.
pub fn shell_status(status: ExitStatus) -> u8 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)) as u8
}

impl Drop for Supervised {
    fn drop(&mut self) {
        interrupt::kill_child();
        interrupt::forget_child();
        let _ = self.child.wait();
    }
}
