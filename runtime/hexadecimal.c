/* Exact conversion between hexadecimal text and binary32. */
#include "internal.h"

#define GREATEST_EXPONENT 127

/* Ties go to even. False if the number is too large for a float. */
bool cm_nearest_to_binary(Binary binary, float *nearest) {
    *nearest = 0;
    if (binary.digits == 0) return true;
    int spare = __builtin_clzll(binary.digits);
    uint64_t digits = binary.digits << spare;
    int64_t exponent = binary.exponent + 63 - spare;
    if (exponent > GREATEST_EXPONENT) return false;

    /* A subnormal keeps fewer bits. */
    int64_t shortfall = exponent < LEAST_EXPONENT ? LEAST_EXPONENT - exponent : 0;
    int64_t kept = FRACTION_BITS + 1 - shortfall;
    if (kept < 0) return true;
    uint32_t significand = kept ? (uint32_t)(digits >> (64 - kept)) : 0;
    uint64_t rest = digits << kept, half = (uint64_t)1 << 63;
    significand += rest > half || (rest == half && (binary.inexact || significand % 2));
    return cm_assemble_float(significand, (int)(exponent + shortfall), nearest);
}

/* `significand` is not zero, and its bit FRACTION_BITS is worth 2^exponent. */
static char *format_nonzero(uint32_t significand, int exponent, char *at) {
    for (; !(significand >> FRACTION_BITS); exponent--) significand <<= 1;
    at = cm_format_unsigned((uint64_t)(exponent < 0 ? -exponent : exponent), at);
    at = cm_prepend(at, exponent < 0 ? "p-" : "p+", 2);

    const char *fraction_end = at;
    /* One more bit makes six whole digits. */
    for (significand <<= 1; significand > 1; significand >>= 4)
        if (significand % 16 || at != fraction_end) *--at = HEX_DIGITS[significand % 16];
    if (at != fraction_end) *--at = '.';
    return cm_prepend(at, "0x1", 3);
}

/* As glibc's "%a" of the value as a double, written backwards from `end`. A NaN has no sign, as in decimal.c. */
char *cm_format_hex_float(float value, char *end) {
    FloatParts parts = cm_split_float(value);
    if (!parts.is_finite) return cm_format_float(value, end);
    char *at = parts.significand ? format_nonzero(parts.significand, parts.exponent, end) : cm_prepend(end, "0x0p+0", 6);
    return parts.is_negative ? cm_prepend(at, "-", 1) : at;
}
