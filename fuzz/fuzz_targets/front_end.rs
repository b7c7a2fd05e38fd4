//! Any bytes give either diagnostics or valid IR.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| cminus::exercise(bytes));
