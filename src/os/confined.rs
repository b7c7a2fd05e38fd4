//! Runs a command that may do anything: loop, print without end, or leave processes behind.
#![allow(unsafe_code)]

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};
use std::{mem, ptr, thread};

use super::Supervised;

/// Of each of its two streams.
pub const MAX_OUTPUT_BYTES: u64 = 16 << 20;
const MAX_FILE_BYTES: libc::rlim_t = 1 << 30;
const POLL_INTERVAL: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Exited(ExitStatus),
    TimedOut,
    TooMuchOutput,
}

pub struct Transcript {
    pub end: End,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// When this returns, the command and all that it started have ended.
pub fn run_confined(command: &mut Command, input: &[u8], timeout: Duration) -> io::Result<Transcript> {
    // Files, unlike pipes, cannot fill up, nor be held open by a process that stays behind.
    let (mut stdin, stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input)?;
    stdin.rewind()?;
    command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    // SAFETY: the closure makes only system calls, which are allowed between fork and exec.
    unsafe { command.pre_exec(limit_self) };

    let _orphans = Orphans::adopt();
    let mut child = Supervised::tool(command)?;
    let start = Instant::now();
    let end = loop {
        let status = child.poll()?;
        if stdout.metadata()?.len().max(stderr.metadata()?.len()) > MAX_OUTPUT_BYTES {
            break End::TooMuchOutput;
        } else if let Some(status) = status {
            break End::Exited(status);
        } else if start.elapsed() > timeout {
            break End::TimedOut;
        }
        thread::sleep(POLL_INTERVAL);
    };
    drop(child);
    Ok(Transcript { end, stdout: contents(stdout)?, stderr: contents(stderr)? })
}

fn limit_self() -> io::Result<()> {
    for (resource, limit) in [(libc::RLIMIT_CORE, 0), (libc::RLIMIT_FSIZE, MAX_FILE_BYTES)] {
        // SAFETY: the limits are a live local. If a lower limit is in force, the call fails and that one stays.
        unsafe { libc::setrlimit(resource, &libc::rlimit { rlim_cur: limit, rlim_max: limit }) };
    }
    #[cfg(target_os = "linux")]
    // SAFETY: the call touches no memory.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL)
    };
    Ok(())
}

fn contents(mut file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Makes this process the parent of whatever leaves a command's process group, and ends those when dropped.
struct Orphans {
    /// A shell may have handed us children of its own, as in `cminus test > >(tee log)`.
    inherited: Vec<i32>,
}

impl Orphans {
    fn adopt() -> Self {
        #[cfg(target_os = "linux")]
        // SAFETY: the call touches no memory.
        unsafe {
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1)
        };
        Self { inherited: children() }
    }
}

impl Drop for Orphans {
    fn drop(&mut self) {
        // Each one that ends hands its own children to us.
        while let Some(orphan) = children().into_iter().find(|child| !self.inherited.contains(child)) {
            // SAFETY: neither call touches memory, and the process is a child of ours.
            unsafe {
                if libc::kill(orphan, libc::SIGKILL) != 0
                    || libc::waitpid(orphan, ptr::null_mut(), 0) != orphan
                {
                    self.inherited.push(orphan);
                }
            }
        }
    }
}

fn children() -> Vec<i32> {
    // SAFETY: all zeros is a valid `siginfo_t`, and the call only fills it in.
    let has_any = unsafe {
        libc::waitid(libc::P_ALL, 0, &mut mem::zeroed(), libc::WEXITED | libc::WNOHANG | libc::WNOWAIT) == 0
    };
    let processes = has_any.then(|| fs::read_dir("/proc").ok()).flatten().into_iter().flatten().flatten();
    let ids = processes.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    ids.filter(|&id| parent_of(id) == Some(std::process::id())).collect()
}

fn parent_of(process: i32) -> Option<u32> {
    let facts = fs::read(format!("/proc/{process}/stat")).ok()?;
    // The name, in parentheses, may hold anything. The state and the parent follow it.
    String::from_utf8_lossy(&facts).rsplit_once(')')?.1.split_whitespace().nth(1)?.parse().ok()
}
