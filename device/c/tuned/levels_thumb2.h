/* sk_level_products for the Cortex-M3 and up. core/level.h says what it does. */
#ifndef SK_LEVELS_THUMB2_H
#define SK_LEVELS_THUMB2_H

#include "../core/level.h"
#include "../tuned/thumb.h"

#ifdef SK_THUMB2
#define SK_LEVEL_GROUP 3

/* r0: x, r1: 2 d, r2 to r4: the levels in turn, so that none is moved, r6 to r11: the three 64-bit
 * sums, r12: the sum of the levels, lr: the end. */
#define SK_LEVEL_STEP(y0, y1, y2)                                          \
    "ldrsh " y0 ", [r0, r1]\n ldrsh r5, [r0], #2\n subs " y0 ", r5\n"      \
    "it mi\n negmi " y0 ", " y0 "\n add r12, " y0 "\n"                     \
    "umlal r6, r7, " y0 ", " y0 "\n umlal r8, r9, " y0 ", " y1 "\n"        \
    "umlal r10, r11, " y0 ", " y2 "\n"

/* words: in, the address of the first sample, 2 d, y[0], y[1] and the end; out, r6 to r12. */
SK_NOINLINE void sk_level_loop(uint32_t *words) {
    SK_ASSEMBLY(words,
        "push {r0}\n ldm r0, {r0, r1, r3, r4, lr}\n"
        "movs r6, #0\n movs r7, #0\n mov r8, r6\n mov r9, r6\n"
        "mov r10, r6\n mov r11, r6\n mov r12, r6\n"
        "1:\n" SK_LEVEL_STEP("r2", "r4", "r3") SK_LEVEL_STEP("r3", "r2", "r4")
        SK_LEVEL_STEP("r4", "r3", "r2") "cmp r0, lr\n bne 1b\n"
        "pop {r0}\n stm r0, {r6-r12}\n");
}

static inline void sk_level_products(const int16_t *x, size_t d, size_t count, int64_t *sum,
                                     int64_t *lag) {
    uint32_t words[7] = {(uintptr_t)(x + 2), 2 * d, sk_level(x, d), sk_level(x + 1, d),
                         (uintptr_t)(x + 2 + count), 0, 0};
    sk_level_loop(words);
    for (int k = 0; k < 3; k++) lag[k] += ((int64_t)words[2 * k + 1] << 32) + words[2 * k];
    *sum += words[6];
}
#endif

#endif
