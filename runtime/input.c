/* Buffered input: bytes and white space, from standard input or a file. */
#include "internal.h"

#define CAPACITY ((size_t)64 << 10)

static unsigned char buffer[CAPACITY + 1];
const unsigned char *cm_input_next = buffer, *cm_input_end = buffer;

static int source;
static bool started, finished;

/* Appends what the source has ready; false at its end. */
static bool read_more(Site site) {
    if (finished) return false;
    cm_flush(); /* the read may block, and the user must see the prompt */
    size_t held = (size_t)(cm_input_end - buffer);
    long count = cm_os_read(source, buffer + held, CAPACITY - held);
    if (count < 0) {
        cm_fault_begin(site);
        cm_say("cannot read the input");
        cm_say_reason((int)-count);
        cm_fault_end();
    }
    cm_input_end += count;
    buffer[held + (size_t)count] = 0;
    finished = count == 0;
    return !finished;
}

static void skip_byte_order_mark(Site site) {
    static const unsigned char mark[] = {0xef, 0xbb, 0xbf};
    for (size_t i = 0; i < sizeof mark; i++) {
        if (buffer + i == cm_input_end && !read_more(site)) return;
        if (buffer[i] != mark[i]) return;
    }
    cm_input_next += sizeof mark;
}

static void empty_buffer(void) {
    cm_input_next = cm_input_end = buffer;
    buffer[0] = 0;
}

bool cm_refill(Site site) {
    if (!started) {
        started = true;
        skip_byte_order_mark(site);
        if (cm_input_next < cm_input_end) return true;
    }
    empty_buffer();
    return read_more(site);
}

void cm_switch_input(int file) {
    if (source) cm_os_close(source);
    source = file;
    started = finished = false;
    empty_buffer();
}

void cm_skip_space(int32_t line, int32_t column) {
    while (cm_is_space(cm_peek((Site){line, column}))) cm_input_next++;
}

void cm_skip_word(int32_t line, int32_t column) {
    cm_skip_space(line, column);
    for (int byte; (byte = cm_peek((Site){line, column})) != END_OF_INPUT && !cm_is_space(byte);) cm_input_next++;
}

int32_t cm_read_byte(int32_t line, int32_t column, int32_t eof_allowed) {
    Site site = {line, column};
    if (cm_peek(site) != END_OF_INPUT) return *cm_input_next++;
    if (!eof_allowed) cm_fault(site, "expected a character, but reached the end of input");
    return END_OF_INPUT;
}
