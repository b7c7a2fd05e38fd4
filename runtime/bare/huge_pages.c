/* Huge pages for global arrays, which then run with fewer page faults and TLB misses.
 *
 * One store into a huge page takes all its 2 MiB, so large globals start on small pages and have to earn huge ones.
 * A timer looks for spans of 2 MiB that the program is filling. Each becomes a huge page, and so do some untouched
 * spans next to it, where a sweep would go on. All of this is advice, and may fail. */
#include "linux.h"

#include <fcntl.h>
#include <sys/resource.h>

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25
#endif

#define PAGE ((uintptr_t)4096)
#define SPAN ((uintptr_t)2 << 20)
#define SPAN_PAGES (SPAN / PAGE)
/* A program's addresses fit in 31 bits. */
#define MOST_SPANS 1024
/* Globals that are no larger cannot waste much, and get huge pages at once. */
#define SMALL_GLOBALS ((uintptr_t)64 << 20)
/* A span with this many pages in use is being filled. */
#define DENSE_PAGES (SPAN_PAGES / 8)
#define LEAST_SPANS_AHEAD 16
#define SPANS_AT_ONCE 16
/* Each tick costs time too, so they thin out while nothing is found. In nanoseconds. */
#define SHORTEST_WAIT 250000
#define LONGEST_WAIT 2000000
/* Nothing else uses it, and debuggers pass it on in silence. */
#define TIMER_SIGNAL SIGURG

typedef enum { UNTOUCHED, SPARSE, DENSE, HUGE } Use;

static uintptr_t first_span;
static long span_count;
static uint8_t use[MOST_SPANS];

static int statistics;
static long pages_at_last_look, faults_at_last_look;
/* Pages that were only read count as in use, though they take no memory. So a span must also be paid for, in pages
 * by which the program really grew. */
static long credit;
/* The first is precise. The second is coarse, but stands still while the program waits. */
static int wall_timer, processor_timer;

static uintptr_t round_up(uintptr_t address, uintptr_t unit) { return (address + unit - 1) & -unit; }

static void advise(long span, long count, int advice) {
    call(SYS_madvise, (long)(first_span + (uintptr_t)span * SPAN), count * (long)SPAN, advice);
}

/* The second number of /proc/self/statm. */
static long resident_pages(void) {
    char text[64] = {0};
    call6(SYS_pread64, statistics, (long)text, sizeof text - 1, 0, 0, 0);
    const char *at = text;
    while (cm_is_digit(*at)) at++;
    long pages = 0;
    for (at += *at == ' '; cm_is_digit(*at); at++) pages = pages * 10 + *at - '0';
    return pages;
}

static long page_faults(void) {
    struct rusage usage = {0};
    call(SYS_getrusage, RUSAGE_SELF, (long)&usage, 0);
    return usage.ru_minflt;
}

/* `flags` has a byte for each page, whose lowest bit says whether it is in use. */
static Use classify(const uint64_t *flags) {
    const uint64_t each_byte = 0x0101010101010101;
    uint64_t sums = 0, pages = 0;
    for (size_t i = 0; i < SPAN_PAGES / sizeof *flags; i++) sums += flags[i] & each_byte;
    for (; sums; sums >>= 8) pages += sums & 0xff;
    return pages >= DENSE_PAGES ? DENSE : pages ? SPARSE : UNTOUCHED;
}

static void survey(void) {
    uint64_t flags[SPANS_AT_ONCE][SPAN_PAGES / sizeof(uint64_t)];
    for (long start = 0; start < span_count; start += SPANS_AT_ONCE) {
        long count = span_count - start < SPANS_AT_ONCE ? span_count - start : SPANS_AT_ONCE;
        if (call(SYS_mincore, (long)(first_span + (uintptr_t)start * SPAN), count * (long)SPAN, (long)flags)) return;
        for (long i = 0; i < count; i++)
            if (use[start + i] != HUGE) use[start + i] = classify(flags[i]);
    }
}

/* How many spans of this use follow `span` in the direction `step`, up to `most`. */
static long run_after(long span, long step, Use wanted, long most) {
    long count = 0;
    for (span += step; count < most && span >= 0 && span < span_count && use[span] == wanted; span += step) count++;
    return count;
}

/* The longer a sweep has been, the further it is trusted to go. */
static void run_ahead(long span, long step) {
    long trusted = LEAST_SPANS_AHEAD + 4 * run_after(span, -step, HUGE, span_count);
    /* A sweep may have just entered the next span. */
    long entered = run_after(span, step, SPARSE, 1);
    long count = run_after(span + step * entered, step, UNTOUCHED, trusted);
    long start = step > 0 ? span + entered + 1 : span - entered - count;
    if (count) advise(start, count, MADV_HUGEPAGE);
    for (long i = 0; i < count; i++) use[start + i] = HUGE;
}

static void promote_dense_spans(void) {
    for (long span = 0; span < span_count && credit >= (long)DENSE_PAGES; span++) {
        if (use[span] != DENSE) continue;
        credit -= (long)DENSE_PAGES;
        use[span] = HUGE;
        advise(span, 1, MADV_HUGEPAGE);
        advise(span, 1, MADV_COLLAPSE);
        if (!run_after(span, -1, HUGE, 1)) run_ahead(span, -1);
        run_ahead(span, 1);
    }
}

static void set_timer(int timer, long nanoseconds) {
    call6(SYS_timer_settime, timer, 0, (long)&(struct itimerspec){.it_value.tv_nsec = nanoseconds}, 0, 0, 0);
}

static void look(void) {
    long growth = resident_pages() - pages_at_last_look;
    if (growth < (long)DENSE_PAGES) return;
    credit += growth;
    survey();
    promote_dense_spans();
    pages_at_last_look = resident_pages();
}

static void on_timer(int signal, siginfo_t *info, void *context) {
    (void)signal, (void)info, (void)context;
    static long faults_at_last_tick, wait = SHORTEST_WAIT;
    long faults = page_faults();
    if (faults - faults_at_last_look >= (long)DENSE_PAGES) {
        look();
        faults_at_last_look = faults;
        wait = SHORTEST_WAIT;
    } else if (wait < LONGEST_WAIT) {
        wait *= 2;
    }
    set_timer(faults > faults_at_last_tick ? wall_timer : processor_timer, wait);
    faults_at_last_tick = faults;
}

static bool create_timer(int clock, int *timer) {
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = TIMER_SIGNAL};
    return call(SYS_timer_create, clock, (long)&event, (long)timer) == 0;
}

static bool start_watching(void) {
    long file = call(SYS_openat, AT_FDCWD, (long)"/proc/self/statm", O_RDONLY);
    if (file < 0) return false;
    /* If a standard stream is closed, this must not stand in for it. */
    statistics = (int)call(SYS_fcntl, file, F_DUPFD, 3);
    cm_os_close((int)file);
    if (statistics < 0 || !create_timer(CLOCK_MONOTONIC, &wall_timer) ||
        !create_timer(CLOCK_PROCESS_CPUTIME_ID, &processor_timer))
        return false;
    cm_handle(TIMER_SIGNAL, on_timer, 0);
    set_timer(wall_timer, SHORTEST_WAIT);
    return true;
}

void cm_use_huge_pages_for_globals(void) {
    extern char __bss_start[], _end[];
    uintptr_t start = (uintptr_t)__bss_start & -PAGE, end = round_up((uintptr_t)_end, PAGE);
    if (end - start < HUGE_PAGE_THRESHOLD) return;
    /* Nothing lies after the zeroed data, so it is extended to a whole number of spans. */
    map(end, round_up(end, SPAN) - end, MAP_FIXED_NOREPLACE);
    first_span = round_up(start, SPAN);
    span_count = (long)((round_up(end, SPAN) - first_span) / SPAN);
    if (end - start <= SMALL_GLOBALS) {
        advise(0, span_count, MADV_HUGEPAGE);
    } else if (span_count <= MOST_SPANS) {
        /* Some systems give huge pages unasked. */
        advise(0, span_count, MADV_NOHUGEPAGE);
        if (!start_watching()) advise(0, SMALL_GLOBALS / SPAN, MADV_HUGEPAGE);
    }
}
