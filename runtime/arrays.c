/* Reading and writing a whole array: a count, then that many elements. */
#include "internal.h"

static void check_count(Site site, const char *verb, const char *array, int32_t count, int64_t capacity) {
    if (count <= capacity) return;
    cm_fault_begin(site);
    cm_say("a count of ");
    cm_say_number(count);
    cm_say(" to ");
    cm_say(verb);
    cm_say(" is out of bounds for `");
    cm_say(array);
    cm_say("` (length ");
    cm_say_number(capacity);
    cm_say(")");
    cm_fault_end();
}

static int32_t read_count(Site site, const char *array, int64_t capacity) {
    int32_t count = cm_scan_int(site.line, site.column);
    check_count(site, "read", array, count, capacity);
    return count;
}

static bool input_remains(Site site) {
    while (cm_is_space(cm_peek(site))) cm_input_next++;
    return cm_peek(site) != END_OF_INPUT;
}

int32_t cm_read_ints(int32_t line, int32_t column, const char *array, int32_t *into, int64_t capacity) {
    Site site = {line, column};
    int32_t count = read_count(site, array, capacity);
    for (int32_t i = 0; i < count && input_remains(site); i++) into[i] = cm_scan_int(line, column);
    return count;
}

int32_t cm_read_floats(int32_t line, int32_t column, const char *array, float *into, int64_t capacity) {
    Site site = {line, column};
    int32_t count = read_count(site, array, capacity);
    for (int32_t i = 0; i < count && input_remains(site); i++) into[i] = cm_scan_float(line, column);
    return count;
}

static void write_count(Site site, const char *array, int32_t count, int64_t capacity) {
    check_count(site, "write", array, count, capacity);
    cm_write_int(count, false);
    cm_write_byte(':', false);
}

void cm_write_ints(int32_t line, int32_t column, const char *array, int32_t count, const int32_t *from,
                   int64_t capacity) {
    write_count((Site){line, column}, array, count, capacity);
    for (int32_t i = 0; i < count; i++) {
        cm_write_byte(' ', false);
        cm_write_int(from[i], false);
    }
    cm_write_byte('\n', false);
}

void cm_write_floats(int32_t line, int32_t column, const char *array, int32_t count, const float *from,
                     int64_t capacity) {
    write_count((Site){line, column}, array, count, capacity);
    for (int32_t i = 0; i < count; i++) {
        cm_write_byte(' ', false);
        cm_write_hex_float(from[i]);
    }
    cm_write_byte('\n', false);
}
