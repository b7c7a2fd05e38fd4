/* Buffered input: bytes and white space, from standard input or a file. */
#include "internal.h"

#define CAPACITY ((size_t)64 << 10)

static unsigned char buffer[CAPACITY + 1];
const unsigned char *cm_input_next = buffer, *cm_input_end = buffer;

static Text source;
static bool finished;

static void hold(size_t count) {
    cm_input_next = buffer;
    cm_input_end = buffer + count;
    buffer[count] = 0;
}

/* Takes what the source has ready; false at its end. */
bool cm_refill(Site site) {
    if (finished) return false;
    cm_flush(); /* the read may block, and the user must see the prompt */
    long count = cm_read_text(&source, buffer, CAPACITY);
    if (count < 0) {
        cm_fault_begin(site);
        cm_say("cannot read the input");
        cm_say_reason((int)-count);
        cm_fault_end();
    }
    hold((size_t)count);
    finished = count == 0;
    return !finished;
}

void cm_switch_input(int file) {
    if (source.file) cm_os_close(source.file);
    cm_begin_text(&source, file);
    finished = false;
    hold(0);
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
