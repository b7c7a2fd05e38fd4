/* A system for the runtime whose standard input is a block of memory, and where a fault comes back to the caller. */
#include "internal.h"

#include <setjmp.h>
#include <string.h>

const char cm_source[] = "fuzz.cm";

static const unsigned char *unread;
static size_t unread_length, piece_length;
static jmp_buf caller;
static int exit_status;

long cm_os_read(int file, void *into, size_t length) {
    (void)file;
    if (length > piece_length) length = piece_length;
    if (length > unread_length) length = unread_length;
    memcpy(into, unread, length);
    unread += length;
    unread_length -= length;
    return (long)length;
}

/* A fault is one line, whatever it quotes. */
long cm_os_write(int file, const void *from, size_t length) {
    const unsigned char *text = from;
    for (size_t i = 0; file == 2 && i < length; i++)
        if ((text[i] < ' ') != (i == length - 1)) __builtin_trap();
    return (long)length;
}

void cm_os_close(int file) { (void)file; }

bool cm_os_is_terminal(int file) {
    (void)file;
    return false;
}

/* No signal ever comes. */
void cm_os_set_alarm(unsigned seconds) { (void)seconds; }

void cm_os_die_of(int signal) { cm_os_exit(128 + signal); }

void cm_os_exit(int status) {
    exit_status = status;
    longjmp(caller, 1);
}

/* Each read of the system gives at most `piece` bytes. */
void fake_set_input(const unsigned char *bytes, size_t length, size_t piece) {
    unread = bytes;
    unread_length = length;
    piece_length = piece;
    cm_switch_input(0);
}

/* Does one of the operations that input_reader.rs lists. Gives the exit status after a fault, or else 0. */
int fake_read(int operation, int32_t eof_allowed, double *value) {
    if (setjmp(caller)) return exit_status;
    switch (operation) {
    case 0: *value = cm_read_int(1, 1, eof_allowed); break;
    case 1: *value = cm_read_uint(1, 1, eof_allowed); break;
    case 2: *value = cm_read_float(1, 1, eof_allowed); break;
    case 3: *value = cm_read_byte(1, 1, eof_allowed); break;
    case 4: cm_skip_space(1, 1); break;
    case 5: cm_skip_word(1, 1); break;
    default: *value = cm_scan_int(1, 1); break;
    }
    return 0;
}
