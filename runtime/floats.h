/* Floats as text and as bits: what decimal.c and hexadecimal.c offer and share. */
#ifndef CMINUS_FLOATS_H
#define CMINUS_FLOATS_H

#include <stdbool.h>
#include <stdint.h>

#define FRACTION_BITS 23
#define LEAST_EXPONENT (-126)
#define INFINITY_BITS 0x7f800000u
/* A tie between two floats has at most 113 significant digits; of later ones it only matters whether any is not
 * zero. */
#define DECIMAL_DIGITS 120
#define FLOAT_TEXT_BYTES 48

/* The number digits * 10^exponent, and a little more if `inexact`. The first digit is not zero. */
typedef struct {
    uint8_t digits[DECIMAL_DIGITS];
    int count;
    int64_t exponent;
    bool inexact;
} Decimal;

/* The number digits * 2^exponent, and a little more if `inexact`. */
typedef struct {
    uint64_t digits;
    int64_t exponent;
    bool inexact;
} Binary;

bool cm_nearest_to_decimal(const Decimal *decimal, float *nearest);
bool cm_nearest_to_binary(Binary binary, float *nearest);
char *cm_format_float(float value, char *end);
char *cm_format_hex_float(float value, char *end);

/* A finite float is significand * 2^(exponent - FRACTION_BITS). */
typedef struct {
    bool is_negative, is_finite, is_nan;
    uint32_t significand;
    int exponent;
} FloatParts;

static inline FloatParts cm_split_float(float value) {
    uint32_t bits;
    __builtin_memcpy(&bits, &value, sizeof bits);
    uint32_t magnitude = bits & ~(1u << 31), fraction = bits & ((1u << FRACTION_BITS) - 1);
    int biased = (int)(magnitude >> FRACTION_BITS);
    return (FloatParts){
        .is_negative = bits >> 31,
        .is_finite = magnitude < INFINITY_BITS,
        .is_nan = magnitude > INFINITY_BITS,
        .significand = biased ? fraction | 1u << FRACTION_BITS : fraction,
        .exponent = (biased ? biased - 1 : 0) + LEAST_EXPONENT,
    };
}

/* False if the number is too large for a float. */
static inline bool cm_assemble_float(uint32_t significand, int exponent, float *value) {
    /* Adding lets the leading bit, and any carry from rounding, run into the exponent. */
    uint32_t bits = ((uint32_t)(exponent - LEAST_EXPONENT) << FRACTION_BITS) + significand;
    __builtin_memcpy(value, &bits, sizeof bits);
    return bits < INFINITY_BITS;
}

#endif
