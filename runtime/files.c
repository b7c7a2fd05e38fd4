/* Reading named files. */
#include "internal.h"

#include <errno.h>

typedef struct {
    char text[4096];
    size_t length;
} Path;

static _Noreturn void unreadable(Site site, const Path *path, int error) {
    cm_fault_begin(site);
    cm_say("cannot read ");
    cm_say_quoted(path->text, path->length, false);
    cm_say_reason(error);
    cm_fault_end();
}

/* Copies the name, which need not end in a zero and may be the very array that is about to be filled. */
static int open_named(Site site, const char *name, int32_t name_length, Path *path) {
    for (path->length = 0; path->length < (size_t)name_length && name[path->length]; path->length++) {
        if (path->length == sizeof path->text - 1) unreadable(site, path, ENAMETOOLONG);
        path->text[path->length] = name[path->length];
    }
    path->text[path->length] = 0;
    int file = cm_os_open(path->text);
    if (file < 0) unreadable(site, path, -file);
    return file;
}

void cm_open_input(int32_t line, int32_t column, const char *name, int32_t name_length) {
    Path path;
    cm_flush(); /* opening a pipe can block */
    cm_switch_input(open_named((Site){line, column}, name, name_length, &path));
}

void cm_read_file(int32_t line, int32_t column, const char *name, int32_t name_length, char *into,
                  int32_t capacity) {
    Site site = {line, column};
    Path path;
    cm_flush();
    Text text;
    cm_begin_text(&text, open_named(site, name, name_length, &path));
    for (long filled = 0; filled < capacity;) {
        long count = cm_read_text(&text, into + filled, (size_t)(capacity - filled));
        if (count < 0) unreadable(site, &path, (int)-count);
        if (count == 0) {
            into[filled] = (char)END_OF_INPUT;
            cm_os_close(text.file);
            return;
        }
        filled += count;
    }
    cm_fault_begin(site);
    cm_say("the file ");
    cm_say_quoted(path.text, path.length, false);
    cm_say(" and its EOF mark do not fit in an array of length ");
    cm_say_number(capacity);
    cm_fault_end();
}
