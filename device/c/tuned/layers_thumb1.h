/* sk_frame_convolve for the Cortex-M0 and M0+. stream/network.h says what it does. */
#ifndef SK_LAYERS_THUMB1_H
#define SK_LAYERS_THUMB1_H

#include "../tuned/thumb.h"

#ifdef SK_THUMB1
#define SK_TUNED_CONVOLVE

/* Adds the tap at this offset, times r7, to the sum. */
#define SK_ADD_TAP(at) "ldrh r6, [r1, #" at "]\n sxth r6, r6\n muls r6, r7\n adds r5, r6\n"

/* r0: the values, r1: the taps, r2: the oldest, r3: from there to the older, r4: out, r5: the sum,
 * r8: a half in Q12, r9 and r10: the limits, r11: the values' end. */
SK_NOINLINE void sk_frame_convolve(const int32_t *values, int32_t channels, const int16_t *taps,
                                   uint16_t *oldest, const uint16_t *older, int32_t *out) {
    const uintptr_t words[6] = {(uintptr_t)values, (uintptr_t)taps,
                                (uintptr_t)oldest, (uintptr_t)older - (uintptr_t)oldest,
                                (uintptr_t)out,    (uintptr_t)(values + channels)};
    SK_ASSEMBLY(words,
        "ldmia r0, {r0-r5}\n mov r11, r5\n movs r5, #1\n lsls r5, #11\n mov r8, r5\n"
        "lsls r5, #4\n subs r5, #1\n mov r9, r5\n negs r5, r5\n mov r10, r5\n"
        "1: ldrh r5, [r1]\n sxth r5, r5\n ldrh r7, [r2]\n muls r5, r7\n"
        "ldrh r7, [r2, r3]\n" SK_ADD_TAP("2")
        "ldmia r0!, {r7}\n strh r7, [r2]\n" SK_ADD_TAP("4")
        "add r5, r8\n asrs r5, #12\n"
        "cmp r5, r9\n ble 2f\n mov r5, r9\n"
        "2: cmp r5, r10\n bge 3f\n mov r5, r10\n"
        "3: stmia r4!, {r5}\n adds r1, #6\n adds r2, #2\n cmp r0, r11\n bne 1b\n");
}
#endif

#endif
