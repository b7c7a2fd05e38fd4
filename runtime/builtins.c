/* The built-in functions under their plain names, for what other compilers emit.
 *
 * Each is weak, so a program may define its own. They use stdio, so a program may call printf between them. Those
 * that have no result return zero all the same: a `void main` that ends in one then exits with 0. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define WEAK __attribute__((weak))
#define FAULT_STATUS 70

/* There only if the program also uses the rest of the runtime, which has a buffer of its own. */
WEAK void cm_flush(void);

static int print_list(const char *format, va_list arguments) {
    if (cm_flush) cm_flush();
    vprintf(format, arguments);
    if (cm_flush) fflush(stdout);
    return 0;
}

static int print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_list(format, arguments);
    va_end(arguments);
    return 0;
}

static void expect_number(int scanned) {
    if (scanned == 1) return;
    fflush(stdout);
    fprintf(stderr, "runtime error: expected a number, but %s\n",
            scanned == EOF ? "reached the end of input" : "found something else");
    exit(FAULT_STATUS);
}

static int read_int(void) {
    int value = 0;
    expect_number(scanf("%d", &value));
    return value;
}

static float read_float(void) {
    float value = 0;
    expect_number(scanf("%a", &value));
    return value;
}

/* C- and Cminus-f. */

WEAK int input(void) { return read_int(); }
WEAK int output(int value) { return print("%d\n", value); }
WEAK int outputFloat(float value) { return print("%f\n", value); }

WEAK void neg_idx_except(void) {
    print("negative index exception\n");
    exit(0);
}

/* SysY. */

WEAK int getint(void) { return read_int(); }
WEAK int getch(void) { return getchar(); }
WEAK float getfloat(void) { return read_float(); }
WEAK int putint(int value) { return print("%d", value); }
WEAK int putch(int byte) { return print("%c", byte); }
WEAK int putfloat(float value) { return print("%a", value); }

WEAK int getarray(int into[]) {
    int count = read_int();
    for (int i = 0; i < count; i++) into[i] = read_int();
    return count;
}

WEAK int getfarray(float into[]) {
    int count = read_int();
    for (int i = 0; i < count; i++) into[i] = read_float();
    return count;
}

WEAK int putarray(int count, const int from[]) {
    print("%d:", count);
    for (int i = 0; i < count; i++) print(" %d", from[i]);
    return print("\n");
}

WEAK int putfarray(int count, const float from[]) {
    print("%d:", count);
    for (int i = 0; i < count; i++) print(" %a", from[i]);
    return print("\n");
}

WEAK int putf(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_list(format, arguments);
    va_end(arguments);
    return 0;
}

static long long started_at, timed_microseconds;

static long long microseconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static void report_time(void) {
    long long seconds = timed_microseconds / 1000000;
    fprintf(stderr, "TOTAL: %lldH-%lldM-%lldS-%lldus\n", seconds / 3600, seconds / 60 % 60, seconds % 60,
            timed_microseconds % 1000000);
}

static int start_timer(void) {
    static int will_report;
    if (!will_report) will_report = !atexit(report_time);
    started_at = microseconds();
    return 0;
}

static int stop_timer(void) {
    if (started_at) timed_microseconds += microseconds() - started_at;
    started_at = 0;
    return 0;
}

WEAK int starttime(void) { return start_timer(); }
WEAK int stoptime(void) { return stop_timer(); }

/* The contest's header turns the two above into these, with the line as an argument. */
WEAK int _sysy_starttime(int line) { return (void)line, start_timer(); }
WEAK int _sysy_stoptime(int line) { return (void)line, stop_timer(); }
