/* All that the runtime asks of the system. os_libc.c provides it anywhere; bare/ does so on x86-64 Linux without
 * a C library, which makes linking several times faster. Each also starts the program on its large stack, and passes
 * on signals to cm_check_stack_overflow and cm_stop. */
#ifndef CMINUS_OS_H
#define CMINUS_OS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Compiled code touches each page of a large frame in turn, so no frame can step over the guard. */
#define GUARD_BYTES ((size_t)1 << 20)
#define SIGNAL_STACK_BYTES ((size_t)64 << 10)
/* What asks a program to stop. One that the program's parent had ignored, as `nohup` does, stays ignored. */
#define STOP_SIGNALS {SIGINT, SIGTERM, SIGHUP, SIGXCPU}

/* These give a negated errno on failure. They wait and retry rather than give EINTR or EAGAIN. */
long cm_os_read(int file, void *into, size_t length);
long cm_os_write(int file, const void *from, size_t length);
int cm_os_open(const char *path);

void cm_os_close(int file);
bool cm_os_is_terminal(int file);
/* By a clock that never goes back. */
uint64_t cm_os_microseconds(void);
/* Gives the start of a guard, which `bytes` of stack and then a stack for signal handlers follow; or NULL. */
void *cm_os_map_stack(size_t bytes);
/* Has cm_stop(SIGALRM) called later. */
void cm_os_set_alarm(unsigned seconds);
_Noreturn void cm_os_die_of(int signal);
_Noreturn void cm_os_exit(int status);

#endif
