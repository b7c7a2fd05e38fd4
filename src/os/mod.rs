//! Signals, child processes and temporary files, handled so that nothing outlives the compiler.

mod confined;
mod crash;
mod interrupt;
mod memory;
mod process;
mod tally;

pub use confined::{End, MAX_OUTPUT_BYTES, Transcript, run_confined};
pub use crash::{BAD_ACCESS, capture_stderr, last_words, on_crash};
pub use interrupt::{Uninterrupted, keep_childrens_statuses, survive_file_size_limit};
pub use memory::{grow_heap_in_large_steps, memory_limit};
pub use process::{Scratch, Supervised, shell_status};
pub use tally::Tally;

/// The system's words for an error, without its number.
pub fn reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    let text = text.split(" (os error").next().unwrap_or_default();
    // Some libraries append the path of their own temporary file.
    let mut text = text.split(" at path ").next().unwrap_or_default().to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    text
}
