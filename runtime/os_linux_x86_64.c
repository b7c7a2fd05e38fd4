/* The system, through Linux's x86-64 system calls alone. The C library's headers give only constants. */
#define _DEFAULT_SOURCE
#include "internal.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>

#define HUGE_PAGE ((uintptr_t)2 << 20)
/* Below this much global data, clearing a huge page costs more than it saves. */
#define HUGE_PAGE_THRESHOLD ((uintptr_t)512 << 10)
#define SA_RESTORER 0x04000000

static long call6(long number, long a, long b, long c, long d, long e, long f) {
    register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = f;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return number;
}

static long call(long number, long a, long b, long c) { return call6(number, a, b, c, 0, 0, 0); }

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

static uintptr_t guard;

static void on_bad_access(int signal, siginfo_t *info, void *context) {
    (void)context;
    if ((uintptr_t)info->si_addr - guard < GUARD_BYTES) cm_fault_stack_overflow();
    /* Any other bad access ends the program in the usual way; the handler has been reset. */
    call(SYS_kill, call(SYS_getpid, 0, 0, 0), signal, 0);
    cm_os_exit(128 + signal);
}

static void catch_stack_overflow(uintptr_t signal_stack) {
    /* The kernel's own layout. It demands a restorer, though this handler never returns. */
    struct {
        void (*handler)(int, siginfo_t *, void *);
        unsigned long flags;
        void (*restorer)(void);
        uint64_t mask;
    } action = {on_bad_access, SA_SIGINFO | SA_ONSTACK | SA_RESETHAND | SA_NODEFER | SA_RESTORER, NULL, 0};
    call(SYS_sigaltstack, (long)&(stack_t){.ss_sp = (void *)signal_stack, .ss_size = SIGNAL_STACK_BYTES}, 0, 0);
    call6(SYS_rt_sigaction, SIGSEGV, (long)&action, 0, sizeof action.mask, 0, 0);
}

static long map(uintptr_t address, size_t length, int flags) {
    return call6(SYS_mmap, (long)address, (long)length, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags, -1, 0);
}

static uintptr_t round_up(uintptr_t address, uintptr_t unit) { return (address + unit - 1) & -unit; }

/* Large arrays run with fewer page faults and TLB misses on huge pages. Nothing lies after the zeroed data,
 * so it is extended to a whole number of them. All of this is advice, and may fail. */
static void use_huge_pages_for_globals(void) {
    extern char __bss_start[], _end[];
    uintptr_t start = (uintptr_t)__bss_start & -(uintptr_t)4096, end = round_up((uintptr_t)_end, 4096);
    if (end - start < HUGE_PAGE_THRESHOLD) return;
    map(end, round_up(end, HUGE_PAGE) - end, MAP_FIXED_NOREPLACE);
    call(SYS_madvise, (long)start, (long)(round_up(end, HUGE_PAGE) - start), MADV_HUGEPAGE);
}

/* Gives the top of the program's stack. */
__attribute__((used)) static uintptr_t prepare(void) {
    use_huge_pages_for_globals();
    long region = map(0, GUARD_BYTES + STACK_BYTES + SIGNAL_STACK_BYTES, 0);
    if (region < 0 || call(SYS_mprotect, region, GUARD_BYTES, PROT_NONE)) cm_fault_no_stack();
    guard = (uintptr_t)region;
    uintptr_t top = guard + GUARD_BYTES + STACK_BYTES;
    call(SYS_madvise, (long)(guard + GUARD_BYTES), STACK_BYTES - HUGE_PAGE_THRESHOLD, MADV_HUGEPAGE);
    catch_stack_overflow(top);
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
