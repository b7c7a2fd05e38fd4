/* Signals, through Linux's x86-64 system calls alone. */
#include "linux.h"

#define SA_RESTORER 0x04000000

/* The kernel's own layout. */
typedef struct {
    uintptr_t handler;
    unsigned long flags;
    void (*restorer)(void);
    uint64_t mask;
} Action;

void cm_return_from_handler(void);
__asm__(".text\n"
        "cm_return_from_handler:\n"
        "    mov $" CMINUS_PREFIX(SYS_rt_sigreturn) ", %rax\n"
        "    syscall\n");

/* Gives the handler that there was before. */
static uintptr_t exchange(int signal, const Action *action) {
    Action before = {0};
    call6(SYS_rt_sigaction, signal, (long)action, (long)&before, sizeof before.mask, 0, 0);
    return before.handler;
}

void cm_handle(int signal, Handler handler, unsigned long flags) {
    flags |= SA_SIGINFO | SA_ONSTACK | SA_RESTART | SA_RESTORER;
    exchange(signal, &(Action){(uintptr_t)handler, flags, cm_return_from_handler, 0});
}

void cm_os_die_of(int signal) {
    exchange(signal, &(Action){.handler = (uintptr_t)SIG_DFL});
    call(SYS_kill, call(SYS_getpid, 0, 0, 0), signal, 0);
    cm_os_exit(128 + signal);
}

static void on_bad_access(int signal, siginfo_t *info, void *context) {
    uintptr_t instruction = (uintptr_t)((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    cm_check_stack_overflow((uintptr_t)info->si_addr, instruction);
    cm_os_die_of(signal);
}

static void on_stop(int signal, siginfo_t *info, void *context) {
    (void)info, (void)context;
    cm_stop(signal);
}

void cm_os_set_alarm(unsigned seconds) {
    cm_handle(SIGALRM, on_stop, SA_NODEFER);
    call(SYS_alarm, seconds, 0, 0);
}

void cm_catch_signals(uintptr_t signal_stack) {
    static const int stop_signals[] = STOP_SIGNALS;
    call(SYS_sigaltstack, (long)&(stack_t){.ss_sp = (void *)signal_stack, .ss_size = SIGNAL_STACK_BYTES}, 0, 0);
    cm_handle(SIGSEGV, on_bad_access, SA_RESETHAND | SA_NODEFER);
    exchange(SIGXFSZ, &(Action){.handler = (uintptr_t)SIG_IGN});
    for (size_t i = 0; i < LENGTH(stop_signals); i++)
        if (exchange(stop_signals[i], NULL) != (uintptr_t)SIG_IGN) cm_handle(stop_signals[i], on_stop, SA_NODEFER);
}
