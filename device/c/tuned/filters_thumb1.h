/* The front end's filters for the Cortex-M0 and M0+. stream/intake.h and stream/bursts.h say what
 * they do. */
#ifndef SK_FILTERS_THUMB1_H
#define SK_FILTERS_THUMB1_H

#include "../tuned/thumb.h"

#ifdef SK_THUMB1
#define SK_TUNED_FILTERS

/* Adds a tap times the two samples at these offsets. */
#define SK_TAP_PAIR(tap, before, after) \
    "ldrh r4, [r0, #" before "]\n ldrh r5, [r0, #" after "]\n adds r4, r5\n" tap "adds r3, r4\n"

/* r0: x, r1: out, r2: the offset, r3: the sum, r6 to r9: the taps, r10: -65536, r11: out's end. */
SK_NOINLINE int32_t sk_half_band(const uint16_t *x, const int32_t *taps, int32_t offset,
                                 int32_t *out, int32_t count) {
    uintptr_t words[5] = {(uintptr_t)x, (uintptr_t)out, (uintptr_t)offset,
                          (uintptr_t)(out + count), (uintptr_t)taps};
    SK_ASSEMBLY(words,
        "mov r12, r0\n ldmia r0, {r0-r4}\n mov r11, r3\n ldmia r4, {r4-r7}\n"
        "mov r8, r4\n mov r9, r5\n movs r3, #1\n lsls r3, #16\n negs r3, r3\n mov r10, r3\n"
        "1: ldrh r3, [r0, #14]\n add r3, r10\n lsls r3, #14\n"
        SK_TAP_PAIR("mov r5, r8\n muls r4, r5\n", "12", "16")
        SK_TAP_PAIR("mov r5, r9\n muls r4, r5\n", "8", "20")
        SK_TAP_PAIR("muls r4, r6\n", "4", "24")
        SK_TAP_PAIR("muls r4, r7\n", "0", "28")
        "asrs r3, #11\n asrs r4, r2, #6\n subs r3, r4\n adds r2, r3\n stmia r1!, {r3}\n"
        "adds r0, #4\n cmp r1, r11\n bne 1b\n"
        "mov r0, r12\n str r2, [r0, #8]\n");
    return (int32_t)words[2];
}

/* Adds to `state` a corner, which lies on the stack, times `value`. */
#define SK_INTEGRATE(state, corner, value) \
    "ldr r0, [sp, #" corner "]\n muls r0, " value "\n asrs r0, #7\n add " state ", r0\n"

/* One filter, from r1 to its highs in r1. */
#define SK_FILTER(corner, low, band, less_low) \
    SK_INTEGRATE(low, corner, band) less_low "subs r1, " band "\n" SK_INTEGRATE(band, corner, "r1")

#define SK_ADD_SIZE(sum, value) \
    "asrs r0, " value ", #31\n adds r1, " value ", r0\n eors r1, r0\n add " sum ", r1\n"

/* r2: x, r8, r3 and r4: the lows, r5 to r7: the bands, r9 to r11: the sums, r12: the step's end,
 * lr: x's end. On the stack: the corners, `state`, `sums` and the bytes of a step. */
SK_NOINLINE void sk_burst_filters(const int32_t *x, size_t step, size_t steps,
                                  const int32_t *corners, int32_t *state, int32_t *sums) {
    const uintptr_t words[6] = {(uintptr_t)corners, (uintptr_t)x,    (uintptr_t)(x + step * steps),
                                (uintptr_t)state,   (uintptr_t)sums, step * sizeof *x};
    SK_ASSEMBLY(words,
        "ldmia r0!, {r1-r6}\n mov lr, r3\n push {r4-r6}\n ldmia r1!, {r5-r7}\n push {r5-r7}\n"
        "ldmia r4, {r1, r3-r7}\n mov r8, r1\n"
        "2: ldr r0, [sp, #20]\n adds r0, r2\n mov r12, r0\n"
        "movs r0, #0\n mov r9, r0\n mov r10, r0\n mov r11, r0\n"
        "1: ldmia r2!, {r1}\n"
        SK_FILTER("0", "r8", "r5", "mov r0, r8\n subs r1, r0\n")
        SK_FILTER("4", "r3", "r6", "subs r1, r3\n")
        SK_FILTER("8", "r4", "r7", "subs r1, r4\n")
        SK_ADD_SIZE("r11", "r1") SK_ADD_SIZE("r10", "r4") SK_ADD_SIZE("r9", "r3")
        "cmp r2, r12\n bne 1b\n"
        "ldr r0, [sp, #16]\n mov r1, r9\n stmia r0!, {r1}\n mov r1, r10\n stmia r0!, {r1}\n"
        "mov r1, r11\n stmia r0!, {r1}\n str r0, [sp, #16]\n cmp r2, lr\n bne 2b\n"
        "ldr r0, [sp, #12]\n mov r2, r8\n stmia r0!, {r2-r7}\n add sp, #24\n");
}
#endif

#endif
