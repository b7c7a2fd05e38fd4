/* The system, through any POSIX C library. */
#define _GNU_SOURCE
#include "internal.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* What a stack must leave, under a limit on memory, for the C library's own needs. */
#define LIBRARY_BYTES ((size_t)2 << 20)

static bool worth_retrying(int file, short event) {
    if (errno != EAGAIN) return errno == EINTR;
    poll(&(struct pollfd){.fd = file, .events = event}, 1, -1);
    return true;
}

long cm_os_read(int file, void *into, size_t length) {
    long count;
    while ((count = read(file, into, length)) < 0)
        if (!worth_retrying(file, POLLIN)) return -errno;
    return count;
}

long cm_os_write(int file, const void *from, size_t length) {
    long count;
    while ((count = write(file, from, length)) < 0)
        if (!worth_retrying(file, POLLOUT)) return -errno;
    return count;
}

int cm_os_open(const char *path) {
    int file = open(path, O_RDONLY);
    return file < 0 ? -errno : file;
}

void cm_os_close(int file) { close(file); }
bool cm_os_is_terminal(int file) { return isatty(file); }

uint64_t cm_os_microseconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

/* Not _exit: hand-edited IR may have used stdio. */
void cm_os_exit(int status) { exit(status); }

void *cm_os_map_stack(size_t bytes) {
    size_t used = GUARD_BYTES + bytes + SIGNAL_STACK_BYTES;
    char *guard = mmap(NULL, used + LIBRARY_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
    if (guard == MAP_FAILED) return NULL;
    munmap(guard + used, LIBRARY_BYTES);
    return mprotect(guard, GUARD_BYTES, PROT_NONE) ? NULL : guard;
}

void cm_os_die_of(int number) {
    signal(number, SIG_DFL);
    raise(number);
    _exit(128 + number);
}

static void stop_on(int number) {
    sigaction(number, &(struct sigaction){.sa_handler = cm_stop, .sa_flags = SA_ONSTACK | SA_RESTART | SA_NODEFER}, NULL);
}

void cm_os_set_alarm(unsigned seconds) {
    stop_on(SIGALRM);
    alarm(seconds);
}

/* Zero on a system whose registers are not known here. */
static uintptr_t interrupted_instruction(const ucontext_t *context) {
#if defined __linux__ && defined __x86_64__
    return (uintptr_t)context->uc_mcontext.gregs[REG_RIP];
#elif defined __linux__ && (defined __aarch64__ || defined __mips__)
    return (uintptr_t)context->uc_mcontext.pc;
#elif defined __linux__ && defined __riscv
    return context->uc_mcontext.__gregs[0];
#else
    (void)context;
    return 0;
#endif
}

/* Any other bad access happens again on return, and then ends the program in the usual way. */
static void on_bad_access(int number, siginfo_t *info, void *context) {
    (void)number;
    cm_check_stack_overflow((uintptr_t)info->si_addr, interrupted_instruction(context));
}

static void catch_signals(char *signal_stack) {
    static const int stop_signals[] = STOP_SIGNALS;
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = SIGNAL_STACK_BYTES}, NULL);
    struct sigaction action = {.sa_sigaction = on_bad_access, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < LENGTH(stop_signals); i++)
        if (!sigaction(stop_signals[i], NULL, &action) && action.sa_handler != SIG_IGN) stop_on(stop_signals[i]);
}

static sigset_t blocked_at_start;

static void *run_program(void *signal_stack) {
    catch_signals(signal_stack);
    pthread_sigmask(SIG_SETMASK, &blocked_at_start, NULL);
    cm_exit(cm_start());
}

/* A thread is the portable way to choose one's own stack. */
int main(void) {
    /* A handler must interrupt the program, not run beside it, so this thread takes no signals. */
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &blocked_at_start);

    Stack stack = cm_reserve_stack();
    pthread_attr_t attributes;
    pthread_t thread;
    if (pthread_attr_init(&attributes) || pthread_attr_setstack(&attributes, stack.lowest, stack.bytes) ||
        pthread_create(&thread, &attributes, run_program, stack.lowest + stack.bytes))
        cm_fault_no_stack();
    return pthread_join(thread, NULL);
}
