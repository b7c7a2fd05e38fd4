/* Timed regions, which are reported on standard error when the program ends without a fault. */
#include "internal.h"

/* Once the list is full, a region is added to the last one with the same lines, and always to the total. */
#define MOST_REGIONS 1024
#define LINE_DIGITS 4

typedef struct {
    int32_t first_line, last_line;
    uint64_t microseconds;
} Region;

static Region regions[MOST_REGIONS];
static size_t region_count;
static uint64_t total;

static bool is_running;
static int32_t started_on_line;
static uint64_t started_at;

static void say_line(int32_t line) {
    char text[24], *end = text + sizeof text - 1;
    *end = 0;
    char *at = cm_format_unsigned((uint32_t)line, end);
    while (end - at < LINE_DIGITS) *--at = '0';
    cm_say(at);
}

static void say_duration(uint64_t microseconds) {
    int64_t seconds = (int64_t)(microseconds / 1000000);
    cm_say(": ");
    cm_say_number(seconds / 3600);
    cm_say("H-");
    cm_say_number(seconds / 60 % 60);
    cm_say("M-");
    cm_say_number(seconds % 60);
    cm_say("S-");
    cm_say_number((int64_t)(microseconds % 1000000));
    cm_say("us");
    cm_end_line();
}

static void report(void) {
    for (size_t i = 0; i < region_count; i++) {
        cm_say("Timer@");
        say_line(regions[i].first_line);
        cm_say("-");
        say_line(regions[i].last_line);
        say_duration(regions[i].microseconds);
    }
    cm_say("TOTAL");
    say_duration(total);
}

static void record(Region region) {
    total += region.microseconds;
    if (region_count < MOST_REGIONS) {
        regions[region_count++] = region;
        return;
    }
    for (size_t i = region_count; i--;) {
        if (regions[i].first_line == region.first_line && regions[i].last_line == region.last_line) {
            regions[i].microseconds += region.microseconds;
            return;
        }
    }
}

void cm_start_timer(int32_t line) {
    cm_at_exit = report;
    is_running = true;
    started_on_line = line;
    started_at = cm_os_microseconds();
}

void cm_stop_timer(int32_t line) {
    cm_at_exit = report;
    if (is_running) record((Region){started_on_line, line, cm_os_microseconds() - started_at});
    is_running = false;
}
