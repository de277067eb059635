/* sk_row_sums for the Cortex-M4, M7 and M33, which add two 16-bit products in one instruction.
 * stream/network.h says what it does. */
#ifndef SK_ROWS_DSP_H
#define SK_ROWS_DSP_H

#include "../tuned/thumb.h"

#ifdef SK_DSP
#define SK_ROW_GROUP 4
#define SK_ROW_PART 80 /* inputs that are packed at a time, on the stack */

/* Adds four weights times four inputs: 0 and 2 are in r4, and 1 and 3 in r5. A row may start at
 * any address, as a single word may be loaded from one. */
#define SK_ADD_FOUR(sum, weights)                                                 \
    "ldr r6, " weights "\n sxtb16 r7, r6\n smlad " sum ", r7, r4, " sum "\n"      \
    "sxtb16 r7, r6, ror #8\n smlad " sum ", r7, r5, " sum "\n"
#define SK_FOUR_COLUMNS                                                           \
    "ldrd r4, r5, [r0], #8\n" SK_ADD_FOUR("r9", "[r1, r3]") SK_ADD_FOUR("r8", "[r1], #4") \
    SK_ADD_FOUR("r11", "[r2, r3]") SK_ADD_FOUR("r10", "[r2], #4")

/* Sums `count` columns, a multiple of four: from zero, or with `resume` from the sums so far.
 * r0: the packed inputs, r1 and r2: the first and third of four rows, r3: the length of a row, r8
 * to r11: the rows' sums, r12: the packed inputs' end, lr: the next sums. */
static inline void sk_add_columns(const int32_t *in, int32_t count, const int8_t *weights,
                                  int32_t inputs, int32_t rows, int32_t *sums, int32_t resume) {
    uint32_t pairs[SK_ROW_PART / 2];
    const uintptr_t words[8] = {(uintptr_t)in,     (uintptr_t)weights, (uintptr_t)resume,
                                (uintptr_t)inputs, (uintptr_t)pairs,   (uintptr_t)(sums + rows),
                                (uintptr_t)(pairs + count / 2),        (uintptr_t)sums};
    SK_ASSEMBLY(words,
        "ldm r0, {r0-r5, r12, lr}\n push {r1, r2, r4, r5}\n"
        "1: ldm r0!, {r8-r11}\n pkhbt r8, r8, r10, lsl #16\n pkhbt r9, r9, r11, lsl #16\n"
        "strd r8, r9, [r4], #8\n cmp r4, r12\n bne 1b\n"
        /* On the stack: the next rows, `resume`, `pairs`, and the end of the sums. */
        "2: ldm sp, {r1, r8, r9}\n mov r0, r9\n add r2, r1, r3, lsl #1\n"
        "add r4, r1, r3, lsl #2\n str r4, [sp]\n"
        "mov r9, r8\n mov r10, r8\n mov r11, r8\n cmp r8, #0\n it ne\n ldmne lr, {r8-r11}\n"
        /* Eight columns at a time. An odd four go first. */
        "sub r4, r12, r0\n lsls r4, #28\n bmi 4f\n"
        "3:\n" SK_FOUR_COLUMNS "4:\n" SK_FOUR_COLUMNS "cmp r0, r12\n bne 3b\n"
        "stm lr!, {r8-r11}\n ldr r4, [sp, #12]\n cmp lr, r4\n bne 2b\n"
        "add sp, #16\n");
}

static inline void sk_row_sums(const int32_t *in, int32_t inputs, const int8_t *weights,
                               int32_t rows, int32_t *sums) {
    const int32_t fours = inputs & ~3;
    if (!fours) sk_clear(sums, (size_t)rows);
    for (int32_t first = 0; first < fours; first += SK_ROW_PART) {
        const int32_t count = fours - first < SK_ROW_PART ? fours - first : SK_ROW_PART;
        sk_add_columns(in + first, count, weights + first, inputs, rows, sums, first);
    }
    for (int32_t i = fours; i < inputs; i++) {
        const int32_t value = in[i];
        for (int32_t row = 0; row < rows; row++) sums[row] += weights[row * inputs + i] * value;
    }
}
#endif

#endif
