/* What the runtime's files share with each other. */
#ifndef CMINUS_INTERNAL_H
#define CMINUS_INTERNAL_H

#include "cminus.h"
#include "floats.h"
#include "os.h"

typedef struct {
    int32_t line, column;
} Site;

/* For a fault that belongs to no place in the source. */
#define NOWHERE ((Site){0, 0})

/* output.c */
void cm_flush(void);
int cm_try_flush(void);
/* If set, it is called after the last output of a program that ends without a fault. */
extern void (*cm_at_exit)(void);

/* fault.c: begin, say the parts, end. */
void cm_fault_begin(Site site);
void cm_say(const char *text);
void cm_say_number(int64_t number);
void cm_say_quoted(const char *text, size_t length, bool cut);
void cm_say_reason(int error);
void cm_end_line(void);
_Noreturn void cm_fault_end(void);
_Noreturn void cm_fault(Site site, const char *text);
_Noreturn void cm_fault_stack_overflow(void);
_Noreturn void cm_fault_no_stack(void);

/* input.c: the unread part of the buffer, which a zero byte follows. */
extern const unsigned char *cm_input_next, *cm_input_end;
bool cm_refill(Site site);
void cm_switch_input(int file);

#define END_OF_INPUT (-1)

static inline int cm_peek(Site site) {
    return cm_input_next < cm_input_end || cm_refill(site) ? *cm_input_next : END_OF_INPUT;
}

static inline bool cm_is_space(int byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }
static inline bool cm_is_digit(int byte) { return byte >= '0' && byte <= '9'; }

#define HEX_DIGITS "0123456789abcdef"

/* These write backwards from `end`, and give the first byte written. */
static inline char *cm_prepend(char *end, const char *text, size_t length) {
    while (length) *--end = text[--length];
    return end;
}

static inline char *cm_format_unsigned(uint64_t value, char *end) {
    do {
        *--end = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    return end;
}

#endif
