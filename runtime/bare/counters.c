/* Counters that outlive the program, without a C library. */
#include "linux.h"

void cm_share_counters(uint64_t *counters, int32_t bytes, int32_t file) {
    call6(SYS_mmap, (long)counters, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0);
}
