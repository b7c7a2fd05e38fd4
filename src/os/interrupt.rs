//! Puts off Ctrl-C and its kin for as long as there is something to clean up.
//!
//! The handler ends the running child and notes the signal. The code that waited for the child then fails
//! and unwinds as usual, and the signal takes effect when the last [`Uninterrupted`] is dropped.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};
use std::{mem, ptr};

static GUARDS: AtomicUsize = AtomicUsize::new(0);
static PENDING_SIGNAL: AtomicI32 = AtomicI32::new(0);
/// As `kill` takes it: a process, a process group if negative, or none if 0.
static CHILD: AtomicI32 = AtomicI32::new(0);
static CHILD_ENDS_ITSELF: AtomicBool = AtomicBool::new(false);

/// How an interruption ends a child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Kill,
    /// The child gets the same signal, and with it the time to write out what it has printed.
    PassOn,
}

/// While one lives, a signal that would end this process waits.
pub struct Uninterrupted(());

impl Uninterrupted {
    pub fn begin() -> Self {
        static INSTALL: Once = Once::new();
        INSTALL.call_once(|| {
            for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
                handle(signal, on_interrupt);
            }
        });
        GUARDS.fetch_add(1, SeqCst);
        Self(())
    }
}

impl Drop for Uninterrupted {
    fn drop(&mut self) {
        if GUARDS.fetch_sub(1, SeqCst) == 1 {
            die_if_signalled();
        }
    }
}

pub(super) fn is_pending() -> bool {
    PENDING_SIGNAL.load(SeqCst) != 0
}

/// Names the child that an interruption ends.
pub(super) fn set_child(target: i32, ending: Ending) {
    CHILD_ENDS_ITSELF.store(ending == Ending::PassOn, SeqCst);
    CHILD.store(target, SeqCst);
    if is_pending() {
        kill_child();
    }
}

pub(super) fn forget_child() {
    CHILD.store(0, SeqCst);
}

pub(super) fn kill_child() {
    signal_child(libc::SIGKILL);
}

fn signal_child(signal: c_int) {
    let target = CHILD.load(SeqCst);
    if target != 0 {
        // SAFETY: `kill` touches no memory, and the target is a child of ours.
        unsafe { libc::kill(target, signal) };
    }
}

extern "C" fn on_interrupt(signal: c_int) {
    PENDING_SIGNAL.store(signal, SeqCst);
    if CHILD_ENDS_ITSELF.load(SeqCst) {
        signal_child(signal);
        // A stopped child would never see it.
        signal_child(libc::SIGCONT);
    } else {
        kill_child();
    }
    if GUARDS.load(SeqCst) == 0 {
        die_if_signalled();
    }
}

/// Makes a write beyond `ulimit -f` an ordinary error, like a full disk. Unlike ignoring the signal, this is
/// not passed on to children.
pub fn survive_file_size_limit() {
    extern "C" fn do_nothing(_: c_int) {}
    handle(libc::SIGXFSZ, do_nothing);
}

/// Where a parent has left SIGCHLD ignored, the system throws away the status of each child, and waiting fails.
pub fn keep_childrens_statuses() {
    // SAFETY: the call touches no memory.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
}

/// Dying of the signal, and not just exiting, tells a shell to stop its loop or script too.
fn die_if_signalled() {
    let signal = PENDING_SIGNAL.load(SeqCst);
    if signal != 0 {
        // SAFETY: neither call touches memory, and both are allowed in a signal handler.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}

/// Installs a handler, unless our parent had the signal ignored, as `nohup` does.
pub(super) fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: all zeros is a valid `sigaction`, the pointers are to a live local, and our handlers use only
    // atomics and calls that are allowed in a handler.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        if action.sa_sigaction != libc::SIG_IGN {
            action.sa_sigaction = handler as usize;
            action.sa_flags = libc::SA_RESTART | libc::SA_ONSTACK;
            libc::sigaction(signal, &action, ptr::null_mut());
        }
    }
}
