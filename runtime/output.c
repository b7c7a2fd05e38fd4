/* Buffered standard output. */
#include "internal.h"

#include <errno.h>
#include <signal.h>

#define CAPACITY ((size_t)64 << 10)
/* The most that one integer takes, with its sign and newline. */
#define INTEGER_BYTES 12
/* How long a program that is told to stop waits for the reader of its output. */
#define SECONDS_TO_STOP 2

static char buffer[CAPACITY];
static size_t used;
static enum { UNASKED, TERMINAL, OTHER } destination;

static volatile sig_atomic_t is_flushing, stop_signal;

/* cm_stop may run at any moment, and must find the bytes that `used` counts. */
static inline void set_used(size_t count) {
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    used = count;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
}

static int write_buffer(void) {
    for (size_t done = 0; done < used;) {
        long written = cm_os_write(1, buffer + done, used - done);
        if (written < 0) return (int)-written;
        done += (size_t)written;
    }
    return 0;
}

/* Gives 0, or the errno that stopped it. */
int cm_try_flush(void) {
    is_flushing = true;
    int error = write_buffer();
    set_used(0);
    is_flushing = false;
    if (stop_signal) cm_os_die_of(stop_signal);
    return error;
}

void cm_stop(int signal) {
    if (signal == SIGALRM) cm_os_die_of(stop_signal);
    /* `timeout` sends its signal twice. */
    if (stop_signal) return;
    stop_signal = signal;
    cm_os_set_alarm(SECONDS_TO_STOP);
    if (!is_flushing) (void)cm_try_flush();
}

void cm_flush(void) {
    int error = cm_try_flush();
    /* Reached only where SIGPIPE is ignored; end as if it had not been. */
    if (error == EPIPE) cm_os_exit(128 + SIGPIPE);
    if (error) {
        cm_fault_begin(NOWHERE);
        cm_say("cannot write the output");
        cm_say_reason(error);
        cm_fault_end();
    }
}

static void line_ended(void) {
    if (destination == UNASKED) destination = cm_os_is_terminal(1) ? TERMINAL : OTHER;
    if (destination == TERMINAL) cm_flush();
}

static void put(char byte) {
    if (used == CAPACITY) cm_flush();
    size_t place = used;
    buffer[place] = byte;
    set_used(place + 1);
    if (byte == '\n') line_ended();
}

/* Counts without branching, since the lengths of printed numbers are hard to predict. */
static unsigned digit_count(uint32_t value) {
    static const uint32_t powers[] = {0, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000};
    unsigned bits = 32 - (unsigned)__builtin_clz(value | 1);
    unsigned estimate = bits * 1233 >> 12; /* 1233 / 4096 is just under log10(2) */
    return estimate + (value >= powers[estimate]);
}

#define TENS(d) d "0" d "1" d "2" d "3" d "4" d "5" d "6" d "7" d "8" d "9"
static const char pairs[] =
    TENS("0") TENS("1") TENS("2") TENS("3") TENS("4") TENS("5") TENS("6") TENS("7") TENS("8") TENS("9");

static inline void put_integer(uint32_t magnitude, bool negative, bool newline) {
    if (used + INTEGER_BYTES > CAPACITY) cm_flush();
    char *start = buffer + used;
    *start = '-';
    char *end = start + negative + digit_count(magnitude), *at = end;
    for (; magnitude >= 100; magnitude /= 100) __builtin_memcpy(at -= 2, pairs + magnitude % 100 * 2, 2);
    if (magnitude >= 10) __builtin_memcpy(at - 2, pairs + magnitude * 2, 2);
    else at[-1] = (char)('0' + magnitude);
    *end = '\n';
    set_used((size_t)(end - buffer) + newline);
    if (newline && destination != OTHER) line_ended();
}

void cm_write_int(int32_t value, int32_t newline) {
    put_integer(value < 0 ? -(uint32_t)value : (uint32_t)value, value < 0, newline);
}

void cm_write_uint(uint32_t value, int32_t newline) { put_integer(value, false, newline); }

void cm_write_byte(int32_t value, int32_t newline) {
    put((char)value);
    if (newline) put('\n');
}

void cm_write_text(const char *text, int32_t length) {
    for (int32_t i = 0; i < length; i++) put(text[i]);
}

void cm_write_float(float value, int32_t newline) {
    char text[FLOAT_TEXT_BYTES], *end = text + sizeof text;
    char *start = cm_format_float(value, end);
    cm_write_text(start, (int32_t)(end - start));
    if (newline) put('\n');
}

void cm_write_hex_float(float value) {
    char text[FLOAT_TEXT_BYTES], *end = text + sizeof text;
    char *start = cm_format_hex_float(value, end);
    cm_write_text(start, (int32_t)(end - start));
}

void (*cm_at_exit)(void);

void cm_exit(int32_t status) {
    cm_flush();
    if (cm_at_exit) cm_at_exit();
    cm_os_exit(status);
}

void cm_stop_if_negative(int64_t index, const char *text, int32_t length) {
    if (index >= 0) return;
    cm_write_text(text, length);
    cm_exit(0);
}
