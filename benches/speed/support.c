/* What a C- program needs in order to be built as C. It avoids scanf and printf, so that a race measures the
 * compilers and not the C library. */
#include <stdio.h>

void program_main(void);

int input(void) {
    int next = getchar_unlocked();
    while (next != EOF && next != '-' && (next < '0' || next > '9')) next = getchar_unlocked();
    unsigned sign = 1, size = 0;
    if (next == '-') {
        sign = -sign;
        next = getchar_unlocked();
    }
    while (next >= '0' && next <= '9') {
        size = 10 * size + (unsigned)(next - '0');
        next = getchar_unlocked();
    }
    return (int)(sign * size);
}

void output(int value) {
    char text[12];
    char *end = text + sizeof text, *start = end;
    unsigned size = value < 0 ? 0u - (unsigned)value : (unsigned)value;
    *--start = '\n';
    do {
        *--start = (char)('0' + size % 10);
        size /= 10;
    } while (size != 0);
    if (value < 0) *--start = '-';
    while (start != end) putchar_unlocked(*start++);
}

int main(void) { program_main(); }
