/* Compares the runtime's floats with the C library's, and stops at the first difference.
 * MODE is `input`, `scan`, or the distance between the bit patterns to print: 1 tries every float. */
#include "internal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char cm_source[] = "floats.c";

static void compare_text(float value, char *(*format)(float, char *), const char *conversion) {
    char ours[FLOAT_TEXT_BYTES + 1] = {0}, theirs[64];
    const char *start = format(value, ours + FLOAT_TEXT_BYTES);
    /* A NaN's sign differs between processors and levels, so it is never printed. */
    snprintf(theirs, sizeof theirs, conversion, isnan(value) ? fabs(value) : value);
    if (strcmp(start, theirs)) {
        fprintf(stderr, "%a prints as %s, not %s\n", value, start, theirs);
        exit(1);
    }
}

static long compare_output(uint64_t step) {
    long count = 0;
    for (uint64_t wide = 0; wide <= UINT32_MAX; wide += step, count++) {
        uint32_t bits = (uint32_t)wide;
        float value;
        memcpy(&value, &bits, sizeof value);
        compare_text(value, cm_format_float, "%f");
        compare_text(value, cm_format_hex_float, "%a");
    }
    return count;
}

/* The file `words` holds what standard input does. */
static long compare_input(bool scan) {
    FILE *words = fopen("words", "r");
    long count = 0;
    for (char word[400]; words && fscanf(words, "%399s", word) == 1; count++) {
        float ours = scan ? cm_scan_float(1, 1) : cm_read_float(1, 1, false), theirs = strtof(word, NULL);
        if (memcmp(&ours, &theirs, sizeof ours)) {
            fprintf(stderr, "%s reads as %a, not %a\n", word, ours, theirs);
            exit(1);
        }
    }
    return count;
}

int32_t cm_start(void) {
    const char *mode = getenv("MODE");
    if (!mode) return 2;
    uint64_t step = strtoull(mode, NULL, 10);
    printf("%ld compared\n", step ? compare_output(step) : compare_input(!strcmp(mode, "scan")));
    return fflush(stdout);
}
