/* What the runtime's files share with each other. */
#ifndef CMINUS_INTERNAL_H
#define CMINUS_INTERNAL_H

#include "cminus.h"
#include "os.h"

typedef struct {
    int32_t line, column;
} Site;

/* For a fault that belongs to no place in the source. */
#define NOWHERE ((Site){0, 0})

/* output.c */
void cm_flush(void);
int cm_try_flush(void);

/* fault.c: begin, say the parts, end. */
void cm_fault_begin(Site site);
void cm_say(const char *text);
void cm_say_number(int64_t number);
void cm_say_quoted(const char *text, size_t length, bool cut);
void cm_say_reason(int error);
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

/* decimal.c. A tie between two floats has at most 113 significant digits; of later ones it only matters
 * whether any is not zero. */
#define DECIMAL_DIGITS 120
#define FLOAT_TEXT_BYTES 48

/* The number digits * 10^exponent, and a little more if `inexact`. The first digit is not zero. */
typedef struct {
    uint8_t digits[DECIMAL_DIGITS];
    int count;
    int64_t exponent;
    bool inexact;
} Decimal;

bool cm_nearest_float(const Decimal *decimal, float *nearest);
char *cm_format_float(float value, char *end);

/* Writes backwards from `end`, and gives the first byte written. */
static inline char *cm_format_unsigned(uint64_t value, char *end) {
    do {
        *--end = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    return end;
}

#endif
