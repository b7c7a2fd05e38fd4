/* What compiled programs call. Emitted .ll and .bc files are kept by users, so this interface only ever grows.
 *
 * Every symbol's name holds a dot, which no name in a source program can. `line` and `column` say where to
 * report a fault. */
#ifndef CMINUS_H
#define CMINUS_H

#include <stdint.h>

#define CMINUS_QUOTE(text) #text
#define CMINUS_PREFIX(prefix) CMINUS_QUOTE(prefix)
#define SYMBOL(name) __asm__(CMINUS_PREFIX(__USER_LABEL_PREFIX__) "cminus." #name)

/* Defined by the program: its source file's name, and its entry, which gives the exit status. */
extern const char cm_source[] SYMBOL(source);
int32_t cm_start(void) SYMBOL(start);

/* With `eof_allowed`, the end of input gives -1 instead of a fault. */
int32_t cm_read_int(int32_t line, int32_t column, int32_t eof_allowed) SYMBOL(read_int);
uint32_t cm_read_uint(int32_t line, int32_t column, int32_t eof_allowed) SYMBOL(read_uint);
float cm_read_float(int32_t line, int32_t column, int32_t eof_allowed) SYMBOL(read_float);
int32_t cm_read_byte(int32_t line, int32_t column, int32_t eof_allowed) SYMBOL(read_byte);
void cm_skip_space(int32_t line, int32_t column) SYMBOL(skip_space);
void cm_skip_word(int32_t line, int32_t column) SYMBOL(skip_word);

/* These stop at the first byte that cannot be part of the number, where those above want white space. The float may
 * be hexadecimal. */
int32_t cm_scan_int(int32_t line, int32_t column) SYMBOL(scan_int);
float cm_scan_float(int32_t line, int32_t column) SYMBOL(scan_float);

/* These scan a count and that many elements, or as many as the input holds, and give the count. */
int32_t cm_read_ints(int32_t line, int32_t column, const char *array, int32_t *into, int64_t capacity)
    SYMBOL(read_ints);
int32_t cm_read_floats(int32_t line, int32_t column, const char *array, float *into, int64_t capacity)
    SYMBOL(read_floats);

/* A file's name ends after `name_length` bytes or at its first zero. */
void cm_open_input(int32_t line, int32_t column, const char *name, int32_t name_length) SYMBOL(open_input);
void cm_read_file(int32_t line, int32_t column, const char *name, int32_t name_length, char *into,
                  int32_t capacity) SYMBOL(read_file);

void cm_write_int(int32_t value, int32_t newline) SYMBOL(write_int);
void cm_write_uint(uint32_t value, int32_t newline) SYMBOL(write_uint);
void cm_write_float(float value, int32_t newline) SYMBOL(write_float);
void cm_write_byte(int32_t value, int32_t newline) SYMBOL(write_byte);
void cm_write_text(const char *text, int32_t length) SYMBOL(write_text);
void cm_write_hex_float(float value) SYMBOL(write_hex_float);

/* These write a line such as `2: 5 6`. Floats are hexadecimal. */
void cm_write_ints(int32_t line, int32_t column, const char *array, int32_t count, const int32_t *from,
                   int64_t capacity) SYMBOL(write_ints);
void cm_write_floats(int32_t line, int32_t column, const char *array, int32_t count, const float *from,
                     int64_t capacity) SYMBOL(write_floats);

/* A second start begins the region anew, and a stop without a start times nothing. */
void cm_start_timer(int32_t line) SYMBOL(start_timer);
void cm_stop_timer(int32_t line) SYMBOL(stop_timer);

_Noreturn void cm_exit(int32_t status) SYMBOL(exit);

/* Prints `text` and exits with 0 if `index` is below zero. */
void cm_stop_if_negative(int64_t index, const char *text, int32_t length) SYMBOL(stop_if_negative);

/* For --backtrace, these two surround each call. The caller provides the Call and fills in its arguments. */
typedef struct {
    /* Such as `f(a[], n = %d)`, with `%d`, `%u`, `%b` (a truth value) or `%f` for each argument. */
    const char *pattern;
    /* The runtime's own, at first zero: the function's calls in the chain, and how many of them it has passed. */
    int64_t calls, passed;
} Callee;
typedef union {
    int32_t as_int;
    float as_float;
} Argument;
typedef struct Call {
    struct Call *caller;
    Callee *callee;
    int32_t line;
    Argument arguments[];
} Call;
void cm_enter_call(int32_t line, Callee *callee, Call *call) SYMBOL(enter_call);
void cm_leave_call(void) SYMBOL(leave_call);

_Noreturn void cm_fault_index(int32_t line, int32_t column, const char *array, int64_t index, int32_t length)
    SYMBOL(fault_index);
_Noreturn void cm_fault_negative(int32_t line, int32_t column, const char *array, int64_t index)
    SYMBOL(fault_negative);
_Noreturn void cm_fault_divide(int32_t line, int32_t column) SYMBOL(fault_divide);
_Noreturn void cm_fault_size(int32_t line, int32_t column, const char *array, int64_t size) SYMBOL(fault_size);

#endif
