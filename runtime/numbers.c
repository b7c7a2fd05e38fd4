/* Reading numbers. What is `read` is a whole word, up to the next white space; what is `scanned` may have anything
 * after it. Either way the next byte stays unread. */
#include "internal.h"

/* A word being read, with its start kept for a fault to quote. */
typedef struct {
    Site site;
    const char *wanted;
    bool is_scanned;
    char start[40];
    size_t length;
    bool cut;
} Word;

/* The word's next byte, or END_OF_INPUT after its last. */
static int look(Word *word) {
    int byte = cm_peek(word->site);
    return cm_is_space(byte) ? END_OF_INPUT : byte;
}

static int take(Word *word) {
    int byte = *cm_input_next++;
    if (word->length < sizeof word->start) word->start[word->length++] = (char)byte;
    else word->cut = true;
    return byte;
}

static bool accept(Word *word, char byte) { return look(word) == byte && take(word); }

static bool accept_letter(Word *word, char lower) { return accept(word, lower) || accept(word, lower - 'a' + 'A'); }

/* True for a minus. */
static bool take_sign(Word *word) { return !accept(word, '+') && accept(word, '-'); }

/* False at the end of input, if that is allowed. */
static bool begin(Word *word, bool eof_allowed) {
    cm_skip_space(word->site.line, word->site.column);
    if (look(word) != END_OF_INPUT) return true;
    if (eof_allowed) return false;
    cm_fault_begin(word->site);
    cm_say("expected ");
    cm_say(word->wanted);
    cm_say(", but reached the end of input");
    cm_fault_end();
}

static _Noreturn void malformed(Word *word) {
    while (!word->cut && look(word) != END_OF_INPUT) take(word);
    cm_fault_begin(word->site);
    cm_say("expected ");
    cm_say(word->wanted);
    cm_say(" in the input, but found ");
    cm_say_quoted(word->start, word->length, word->cut);
    cm_fault_end();
}

static _Noreturn void out_of_range(Word *word, const char *range) {
    cm_fault_begin(word->site);
    cm_say("the input ");
    cm_say_quoted(word->start, word->length, word->cut);
    cm_say(" is out of range for ");
    cm_say(range);
    cm_fault_end();
}

static void finish(Word *word) {
    if (!word->is_scanned && look(word) != END_OF_INPUT) malformed(word);
}

/* Takes a sign and digits. Stops growing far beyond any range that is asked for. */
static int64_t take_integer(Word *word) {
    bool negative = take_sign(word);
    if (!cm_is_digit(look(word))) malformed(word);
    int64_t value = 0;
    while (cm_is_digit(look(word))) {
        int digit = take(word) - '0';
        if (value < INT64_MAX / 100) value = value * 10 + digit;
    }
    return negative ? -value : value;
}

typedef struct {
    int64_t least, most;
    const char *name;
} Range;

static const Range int_range = {INT32_MIN, INT32_MAX, "`int` (-2147483648 to 2147483647)"};
static const Range uint_range = {0, UINT32_MAX, "`uint` (0 to 4294967295)"};

__attribute__((noinline)) static int64_t read_integer(Site site, bool is_scanned, bool eof_allowed, const Range *range) {
    Word word = {.site = site, .wanted = "an integer", .is_scanned = is_scanned};
    if (!begin(&word, eof_allowed)) return END_OF_INPUT;
    int64_t value = take_integer(&word);
    finish(&word);
    if (value < range->least || value > range->most) out_of_range(&word, range->name);
    return value;
}

static inline int32_t read_int(Site site, bool is_scanned, bool eof_allowed) {
    /* The usual case: a good number that lies wholly in the buffer, whose final zero stops these loops. */
    const unsigned char *at = cm_input_next;
    while (cm_is_space(*at)) at++;
    bool negative = *at == '-';
    const unsigned char *digits = at += negative;
    uint64_t magnitude = 0;
    while (cm_is_digit(*at)) magnitude = magnitude * 10 + (uint64_t)(*at++ - '0');
    if (at > digits && at - digits <= 10 && magnitude <= INT32_MAX && cm_is_space(*at)) {
        cm_input_next = at;
        return negative ? -(int32_t)magnitude : (int32_t)magnitude;
    }
    return (int32_t)read_integer(site, is_scanned, eof_allowed, &int_range);
}

int32_t cm_read_int(int32_t line, int32_t column, int32_t eof_allowed) {
    return read_int((Site){line, column}, false, eof_allowed);
}

int32_t cm_scan_int(int32_t line, int32_t column) { return read_int((Site){line, column}, true, false); }

uint32_t cm_read_uint(int32_t line, int32_t column, int32_t eof_allowed) {
    return (uint32_t)read_integer((Site){line, column}, false, eof_allowed, &uint_range);
}

/* False if there was no digit. */
static bool take_digits(Word *word, Decimal *decimal, bool after_point) {
    bool any = cm_is_digit(look(word));
    while (cm_is_digit(look(word))) {
        int digit = take(word) - '0';
        decimal->exponent -= after_point;
        if (decimal->count == DECIMAL_DIGITS) {
            decimal->exponent++;
            decimal->inexact |= digit != 0;
        } else if (digit || decimal->count) {
            decimal->digits[decimal->count++] = (uint8_t)digit;
        }
    }
    return any;
}

/* False if it is too large. `any` says whether a leading zero has been taken. */
static bool take_decimal(Word *word, bool any, float *value) {
    Decimal decimal = {.count = 0};
    any |= take_digits(word, &decimal, false);
    if (accept(word, '.')) any |= take_digits(word, &decimal, true);
    if (!any) malformed(word);
    if (accept_letter(word, 'e')) decimal.exponent += take_integer(word);
    return cm_nearest_to_decimal(&decimal, value);
}

/* Below zero for what is no digit. */
static int hex_value(int byte) {
    if (byte >= 'a' && byte <= 'f') return byte - 'a' + 10;
    if (byte >= 'A' && byte <= 'F') return byte - 'A' + 10;
    return cm_is_digit(byte) ? byte - '0' : -1;
}

static bool take_hex_digits(Word *word, Binary *binary, bool after_point) {
    bool any = hex_value(look(word)) >= 0;
    while (hex_value(look(word)) >= 0) {
        int digit = hex_value(take(word));
        binary->exponent -= 4 * after_point;
        if (binary->digits >> 60) {
            binary->exponent += 4;
            binary->inexact |= digit != 0;
        } else {
            binary->digits = binary->digits << 4 | (uint64_t)digit;
        }
    }
    return any;
}

/* What follows `0x`. False if it is too large. */
static bool take_hexadecimal(Word *word, float *value) {
    Binary binary = {.digits = 0};
    bool any = take_hex_digits(word, &binary, false);
    if (accept(word, '.')) any |= take_hex_digits(word, &binary, true);
    if (!any) malformed(word);
    if (accept_letter(word, 'p')) binary.exponent += take_integer(word);
    return cm_nearest_to_binary(binary, value);
}

static float read_float(Site site, bool is_scanned, bool eof_allowed) {
    Word word = {.site = site, .wanted = "a number", .is_scanned = is_scanned};
    if (!begin(&word, eof_allowed)) return END_OF_INPUT;
    bool negative = take_sign(&word), leading_zero = accept(&word, '0');
    bool is_hexadecimal = is_scanned && leading_zero && accept_letter(&word, 'x');
    float value;
    bool fits = is_hexadecimal ? take_hexadecimal(&word, &value) : take_decimal(&word, leading_zero, &value);
    finish(&word);
    if (!fits) out_of_range(&word, "`float`");
    return negative ? -value : value;
}

float cm_read_float(int32_t line, int32_t column, int32_t eof_allowed) {
    return read_float((Site){line, column}, false, eof_allowed);
}

float cm_scan_float(int32_t line, int32_t column) { return read_float((Site){line, column}, true, false); }
