/* The system, through any POSIX C library. */
#define _DEFAULT_SOURCE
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

static char *guard;

/* Any other bad access happens again on return, and then ends the program in the usual way. */
static void on_bad_access(int signal, siginfo_t *info, void *context) {
    (void)signal, (void)context;
    if ((uintptr_t)info->si_addr - (uintptr_t)guard < GUARD_BYTES) cm_fault_stack_overflow();
}

static void *run_program(void *unused) {
    static char signal_stack[SIGNAL_STACK_BYTES];
    (void)unused;
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, NULL);
    struct sigaction action = {.sa_sigaction = on_bad_access, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    cm_exit(cm_start());
}

/* A thread is the portable way to choose one's own stack. */
int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    guard = mmap(NULL, GUARD_BYTES + STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
    if (guard == MAP_FAILED || mprotect(guard, GUARD_BYTES, PROT_NONE) || pthread_attr_init(&attributes) ||
        pthread_attr_setstack(&attributes, guard + GUARD_BYTES, STACK_BYTES) ||
        pthread_create(&thread, &attributes, run_program, NULL))
        cm_fault_no_stack();
    return pthread_join(thread, NULL);
}
