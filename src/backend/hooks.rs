//! Listening to LLVM: its remarks, its trace of passes and its fatal errors.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr;
use std::sync::{Once, OnceLock};

use inkwell::llvm_sys::prelude::LLVMDiagnosticInfoRef;
use inkwell::llvm_sys::{LLVMDiagnosticSeverity, core};
use inkwell::module::Module;
use inkwell::support::error_handling::install_fatal_error_handler;

pub(super) use super::switches::set_switches;
use super::switches::with_switches;

static FATAL_REPORTER: OnceLock<fn(&str) -> !> = OnceLock::new();
/// Set with the first focus.
static TRACES_LOOP_PASSES: OnceLock<bool> = OnceLock::new();

/// Has `report` called with LLVM's words where LLVM would otherwise abort.
pub fn on_fatal_error(report: fn(&str) -> !) {
    FATAL_REPORTER.get_or_init(|| report);
    // SAFETY: the handler has the signature that LLVM expects, and does not unwind.
    unsafe { install_fatal_error_handler(pass_on_fatal_error) };
}

extern "C" fn pass_on_fatal_error(reason: *const c_char) {
    // SAFETY: LLVM passes a terminated string that outlives this call.
    let reason = unsafe { CStr::from_ptr(reason) }.to_string_lossy();
    if let Some(report) = FATAL_REPORTER.get() {
        report(reason.trim_end());
    }
}

/// Holds for every x86 machine that is made afterwards.
pub(super) fn use_intel_syntax() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| set_switches(&[c"-x86-asm-syntax=intel"]));
}

/// What to trace. LLVM prints a function twice for each pass and each of its loops, which can take minutes.
pub enum Focus {
    Everything,
    /// Only the functions with these names.
    Functions(Vec<String>),
    /// Only the passes with these names, none of them a loop pass.
    Passes(Vec<&'static str>),
}

/// The first focus holds for good. LLVM reads its filters once, when it first traces or makes machine code, so this
/// must come before either.
pub fn focus_on(focus: &Focus) {
    // A loop pass would print only its loop. Older versions can widen that only to the whole module.
    let scope = if cfg!(feature = "llvm19") { "-print-module-scope" } else { "-print-loop-func-scope" };
    let narrowing = match focus {
        Focus::Everything => vec![scope.to_owned()],
        Focus::Functions(names) => vec![scope.to_owned(), format!("-filter-print-funcs={}", names.join(","))],
        Focus::Passes(names) => vec![format!("-filter-passes={}", names.join(","))],
    };
    let narrowing: Vec<_> = narrowing.into_iter().filter_map(|switch| CString::new(switch).ok()).collect();
    TRACES_LOOP_PASSES.get_or_init(|| {
        set_switches(&Vec::from_iter(narrowing.iter().map(CString::as_c_str)));
        !matches!(focus, Focus::Passes(_))
    });
}

/// During `work`, LLVM prints to standard error what each pass changed, as it was before and after.
pub fn trace_passes<T>(work: impl FnOnce() -> T) -> T {
    // Unless it is quiet, LLVM writes a line for every other pass too. That is the only sign of one that deletes a loop.
    let changes =
        if TRACES_LOOP_PASSES.get() == Some(&false) { c"-print-changed=quiet" } else { c"-print-changed" };
    with_switches(&[changes, c"-print-before-changed"], work)
}

/// What LLVM said while it worked on a module.
#[derive(Default)]
pub struct Heard {
    /// Each as `FILE:LINE:COLUMN: text`.
    pub remarks: Vec<String>,
    pub error: Option<String>,
}

/// Within `work`, several threads may [`listen`] at once.
pub fn with_remarks<T>(work: impl FnOnce() -> T) -> T {
    // Any pattern makes every pass send its remarks to a handler. This one matches no pass's name, so none
    // is printed when there is no handler.
    with_switches(&[c"-pass-remarks=^$"], work)
}

/// Runs `work`, and gives what LLVM said meanwhile about `module`.
pub fn listen<T>(module: &Module<'_>, work: impl FnOnce() -> T) -> (T, Heard) {
    let mut heard = Heard::default();
    let listening = Listening(module);
    // SAFETY: `listening` removes the handler before `heard` is used or dropped, even in a panic.
    unsafe {
        core::LLVMContextSetDiagnosticHandler(module.get_context().raw(), Some(hear), (&raw mut heard).cast())
    };
    let value = with_remarks(work);
    drop(listening);
    (value, heard)
}

struct Listening<'a, 'ctx>(&'a Module<'ctx>);

impl Drop for Listening<'_, '_> {
    fn drop(&mut self) {
        // SAFETY: the module keeps its context alive.
        unsafe { core::LLVMContextSetDiagnosticHandler(self.0.get_context().raw(), None, ptr::null_mut()) };
    }
}

extern "C" fn hear(diagnostic: LLVMDiagnosticInfoRef, heard: *mut c_void) {
    // SAFETY: `heard` is the pointer that `listen` registered, the diagnostic is valid during this call, and
    // its description is ours to free.
    let (heard, severity, text) = unsafe {
        let description = core::LLVMGetDiagInfoDescription(diagnostic);
        let text = CStr::from_ptr(description).to_string_lossy().into_owned();
        core::LLVMDisposeMessage(description);
        (&mut *heard.cast::<Heard>(), core::LLVMGetDiagInfoSeverity(diagnostic), text)
    };
    match severity {
        LLVMDiagnosticSeverity::LLVMDSRemark => heard.remarks.push(text),
        LLVMDiagnosticSeverity::LLVMDSError => heard.error = Some(text),
        _ => {}
    }
}
