/* What the runtime's files share with each other. */
#ifndef CMINUS_INTERNAL_H
#define CMINUS_INTERNAL_H

#include "cminus.h"
#include "floats.h"
#include "os.h"

#define LENGTH(array) (sizeof(array) / sizeof *(array))

typedef struct {
    int32_t line, column;
} Site;

/* For a fault that belongs to no place in the source. */
#define NOWHERE ((Site){0, 0})

/* Added to a program as it is linked, so never in stored IR. The list says where each function starts, for a stack
 * overflow to name it, and ends with a start of zero; an entry without a name ends the function before it.
 * The advice is a line that follows every fault. */
typedef struct {
    uintptr_t start;
    const char *name;
} NamedCode;
extern NamedCode cm_functions[] SYMBOL(functions);
extern char cm_fault_advice[] SYMBOL(fault_advice);

/* output.c */
void cm_flush(void);
int cm_try_flush(void);
/* For a signal handler: writes out what has been printed, then dies of the signal. If it has interrupted a write,
 * it returns and leaves both to that. */
void cm_stop(int signal);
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

typedef enum { STACK_HAS_ROOM, STACK_IS_FULL } StackState;
_Noreturn void cm_fault_finish(StackState state);
/* If set, it is called after a fault's line. */
extern void (*cm_after_fault)(StackState state);

/* stack.c */
typedef struct {
    char *lowest;
    size_t bytes;
} Stack;

Stack cm_reserve_stack(void);
_Noreturn void cm_fault_no_stack(void);
/* Returns only if the bad access to `address` was no overflow. */
void cm_check_stack_overflow(uintptr_t address, uintptr_t instruction);

/* text.c */
typedef enum { UNDECIDED, BYTES, UTF16_LITTLE, UTF16_BIG } Encoding;

/* All zeros is standard input, unread. */
typedef struct {
    int file;
    Encoding encoding;
    bool has_ended;
    /* What has been read from the file and not yet used lies from `next` to `end`. */
    unsigned char raw[4096];
    size_t next, end;
    /* The rest of one character's UTF-8, last byte first. */
    unsigned char spelling[4];
    size_t unsent;
} Text;

void cm_begin_text(Text *text, int file);
/* As cm_os_read. */
long cm_read_text(Text *text, void *into, size_t length);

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

/* Maps whole pages of counters onto an open file, where they outlast any end of the program. If that fails, the file
 * stays zero. No emitted IR calls it, only builds that count. */
void cm_share_counters(uint64_t *counters, int32_t bytes, int32_t file) SYMBOL(share_counters);

#endif
