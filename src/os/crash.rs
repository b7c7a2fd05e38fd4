//! Standard error, for code that we do not control: catching what LLVM prints, and speaking after a crash.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::io::{self, PipeReader};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::sync::OnceLock;
use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::SeqCst;
use std::{panic, thread};

use super::interrupt;

/// The name of a crash that may be a stack overflow.
pub const BAD_ACCESS: &str = "invalid memory access";

/// The user's standard error, also during a capture.
static REAL_STDERR: AtomicI32 = AtomicI32::new(libc::STDERR_FILENO);
static REPORTER: OnceLock<fn(&str) -> !> = OnceLock::new();

/// Has `report` called with the name of a crash. It runs in a signal handler, so it must not allocate.
pub fn on_crash(report: fn(&str) -> !) {
    REPORTER.get_or_init(|| report);
    for signal in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGTRAP, libc::SIGABRT] {
        interrupt::handle(signal, on_fatal_signal);
    }
}

extern "C" fn on_fatal_signal(signal: c_int) {
    // Rust and LLVM both abort when an allocation fails, which leaves its reason behind.
    if signal == libc::SIGABRT && io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        last_words(&["cminus: error: out of memory\n"], 1);
    }
    if let Some(report) = REPORTER.get() {
        report(match signal {
            libc::SIGSEGV | libc::SIGBUS => BAD_ACCESS,
            libc::SIGABRT => "aborted",
            _ => "illegal instruction",
        });
    }
}

/// Writes to standard error and exits at once. It may be called from a signal handler.
pub fn last_words(parts: &[&str], status: u8) -> ! {
    interrupt::kill_child();
    for part in parts {
        // SAFETY: the pointer and the length are those of one live string.
        unsafe { libc::write(REAL_STDERR.load(SeqCst), part.as_ptr().cast(), part.len()) };
    }
    // SAFETY: `_exit` runs no destructors, which a crash may have left with broken state.
    unsafe { libc::_exit(status.into()) }
}

/// Runs `work`, while another thread gives `read` what the whole process writes to standard error.
pub fn capture_stderr<T, R: Send>(
    work: impl FnOnce() -> T,
    read: impl FnOnce(PipeReader) -> io::Result<R> + Send,
) -> io::Result<(T, R)> {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    let (output, input) = io::pipe()?;
    thread::scope(|scope| {
        let reader = thread::Builder::new().spawn_scoped(scope, || read(output))?;
        let restore = Restore(io::stderr().as_fd().try_clone_to_owned()?);
        REAL_STDERR.store(restore.0.as_raw_fd(), SeqCst);
        point_stderr_at(&input)?;
        let value = work();
        // The reader sees the end once both ways into the pipe are closed.
        drop((restore, input));
        Ok((value, reader.join().unwrap_or_else(|panic| panic::resume_unwind(panic))?))
    })
}

struct Restore(OwnedFd);

impl Drop for Restore {
    fn drop(&mut self) {
        let _ = point_stderr_at(&self.0);
        REAL_STDERR.store(libc::STDERR_FILENO, SeqCst);
    }
}

fn point_stderr_at(target: &impl AsFd) -> io::Result<()> {
    // SAFETY: both descriptors are open, and standard error stays open throughout.
    let result = unsafe { libc::dup2(target.as_fd().as_raw_fd(), libc::STDERR_FILENO) };
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
