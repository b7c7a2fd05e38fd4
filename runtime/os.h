/* All that the runtime asks of the system. os_libc.c provides it anywhere; os_linux_x86_64.c does so without
 * a C library, which makes linking several times faster. Each also starts the program on its large stack. */
#ifndef CMINUS_OS_H
#define CMINUS_OS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* As STACK_BYTES in src/typed/mod.rs, with room for the runtime's own calls. */
#define STACK_BYTES (((size_t)256 << 20) + ((size_t)256 << 10))
/* Compiled code touches each page of a large frame in turn, so no frame can step over the guard. */
#define GUARD_BYTES ((size_t)1 << 20)
#define SIGNAL_STACK_BYTES ((size_t)64 << 10)

/* These give a negated errno on failure. They wait and retry rather than give EINTR or EAGAIN. */
long cm_os_read(int file, void *into, size_t length);
long cm_os_write(int file, const void *from, size_t length);
int cm_os_open(const char *path);

void cm_os_close(int file);
bool cm_os_is_terminal(int file);
/* By a clock that never goes back. */
uint64_t cm_os_microseconds(void);
_Noreturn void cm_os_exit(int status);

#endif
