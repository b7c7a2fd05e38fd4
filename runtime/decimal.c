/* Exact conversion between decimal text and binary32, in integer arithmetic. */
#include "internal.h"

/* The largest number formed is below 2 * 10^(DECIMAL_DIGITS + 46), which is below 2^553. */
#define LIMBS 18

/* Least significant limb first. */
typedef struct {
    uint32_t limb[LIMBS];
} Big;

static void multiply_add(Big *big, uint32_t factor, uint32_t addend) {
    uint64_t carry = addend;
    for (int i = 0; i < LIMBS; i++) {
        carry += (uint64_t)big->limb[i] * factor;
        big->limb[i] = (uint32_t)carry;
        carry >>= 32;
    }
}

/* Gives the remainder. */
static uint32_t divide(Big *big, uint32_t divisor) {
    uint64_t rest = 0;
    for (int i = LIMBS; i--;) {
        rest = rest << 32 | big->limb[i];
        big->limb[i] = (uint32_t)(rest / divisor);
        rest %= divisor;
    }
    return (uint32_t)rest;
}

static int compare(const Big *a, const Big *b) {
    for (int i = LIMBS; i--;)
        if (a->limb[i] != b->limb[i]) return a->limb[i] < b->limb[i] ? -1 : 1;
    return 0;
}

static bool is_zero(const Big *big) {
    static const Big zero;
    return compare(big, &zero) == 0;
}

/* One step of long division in base 2. */
static bool next_bit(Big *rest, const Big *divisor) {
    bool bit = compare(rest, divisor) >= 0;
    uint64_t borrow = 0;
    for (int i = 0; bit && i < LIMBS; i++) {
        uint64_t difference = (uint64_t)rest->limb[i] - divisor->limb[i] - borrow;
        rest->limb[i] = (uint32_t)difference;
        borrow = difference >> 63;
    }
    multiply_add(rest, 2, 0);
    return bit;
}

/* Ties go to even. False if the number is too large for a float. */
bool cm_nearest_to_decimal(const Decimal *decimal, float *nearest) {
    int64_t magnitude = decimal->count + decimal->exponent;
    *nearest = 0;
    if (decimal->count == 0 || magnitude < -45) return true;
    if (magnitude > 39) return false;

    Big above = {{0}}, below = {{1}};
    for (int i = 0; i < decimal->count; i++) multiply_add(&above, 10, decimal->digits[i]);
    for (int64_t i = 0; i < decimal->exponent; i++) multiply_add(&above, 10, 0);
    for (int64_t i = 0; i > decimal->exponent; i--) multiply_add(&below, 10, 0);

    /* Scale until above / below lies in [1, 2), or lower for a subnormal. */
    int exponent = 0;
    for (; compare(&above, &below) >= 0; exponent++) multiply_add(&below, 2, 0);
    for (; compare(&above, &below) < 0 && exponent > LEAST_EXPONENT; exponent--) multiply_add(&above, 2, 0);

    uint32_t significand = 0;
    for (int i = 0; i <= FRACTION_BITS; i++) significand = significand << 1 | next_bit(&above, &below);
    bool half = next_bit(&above, &below);
    significand += half && (decimal->inexact || !is_zero(&above) || significand % 2);
    return cm_assemble_float(significand, exponent, nearest);
}

/* significand * 2^exponent, for an exponent of at least zero. */
static char *format_whole(uint32_t significand, int exponent, char *at) {
    Big big = {{significand}};
    while (exponent--) multiply_add(&big, 2, 0);
    at = cm_prepend(at, ".000000", 7);
    while (!is_zero(&big)) *--at = (char)('0' + divide(&big, 10));
    return at;
}

/* significand / 2^shift, to six places. */
static char *format_fraction(uint32_t significand, int shift, char *at) {
    uint64_t scaled = (uint64_t)significand * 1000000, millionths = 0;
    if (shift < 64) {
        millionths = scaled >> shift;
        uint64_t rest = scaled - (millionths << shift), half = (uint64_t)1 << (shift - 1);
        millionths += rest > half || (rest == half && millionths % 2);
    }
    at = cm_format_unsigned(1000000 + millionths % 1000000, at);
    *at = '.'; /* over the 1 that kept the leading zeros */
    return cm_format_unsigned(millionths / 1000000, at);
}

/* As C's "%f", written backwards from `end`. A NaN has no sign here: its sign bit depends on whether the
 * compiler or the processor computed it, and output must not depend on the optimisation level. */
char *cm_format_float(float value, char *end) {
    FloatParts parts = cm_split_float(value);
    if (parts.is_nan) return cm_prepend(end, "nan", 3);
    int exponent = parts.exponent - FRACTION_BITS;
    char *at = !parts.is_finite ? cm_prepend(end, "inf", 3)
               : exponent >= 0  ? format_whole(parts.significand, exponent, end)
                                : format_fraction(parts.significand, -exponent, end);
    return parts.is_negative ? cm_prepend(at, "-", 1) : at;
}
