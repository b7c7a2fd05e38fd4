//! The C library's allocator, which both Rust and LLVM use.
#![allow(unsafe_code)]

/// glibc gives a second thread a heap of its own, and grows that a page at a time with a system call for each.
pub fn grow_heap_in_large_steps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` only sets the allocator's parameters, and no other thread is running yet.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_TOP_PAD, 8 << 20);
    }
}
