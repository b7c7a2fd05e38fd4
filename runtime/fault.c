/* Faults: the output so far, one line on standard error, and status 70. */
#include "internal.h"

#include <errno.h>

#define FAULT_STATUS 70

static char message[1024];
static size_t used;

static void send(void) {
    /* If standard error is broken too, the status is all that can be said. */
    (void)cm_os_write(2, message, used);
    used = 0;
}

static void say_byte(char byte) {
    if (used == sizeof message) send();
    message[used++] = byte;
}

/* Control characters are spelt out, so that the message stays one line and cannot steer a terminal. */
static void say_visibly(unsigned char byte) {
    if (byte >= ' ' && byte != 0x7f) {
        say_byte((char)byte);
        return;
    }
    say_byte('\\');
    say_byte('x');
    say_byte(HEX_DIGITS[byte >> 4]);
    say_byte(HEX_DIGITS[byte & 15]);
}

void cm_say(const char *text) {
    while (*text) say_visibly((unsigned char)*text++);
}

void cm_say_quoted(const char *text, size_t length, bool cut) {
    say_byte('`');
    for (size_t i = 0; i < length; i++) say_visibly((unsigned char)text[i]);
    cm_say(cut ? "...`" : "`");
}

void cm_say_number(int64_t number) {
    char text[21];
    text[20] = 0;
    if (number < 0) say_byte('-');
    cm_say(cm_format_unsigned(number < 0 ? -(uint64_t)number : (uint64_t)number, text + 20));
}

static const char *reason(int error) {
    switch (error) {
    case ENOENT: return "no such file";
    case EACCES: return "permission denied";
    case EISDIR: return "it is a folder";
    case ENOTDIR: return "part of the path is not a folder";
    case ENAMETOOLONG: return "the name is too long";
    case ENOSPC: return "no space left on the device";
    case EFBIG: return "the file is too large";
    case EBADF: return "it is closed";
    case EIO: return "input/output error";
    default: return NULL;
    }
}

void cm_say_reason(int error) {
    cm_say(": ");
    if (reason(error)) {
        cm_say(reason(error));
    } else {
        cm_say("system error ");
        cm_say_number(error);
    }
}

void cm_fault_begin(Site site) {
    /* The fault at hand matters more than a failure to write what came before it. */
    (void)cm_try_flush();
    used = 0;
    cm_say(cm_source);
    if (site.line) {
        say_byte(':');
        cm_say_number(site.line);
        say_byte(':');
        cm_say_number(site.column);
    }
    cm_say(": runtime error: ");
}

void cm_end_line(void) {
    say_byte('\n');
    send();
}

void (*cm_after_fault)(StackState state);
__attribute__((weak)) char cm_fault_advice[1];

void cm_fault_finish(StackState state) {
    cm_end_line();
    if (cm_after_fault) cm_after_fault(state);
    /* The compiler must not take the default's length for the real one. */
    const char *volatile advice = cm_fault_advice;
    if (*advice) {
        cm_say(advice);
        cm_end_line();
    }
    cm_os_exit(FAULT_STATUS);
}

void cm_fault_end(void) { cm_fault_finish(STACK_HAS_ROOM); }

void cm_fault(Site site, const char *text) {
    cm_fault_begin(site);
    cm_say(text);
    cm_fault_end();
}

static void begin_index_fault(Site site, const char *array, int64_t index) {
    cm_fault_begin(site);
    cm_say("index ");
    cm_say_number(index);
    cm_say(" is out of bounds for `");
    cm_say(array);
    cm_say("`");
}

void cm_fault_index(int32_t line, int32_t column, const char *array, int64_t index, int32_t length) {
    begin_index_fault((Site){line, column}, array, index);
    cm_say(" (length ");
    cm_say_number(length);
    cm_say(")");
    cm_fault_end();
}

void cm_fault_negative(int32_t line, int32_t column, const char *array, int64_t index) {
    begin_index_fault((Site){line, column}, array, index);
    cm_fault_end();
}

void cm_fault_divide(int32_t line, int32_t column) { cm_fault((Site){line, column}, "division by zero"); }

void cm_fault_size(int32_t line, int32_t column, const char *array, int64_t size) {
    cm_fault_begin((Site){line, column});
    cm_say("array size ");
    cm_say_number(size);
    cm_say(" for `");
    cm_say(array);
    cm_say(size < 1 ? "` is below 1" : "` is too large for the 256 MiB stack");
    cm_fault_end();
}
