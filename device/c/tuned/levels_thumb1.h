/* sk_level_products for the Cortex-M0 and M0+. core/level.h says what it does. */
#ifndef SK_LEVELS_THUMB1_H
#define SK_LEVELS_THUMB1_H

#include "../core/level.h"
#include "../tuned/thumb.h"

#ifdef SK_THUMB1
#define SK_LEVEL_GROUP 3

/* r0: x, r1: 2 d, r3 to r5: the levels in turn, r6: their sum, r7: the end. The wrapped sums are in
 * r8 to r10, and the sums of their top halves in r11, r12 and lr, as in sk_lag_sums_add. */
#define SK_LEVEL_STEP(y0, y1, y2)                                                      \
    "ldrsh " y0 ", [r0, r1]\n ldrh r2, [r0]\n sxth r2, r2\n adds r0, #2\n"             \
    "subs " y0 ", r2\n bpl 2f\n negs " y0 ", " y0 "\n 2: adds r6, " y0 "\n"            \
    "movs r2, " y0 "\n muls r2, r2\n add r8, r2\n lsrs r2, #16\n add r11, r2\n"        \
    "movs r2, " y0 "\n muls r2, " y1 "\n add r9, r2\n lsrs r2, #16\n add r12, r2\n"    \
    "muls " y2 ", " y0 "\n add r10, " y2 "\n lsrs " y2 ", #16\n add lr, " y2 "\n"

/* words: in, the address of the first sample, 2 d, the end, y[0] and y[1]; out, the seven sums. */
SK_NOINLINE void sk_level_loop(uint32_t *words) {
    SK_ASSEMBLY(words,
        "push {r0}\n"
        "movs r6, #0\n mov r8, r6\n mov r9, r6\n mov r10, r6\n mov r11, r6\n"
        "mov r12, r6\n mov lr, r6\n"
        "ldr r1, [r0, #4]\n ldr r7, [r0, #8]\n ldr r4, [r0, #12]\n ldr r5, [r0, #16]\n"
        "ldr r0, [r0]\n"
        "1:\n" SK_LEVEL_STEP("r3", "r5", "r4") SK_LEVEL_STEP("r4", "r3", "r5")
        SK_LEVEL_STEP("r5", "r4", "r3") "cmp r0, r7\n bne 1b\n"
        "pop {r0}\n mov r1, r8\n mov r2, r9\n mov r3, r10\n stmia r0!, {r1-r3}\n"
        "mov r1, r11\n mov r2, r12\n mov r3, lr\n stmia r0!, {r1-r3, r6}\n");
}

static inline void sk_level_products(const int16_t *x, size_t d, size_t count, int64_t *sum,
                                     int64_t *lag) {
    uint32_t words[7] = {(uintptr_t)(x + 2), 2 * d, (uintptr_t)(x + 2 + count),
                         sk_level(x, d), sk_level(x + 1, d), 0, 0};
    sk_level_loop(words);
    for (int k = 0; k < 3; k++) {
        lag[k] += ((int64_t)words[3 + k] << 16) + (uint32_t)(words[k] - (words[3 + k] << 16));
    }
    *sum += words[6];
}
#endif

#endif
