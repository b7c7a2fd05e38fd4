/* Reading a file as text: a byte-order mark is dropped, and what it marks as UTF-16 becomes UTF-8. */
#include "internal.h"

#define REPLACEMENT 0xfffd

void cm_begin_text(Text *text, int file) {
    text->file = file;
    text->encoding = UNDECIDED;
    text->has_ended = false;
    text->next = text->end = text->unsent = 0;
}

static size_t held(const Text *text) { return text->end - text->next; }

/* Waits until `wanted` bytes are held or the file has ended. Gives 0 or a negated errno. */
static long hold(Text *text, size_t wanted) {
    while (held(text) < wanted && !text->has_ended) {
        for (size_t i = 0; i < held(text); i++) text->raw[i] = text->raw[text->next + i];
        text->end = held(text);
        text->next = 0;
        long count = cm_os_read(text->file, text->raw + text->end, sizeof text->raw - text->end);
        if (count < 0) return count;
        text->end += (size_t)count;
        text->has_ended = count == 0;
    }
    return 0;
}

/* Waits for another byte only while those before it may be a mark. */
static long decide_encoding(Text *text) {
    static const struct {
        unsigned char bytes[4];
        Encoding encoding;
    } marks[] = {{{0xef, 0xbb, 0xbf}, BYTES}, {{0xff, 0xfe}, UTF16_LITTLE}, {{0xfe, 0xff}, UTF16_BIG}};
    text->encoding = BYTES;
    for (size_t mark = 0; mark < LENGTH(marks); mark++) {
        size_t length = 0;
        for (; marks[mark].bytes[length]; length++) {
            long error = hold(text, length + 1);
            if (error) return error;
            if (held(text) <= length || text->raw[length] != marks[mark].bytes[length]) break;
        }
        if (marks[mark].bytes[length]) continue;
        text->encoding = marks[mark].encoding;
        text->next = length;
        break;
    }
    return 0;
}

static uint32_t unit_at(const Text *text, size_t offset) {
    const unsigned char *pair = text->raw + text->next + offset;
    return text->encoding == UTF16_BIG ? (uint32_t)pair[0] << 8 | pair[1] : (uint32_t)pair[1] << 8 | pair[0];
}

static bool opens_pair(uint32_t unit) { return unit >> 10 == 0xd800 >> 10; }
static bool closes_pair(uint32_t unit) { return unit >> 10 == 0xdc00 >> 10; }

/* The bytes that the next character needs, as far as those held tell. */
static size_t needed(const Text *text) { return held(text) >= 2 && opens_pair(unit_at(text, 0)) ? 4 : 2; }

static uint32_t take_character(Text *text) {
    if (held(text) < needed(text)) {
        text->next = text->end;
        return REPLACEMENT;
    }
    uint32_t first = unit_at(text, 0), second = opens_pair(first) ? unit_at(text, 2) : 0;
    text->next += closes_pair(second) ? 4 : 2;
    if (closes_pair(second)) return 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
    return opens_pair(first) || closes_pair(first) ? REPLACEMENT : first;
}

static void spell(Text *text, uint32_t character) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    size_t following = (size_t)(character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    for (; text->unsent < following; character >>= 6) text->spelling[text->unsent++] = 0x80 | (character & 0x3f);
    text->spelling[text->unsent++] = (unsigned char)(leads[following] | character);
}

static long read_utf16(Text *text, unsigned char *into, size_t length) {
    size_t count = 0;
    while (count < length) {
        if (text->unsent) {
            into[count++] = text->spelling[--text->unsent];
        } else if (held(text) >= needed(text) || (text->has_ended && held(text))) {
            spell(text, take_character(text));
        } else if (count || text->has_ended) {
            break;
        } else {
            long error = hold(text, needed(text));
            if (error) return error;
        }
    }
    return (long)count;
}

long cm_read_text(Text *text, void *destination, size_t length) {
    unsigned char *into = destination;
    long error = text->encoding == UNDECIDED ? decide_encoding(text) : 0;
    if (error) return error;
    if (text->encoding != BYTES) return read_utf16(text, into, length);
    if (!held(text) && !text->has_ended) return cm_os_read(text->file, into, length);
    size_t count = 0;
    while (count < length && held(text)) into[count++] = text->raw[text->next++];
    return (long)count;
}
