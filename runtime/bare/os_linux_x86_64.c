/* The system, through Linux's x86-64 system calls alone. */
#include "linux.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>

static long transfer(long number, int file, const void *bytes, size_t length, short event) {
    for (;;) {
        long count = call(number, file, (long)bytes, (long)length);
        if (count == -EAGAIN) call(SYS_poll, (long)&(struct pollfd){.fd = file, .events = event}, 1, -1);
        else if (count != -EINTR) return count;
    }
}

long cm_os_read(int file, void *into, size_t length) { return transfer(SYS_read, file, into, length, POLLIN); }

long cm_os_write(int file, const void *from, size_t length) {
    return transfer(SYS_write, file, from, length, POLLOUT);
}

int cm_os_open(const char *path) { return (int)call(SYS_openat, AT_FDCWD, (long)path, O_RDONLY); }
void cm_os_close(int file) { call(SYS_close, file, 0, 0); }

bool cm_os_is_terminal(int file) {
    char settings[64];
    return call(SYS_ioctl, file, TCGETS, (long)settings) == 0;
}

uint64_t cm_os_microseconds(void) {
    struct timespec now = {0};
    call(SYS_clock_gettime, CLOCK_MONOTONIC, (long)&now, 0);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

void cm_os_exit(int status) {
    for (;;) call(SYS_exit_group, status, 0, 0);
}

void *cm_os_map_stack(size_t bytes) {
    long guard = map(0, GUARD_BYTES + bytes + SIGNAL_STACK_BYTES, 0);
    return guard < 0 || call(SYS_mprotect, guard, GUARD_BYTES, PROT_NONE) ? NULL : (void *)guard;
}

/* Gives the top of the program's stack. */
__attribute__((used)) static uintptr_t prepare(void) {
    Stack stack = cm_reserve_stack();
    uintptr_t top = (uintptr_t)stack.lowest + stack.bytes;
    /* A stack is used without gaps, so huge pages waste nothing there. */
    call(SYS_madvise, (long)stack.lowest, (long)(stack.bytes - HUGE_PAGE_THRESHOLD), MADV_HUGEPAGE);
    cm_catch_signals(top);
    cm_use_huge_pages_for_globals();
    return top;
}

__asm__(".text\n"
        ".globl _start\n"
        ".type _start, @function\n"
        "_start:\n"
        "    .cfi_startproc\n"
        "    .cfi_undefined rip\n" /* a debugger's backtrace ends here */
        "    xor %ebp, %ebp\n"
        "    call prepare\n"
        "    mov %rax, %rsp\n"
        "    call cminus.start\n"
        "    mov %eax, %edi\n"
        "    call cminus.exit\n"
        "    .cfi_endproc\n");
