/* Linux's x86-64 system calls, without a C library. Its headers give only constants. */
#ifndef CMINUS_LINUX_H
#define CMINUS_LINUX_H

#define _GNU_SOURCE
#include "../internal.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>

static inline long call6(long number, long a, long b, long c, long d, long e, long f) {
    register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = f;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return number;
}

static inline long call(long number, long a, long b, long c) { return call6(number, a, b, c, 0, 0, 0); }

static inline long map(uintptr_t address, size_t length, int flags) {
    return call6(SYS_mmap, (long)address, (long)length, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags, -1, 0);
}

/* Below this much data, clearing a huge page costs more than it saves. */
#define HUGE_PAGE_THRESHOLD ((uintptr_t)512 << 10)

/* signals.c. Handlers run on the stack that cm_catch_signals is given. */
typedef void (*Handler)(int signal, siginfo_t *info, void *context);
void cm_handle(int signal, Handler handler, unsigned long flags);
void cm_catch_signals(uintptr_t signal_stack);

/* huge_pages.c */
void cm_use_huge_pages_for_globals(void);

#endif
