//! The thread that the compiler's phases run on.

use std::sync::Mutex;
use std::thread;

use super::Error;
use crate::os;

/// Tree walks recurse as deep as a program may nest, which is far more than a main thread's stack allows.
const WANTED_BYTES: usize = 512 << 20;
const LEAST_BYTES: usize = 2 << 20;
/// Under a limit on memory, most must stay for the compiler's code and heap.
const SHARES_OF_LIMIT: usize = 8;

/// Whether a limit on memory, as graders set, leaves less stack than the deepest programs need.
pub fn stack_is_cramped() -> bool {
    allowed_bytes() < WANTED_BYTES
}

fn allowed_bytes() -> usize {
    os::memory_limit()
        .map_or(WANTED_BYTES, |limit| (limit / SHARES_OF_LIMIT).clamp(LEAST_BYTES, WANTED_BYTES))
}

/// Every use of the compiler's phases belongs inside `work`. Gives `None` if it panicked.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<Option<T>, Error> {
    // A thread that fails to start must leave the work for the next.
    let work = Mutex::new(Some(work));
    let take_and_do = || work.lock().ok().and_then(|mut work| work.take()).map(|work| work());
    thread::scope(|scope| {
        let mut bytes = allowed_bytes();
        loop {
            match thread::Builder::new().stack_size(bytes).spawn_scoped(scope, take_and_do) {
                Ok(thread) => return Ok(thread.join().ok().flatten()),
                Err(error) if bytes <= LEAST_BYTES => return Err(Error::Stack(error)),
                Err(_) => bytes /= 2,
            }
        }
    })
}
