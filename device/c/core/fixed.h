/* Fixed-point arithmetic that every kernel shares. */
#ifndef SK_FIXED_H
#define SK_FIXED_H

#include <stddef.h>
#include <stdint.h>

/* C99 leaves >> of a negative number to the compiler. The kernels need it to round down. */
typedef char sk_shift_rounds_down[(-3 >> 1) == -2 ? 1 : -1];

/* For a hot loop, which gets more of a small core's registers in a function of its own. */
#ifdef __GNUC__
#define SK_NOINLINE static __attribute__((noinline, unused))
#else
#define SK_NOINLINE static inline
#endif

#define SK_ONE ((int32_t)65536)     /* 1.0 in Q16, the format of every feature */
#define SK_LOG_ZERO (-63 * SK_ONE)  /* stands for log2(0), below any value that can occur */

/* Q15, the format of normalised samples, windows, cosines and class scores. */
#define SK_Q15 15
#define SK_Q15_ONE 32768
#define SK_Q15_HALF 16384 /* added before a shift, to round */
#define SK_Q15_MAX 32767  /* also the mask of the fraction */

/* A value of up to 21 bits is split here, so that products of its parts can be summed in 32. */
#define SK_SPLIT 11
#define SK_SPLIT_MASK ((1 << SK_SPLIT) - 1)

#define SK_FIR_BITS 18 /* the taps of sk_filter are Q18 */

/* The largest logit that a layer takes or gives, so that the difference of two fits 31 bits. */
#define SK_LOGIT_MAX (((int32_t)1 << 29) - 1)

/* After its leading one, a value's next bits pick a step of the table, and then a place in it. */
#define SK_LOG2_INDEX_BITS 6
#define SK_LOG2_BETWEEN_BITS 12
#define SK_LOG2_STEPS (1 << SK_LOG2_INDEX_BITS)

/* In Q15: 2^-f is about 1 - f (LINEAR - f (SQUARE - f CUBE)), for f from 0 to 1. */
#define SK_EXP2_LINEAR 22661
#define SK_EXP2_SQUARE 7586
#define SK_EXP2_CUBE 1309

static inline int32_t sk_abs(int32_t value) { return value < 0 ? -value : value; }

static inline int32_t sk_clamp(int32_t value, int32_t low, int32_t high) {
    return value < low ? low : value > high ? high : value;
}

/* Rounds down, as Python does, for a divisor above zero. */
static inline int32_t sk_divide(int64_t value, int32_t divisor) {
    if (value == (int32_t)value) { /* much the quicker on a small core */
        const int32_t small = (int32_t)value;
        return small < 0 ? ~(~small / divisor) : small / divisor;
    }
    const int64_t quotient = (int64_t)((uint64_t)(value < 0 ? ~value : value) / (uint32_t)divisor);
    return (int32_t)(value < 0 ? ~quotient : quotient);
}

static inline void sk_clear(int32_t *values, size_t count) {
    while (count--) *values++ = 0;
}

/* Moves values[by..by + count - 1] to the front. */
static inline void sk_move_down(int32_t *values, size_t by, size_t count) {
    for (size_t i = 0; i < count; i++) values[i] = values[by + i];
}

/* log2(1 + i / 64) in Q16, for i = 0..64. The last is 65536, wrapped. */
static const uint16_t sk_log2_table[SK_LOG2_STEPS + 1] = {
    0, 1466, 2909, 4331, 5732, 7112, 8473, 9814,
    11136, 12440, 13727, 14996, 16248, 17484, 18704, 19909,
    21098, 22272, 23433, 24579, 25711, 26830, 27936, 29029,
    30109, 31178, 32234, 33279, 34312, 35334, 36346, 37346,
    38336, 39316, 40286, 41246, 42196, 43137, 44068, 44990,
    45904, 46809, 47705, 48593, 49472, 50344, 51207, 52063,
    52911, 53751, 54584, 55410, 56229, 57040, 57845, 58643,
    59434, 60219, 60997, 61769, 62534, 63294, 64047, 64794,
    0,
};

/* Q16 log2 of a value above zero. Rounds down, and is at most 0.0001 off. */
static inline int32_t sk_log2_32(uint32_t value) {
    int32_t exponent = 31;
#if !defined(SK_PORTABLE) && defined(__GNUC__) && \
    (defined(__thumb2__) || UINTPTR_MAX > 0xffffffffu) /* one instruction counts the zeros */
    exponent -= __builtin_clz(value | 1);
    value <<= 31 - exponent;
#else
    if (!(value >> 16)) value <<= 16, exponent -= 16;
    if (!(value >> 24)) value <<= 8, exponent -= 8;
    if (!(value >> 28)) value <<= 4, exponent -= 4;
    if (!(value >> 30)) value <<= 2, exponent -= 2;
    if (!(value >> 31)) value <<= 1, exponent -= 1;
#endif
    const uint32_t index = (value >> (31 - SK_LOG2_INDEX_BITS)) & (SK_LOG2_STEPS - 1);
    const int32_t between = (int32_t)((value >> (31 - SK_LOG2_INDEX_BITS - SK_LOG2_BETWEEN_BITS)) &
                                      ((1 << SK_LOG2_BETWEEN_BITS) - 1));
    const uint16_t *const step = sk_log2_table + index;
    const int32_t low = step[0], rise = (uint16_t)(step[1] - low);
    return exponent * SK_ONE + low + (rise * between >> SK_LOG2_BETWEEN_BITS);
}

/* The same for 64 bits. Zero gives SK_LOG_ZERO. */
static inline int32_t sk_log2(uint64_t value) {
    int32_t dropped = 0;
    if (!value) return SK_LOG_ZERO;
    for (; value >> 32; value >>= 8) dropped += 8; /* sk_log2_32 reads only the top 19 bits */
    return dropped * SK_ONE + sk_log2_32((uint32_t)value);
}

/* a / b, with both and the result as log2. Zero on either side gives zero. */
static inline int32_t sk_log_divide(int32_t a, int32_t b) {
    return a == SK_LOG_ZERO || b == SK_LOG_ZERO ? SK_LOG_ZERO : a - b;
}

static inline int32_t sk_log_root(int32_t a) { return a == SK_LOG_ZERO ? a : a >> 1; }

/* 2^-value in Q15, for a value from zero up with at most 16 fraction bits. A cubic, 0.0002 off. */
static inline int32_t sk_exp2_down(int32_t value, int bits) {
    const int32_t whole = value >> bits, f = (value - (whole << bits)) << (16 - bits) >> 1;
    const int32_t curve = SK_EXP2_SQUARE - ((f * SK_EXP2_CUBE) >> SK_Q15);
    const int32_t slope = SK_EXP2_LINEAR - ((f * curve) >> SK_Q15);
    return whole > SK_Q15 ? 0 : (SK_Q15_ONE - ((f * slope) >> SK_Q15)) >> whole;
}

#endif
