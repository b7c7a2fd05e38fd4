/* The routines that LLVM and the C compiler may call unasked, for the link without a C library. */
#include <stddef.h>
#include <stdint.h>

typedef unsigned char Chunk __attribute__((vector_size(16), aligned(1), may_alias));

/* The string instructions are fastest on long runs, but slow to start. */
#define LONG_RUN 512

void *memset(void *destination, int byte, size_t length) {
    unsigned char *to = destination;
    if (length >= LONG_RUN) {
        __asm__ volatile("rep stosb" : "+D"(to), "+c"(length) : "a"(byte) : "memory");
    } else if (length >= sizeof(Chunk)) {
        Chunk chunk = (Chunk){0} + (unsigned char)byte;
        for (size_t i = 0; i + sizeof chunk < length; i += sizeof chunk) *(Chunk *)(to + i) = chunk;
        *(Chunk *)(to + length - sizeof chunk) = chunk;
    } else {
        while (length--) *to++ = (unsigned char)byte;
    }
    return destination;
}

void *memmove(void *destination, const void *source, size_t length) {
    unsigned char *to = destination;
    const unsigned char *from = source;
    if (length < sizeof(Chunk)) {
        if (to < from)
            for (size_t i = 0; i < length; i++) to[i] = from[i];
        else
            while (length--) to[length] = from[length];
        return destination;
    }
    /* Both ends are read first, so that the loops may stop short and may overwrite them. */
    size_t last = length - sizeof(Chunk);
    Chunk head = *(const Chunk *)from, tail = *(const Chunk *)(from + last);
    if ((uintptr_t)to - (uintptr_t)from < length) {
        for (ptrdiff_t i = (ptrdiff_t)last; i > 0; i -= sizeof(Chunk)) *(Chunk *)(to + i) = *(const Chunk *)(from + i);
    } else if (length >= LONG_RUN && (uintptr_t)from - (uintptr_t)to >= length) {
        __asm__ volatile("rep movsb" : "+D"(to), "+S"(from), "+c"(length) : : "memory");
        return destination;
    } else {
        for (size_t i = 0; i < last; i += sizeof(Chunk)) *(Chunk *)(to + i) = *(const Chunk *)(from + i);
    }
    *(Chunk *)to = head;
    *(Chunk *)(to + last) = tail;
    return destination;
}

void *memcpy(void *destination, const void *source, size_t length) { return memmove(destination, source, length); }
