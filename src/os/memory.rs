//! The C library's allocator, which both Rust and LLVM use, and the limits on it.
#![allow(unsafe_code)]

/// glibc gives each thread a heap of its own, and grows that a page at a time with a system call for each, unless
/// its padding covers the whole heap. Threads that share one heap wait for each other, but need less address space.
pub fn grow_heap_in_large_steps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` only sets the allocator's parameters, and no other thread is running yet.
    unsafe {
        if memory_limit().is_some() {
            libc::mallopt(libc::M_ARENA_MAX, 1);
            libc::mallopt(libc::M_TOP_PAD, 8 << 20);
        } else {
            libc::mallopt(libc::M_TOP_PAD, 64 << 20);
        }
    }
}

/// The tighter of `ulimit -v` and `ulimit -d`, in bytes. Both count a thread's stack.
pub fn memory_limit() -> Option<usize> {
    let limit = |resource| {
        let mut limits = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the pointer is to a live local.
        unsafe { libc::getrlimit(resource, &mut limits) };
        limits.rlim_cur
    };
    let tighter = limit(libc::RLIMIT_AS).min(limit(libc::RLIMIT_DATA));
    usize::try_from(tighter).ok().filter(|_| tighter != libc::RLIM_INFINITY)
}
