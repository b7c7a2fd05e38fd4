//! What is said when the compiler itself goes wrong: a panic, a fatal signal, or LLVM giving up.

use std::sync::OnceLock;

use super::report::Failure;
use crate::driver::{self, Options};
use crate::{backend, os};

pub const INTERNAL_ERROR_STATUS: u8 = 101;
pub const APOLOGY: &str = "This is a fault in cminus, not in your program. \
    Please report it, with the program, the command and the output of `cminus --version`.\n";

static PANIC: OnceLock<String> = OnceLock::new();
static SUSPECT: OnceLock<&str> = OnceLock::new();
static STACK_IS_CRAMPED: OnceLock<bool> = OnceLock::new();

pub fn watch() {
    STACK_IS_CRAMPED.get_or_init(driver::stack_is_cramped);
    // The message waits until unwinding has removed temporary files and ended any capture of standard error.
    std::panic::set_hook(Box::new(|panic| {
        PANIC.get_or_init(|| panic.to_string().replace('\n', " "));
    }));
    os::on_crash(give_up);
    backend::on_fatal_error(give_up);
}

pub fn last_panic() -> Failure {
    Failure::Internal(PANIC.get().cloned().unwrap_or_default())
}

/// LLVM trusts what it is given, and may crash on a user's own IR, pipeline or target. That is no fault of ours.
pub fn expect_trouble_from(input_is_ir: bool, options: &Options) {
    let suspect = if options.passes.is_some() {
        "this --passes pipeline"
    } else if input_is_ir {
        "this IR"
    } else if options.target.is_some() || options.cpu.as_ref().is_some_and(|cpu| cpu != "native") {
        "this -march or --target"
    } else {
        return;
    };
    SUSPECT.get_or_init(|| suspect);
}

/// Runs in a signal handler, so it must not allocate.
fn give_up(reason: &str) -> ! {
    if reason == os::BAD_ACCESS && STACK_IS_CRAMPED.get() == Some(&true) {
        let advice = "the memory limit may leave too little stack for this program; raise it and try again";
        os::last_words(&["cminus: error: ", reason, ": ", advice, "\n"], 1);
    }
    match (SUSPECT.get(), PANIC.get().map(String::as_str)) {
        (Some(suspect), None) => {
            os::last_words(&["cminus: error: LLVM cannot go on with ", suspect, ": ", reason, "\n"], 1)
        }
        (_, panic) => os::last_words(
            &["cminus: internal error: ", panic.unwrap_or(reason), "\n", APOLOGY],
            INTERNAL_ERROR_STATUS,
        ),
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// Hooks belong to the whole process, so the test runs itself in another one.
    #[test]
    fn a_panic_is_reported_as_the_compilers_fault() {
        if std::env::var_os("CMINUS_TEST_PANIC").is_some() {
            watch();
            assert!(matches!(driver::with_large_stack(|| panic!("planted")), Ok(None)));
            assert_eq!(last_panic().report(), INTERNAL_ERROR_STATUS.into());
            return;
        }
        let mut again = Command::new(std::env::current_exe().unwrap());
        let ran = again.arg("a_panic_is_reported").env("CMINUS_TEST_PANIC", "1").output().unwrap();
        let said = String::from_utf8_lossy(&ran.stderr);
        assert!(ran.status.success(), "{said}");
        assert!(said.starts_with("cminus: internal error: panicked at src/cli/crash.rs:"), "{said}");
        assert!(said.ends_with(&format!(" planted\n{APOLOGY}")), "{said}");
    }
}
