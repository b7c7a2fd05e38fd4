/* Counters that outlive the program, with a C library. It needs nothing else of the runtime, so IR with a `main` of
 * its own can be counted too. */
#include "internal.h"

#include <stddef.h>
#include <sys/mman.h>

void cm_share_counters(uint64_t *counters, int32_t bytes, int32_t file) {
    static int is_shared;
    if (is_shared) return;
    is_shared = 1;
    (void)mmap(counters, (size_t)bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0);
}
