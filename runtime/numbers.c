/* Reading numbers. A number is a whole word: it runs to the next white space, which stays unread. */
#include "internal.h"

/* A word being read, with its start kept for a fault to quote. */
typedef struct {
    Site site;
    const char *wanted;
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

/* Takes a sign and digits up to the word's end. Stops growing far beyond any range that is asked for. */
static int64_t take_integer(Word *word) {
    bool negative = take_sign(word);
    if (!cm_is_digit(look(word))) malformed(word);
    int64_t value = 0;
    while (cm_is_digit(look(word))) {
        int digit = take(word) - '0';
        if (value < INT64_MAX / 100) value = value * 10 + digit;
    }
    if (look(word) != END_OF_INPUT) malformed(word);
    return negative ? -value : value;
}

__attribute__((noinline)) static int64_t read_integer(Site site, bool eof_allowed, int64_t least, int64_t most,
                                                      const char *range) {
    Word word = {.site = site, .wanted = "an integer"};
    if (!begin(&word, eof_allowed)) return END_OF_INPUT;
    int64_t value = take_integer(&word);
    if (value < least || value > most) out_of_range(&word, range);
    return value;
}

int32_t cm_read_int(int32_t line, int32_t column, int32_t eof_allowed) {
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
    return (int32_t)read_integer((Site){line, column}, eof_allowed, INT32_MIN, INT32_MAX,
                                 "`int` (-2147483648 to 2147483647)");
}

uint32_t cm_read_uint(int32_t line, int32_t column, int32_t eof_allowed) {
    return (uint32_t)read_integer((Site){line, column}, eof_allowed, 0, UINT32_MAX, "`uint` (0 to 4294967295)");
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

float cm_read_float(int32_t line, int32_t column, int32_t eof_allowed) {
    Word word = {.site = {line, column}, .wanted = "a number"};
    if (!begin(&word, eof_allowed)) return END_OF_INPUT;
    bool negative = take_sign(&word);
    Decimal decimal = {.count = 0};
    bool any = take_digits(&word, &decimal, false);
    if (accept(&word, '.')) any |= take_digits(&word, &decimal, true);
    if (any && (accept(&word, 'e') || accept(&word, 'E'))) decimal.exponent += take_integer(&word);
    if (!any || look(&word) != END_OF_INPUT) malformed(&word);
    float value;
    if (!cm_nearest_float(&decimal, &value)) out_of_range(&word, "`float`");
    return negative ? -value : value;
}
