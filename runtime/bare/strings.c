/* The searches and comparisons that LLVM may put in the place of a loop, for the link without a C library. */
#include <stddef.h>

size_t strlen(const char *text) {
    size_t length = 0;
    while (text[length]) length++;
    return length;
}

size_t wcslen(const wchar_t *text) {
    size_t length = 0;
    while (text[length]) length++;
    return length;
}

void *memchr(const void *bytes, int wanted, size_t length) {
    for (const unsigned char *at = bytes; length--; at++)
        if (*at == (unsigned char)wanted) return (void *)at;
    return NULL;
}

int memcmp(const void *first, const void *second, size_t length) {
    for (const unsigned char *left = first, *right = second; length--; left++, right++)
        if (*left != *right) return *left - *right;
    return 0;
}

int bcmp(const void *first, const void *second, size_t length) { return memcmp(first, second, length); }
