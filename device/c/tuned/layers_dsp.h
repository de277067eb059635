/* sk_relu and sk_frame_convolve for the Cortex-M4, M7 and M33.
 * stream/network.h says what they do. */
#ifndef SK_LAYERS_DSP_H
#define SK_LAYERS_DSP_H

#include "../tuned/thumb.h"

#ifdef SK_DSP
#define SK_TUNED_RELU
#define SK_TUNED_CONVOLVE

static inline int32_t sk_relu(int32_t value) {
    __asm__("usat %0, #15, %0" : "+r"(value));
    return value;
}

/* r0: the values, r1: the taps, r2: the oldest, r3: the older, r4: out, r5: the values' end, r6:
 * the sum, r10: a half in Q12, r11: -32768, where ssat stops, which is one too low. */
SK_NOINLINE void sk_frame_convolve(const int32_t *values, int32_t channels, const int16_t *taps,
                                   uint16_t *oldest, const uint16_t *older, int32_t *out) {
    const uintptr_t words[6] = {(uintptr_t)values, (uintptr_t)taps, (uintptr_t)oldest,
                                (uintptr_t)older,  (uintptr_t)out,  (uintptr_t)(values + channels)};
    SK_ASSEMBLY(words,
        "ldm r0, {r0-r5}\n mov r10, #2048\n mov r11, #32768\n neg r11, r11\n"
        "1: ldr r7, [r1], #4\n ldrh r8, [r2]\n ldrh r9, [r3], #2\n" /* two taps in a word */
        "smlabb r6, r7, r8, r10\n smlatb r6, r7, r9, r6\n"
        "ldrh r7, [r1], #2\n ldr r8, [r0], #4\n strh r8, [r2], #2\n smlabb r6, r7, r8, r6\n"
        "ssat r6, #16, r6, asr #12\n cmp r6, r11\n beq 3f\n"
        "2: str r6, [r4], #4\n cmp r0, r5\n bne 1b\n b 4f\n"
        "3: adds r6, #1\n b 2b\n"
        "4:\n");
}
#endif

#endif
