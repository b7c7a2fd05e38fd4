//! LLVM's switches, as the command line of `opt` would set them. They belong to the whole process.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_int};
use std::sync::{Mutex, MutexGuard, PoisonError};

use inkwell::llvm_sys::support;

unsafe extern "C" {
    /// `llvm::cl::ResetAllOptionOccurrences`. The C interface can turn a switch on, but many have no value for off.
    #[link_name = "_ZN4llvm2cl25ResetAllOptionOccurrencesEv"]
    fn reset_all_switches();
}

struct InForce {
    lasting: Vec<CString>,
    /// The innermost last.
    passing: Vec<CString>,
}

fn in_force() -> MutexGuard<'static, InForce> {
    static IN_FORCE: Mutex<InForce> = Mutex::new(InForce { lasting: Vec::new(), passing: Vec::new() });
    IN_FORCE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// These hold for good.
pub(super) fn set_switches(switches: &[&CStr]) {
    let mut in_force = in_force();
    in_force.lasting.extend(switches.iter().map(|&switch| switch.to_owned()));
    parse(switches.iter().copied());
}

/// These hold only during `work`. Unless they hold already, no other thread may be using LLVM when it starts or ends.
pub(super) fn with_switches<T>(switches: &[&CStr], work: impl FnOnce() -> T) -> T {
    if switches.iter().all(|&switch| in_force().passing.iter().any(|held| **held == *switch)) {
        return work();
    }
    let outer = in_force().passing.len();
    in_force().passing.extend(switches.iter().map(|&switch| switch.to_owned()));
    parse(switches.iter().copied());
    let value = work();
    let mut in_force = in_force();
    in_force.passing.truncate(outer);
    // SAFETY: it takes nothing and gives nothing, and LLVM is not at work.
    unsafe { reset_all_switches() };
    parse(in_force.lasting.iter().chain(&in_force.passing).map(CString::as_c_str));
    value
}

fn parse<'a>(switches: impl Iterator<Item = &'a CStr>) {
    let arguments: Vec<_> = [c"cminus"].into_iter().chain(switches).map(CStr::as_ptr).collect();
    // SAFETY: the count is that of the pointers, and each points to a terminated string.
    unsafe {
        support::LLVMParseCommandLineOptions(arguments.len() as c_int, arguments.as_ptr(), c"".as_ptr())
    };
}
