/* The window, FFT and untangling for the Cortex-M3 and up. core/fft.h says what they do.
 * Offsets are in bytes here, so `size` is also the offset of the cosine of a quarter turn. */
#ifndef SK_FFT_THUMB2_H
#define SK_FFT_THUMB2_H

#include "../tuned/thumb.h"

#ifdef SK_THUMB2
#define SK_TUNED_FFT

/* Rounds the 64 bits in (low, r9) from Q15, into `low`. The shift leaves the half in the carry. */
#define SK_ROUND(low) "lsrs " low ", " low ", #15\n adc " low ", " low ", r9, lsl #17\n"

/* a c + b s, into (low, r9). */
#define SK_PRODUCTS(low, a, c, b, s) \
    "smull " low ", r9, " a ", " c "\n smlal " low ", r9, " b ", " s "\n"

/* r0: the frame, r1: the window, r2: the frame's end, r3: z, r4: a step of the count, r5: the
 * count, whose reversed bits are the offset in z. */
SK_NOINLINE size_t sk_window_pairs(const int32_t *frame, const int32_t *window, size_t pairs,
                                   int32_t *z, size_t size) {
    const uint32_t step = (uint32_t)1 << (30 - __builtin_ctz(size));
    uintptr_t words[6] = {(uintptr_t)frame, (uintptr_t)window, (uintptr_t)(frame + 2 * pairs),
                          (uintptr_t)z,     step,              0};
    SK_ASSEMBLY(words,
        "mov r12, r0\n ldm r0, {r0-r5}\n"
        "1: ldrd r6, r7, [r0], #8\n ldrd r10, r11, [r1], #8\n"
        "smull r6, r9, r6, r10\n" SK_ROUND("r6")
        "smull r7, r9, r7, r11\n" SK_ROUND("r7")
        "rbit r8, r5\n add r8, r3\n strd r6, r7, [r8]\n"
        "add r5, r4\n cmp r0, r2\n bne 1b\n"
        "rbit r8, r5\n str r8, [r12, #20]\n");
    return words[5] / sizeof *z;
}

/* Points r5 at b, and loads it. */
#define SK_LOAD_B(re, im) "adds r5, r0, r1\n ldrd " re ", " im ", [r5]\n"

/* With the rotated b in (r8, r7): makes a + b and a - b, and goes on to the next. */
#define SK_BUTTERFLY(again)                                             \
    "ldrd r6, r9, [r0]\n add r6, r8\n add r9, r7\n strd r6, r9, [r0]\n" \
    "sub r6, r6, r8, lsl #1\n sub r9, r9, r7, lsl #1\n strd r6, r9, [r5]\n" \
    "adds r0, r5, r1\n cmp r0, r2\n bcc " again "\n"

/* r0: a, r1: the span, r2: the end of z, r3: c, r4: s, r10: -s, r11: k, r12: the twiddle's first a,
 * lr: the stride. On the stack: z, a quarter turn and the cosines. */
SK_NOINLINE void sk_fft(int32_t *z, size_t size, const int32_t *cosines) {
    const uintptr_t words[3] = {(uintptr_t)z, size, (uintptr_t)cosines};
    SK_ASSEMBLY(words,
        "ldm r0, {r0-r2}\n push {r0-r2}\n add r2, r0, r1, lsl #2\n lsl lr, r1, #1\n movs r1, #8\n"
        /* A stage. Its first twiddle is 1. */
        "1: ldr r0, [sp]\n mov r12, r0\n mov r11, #0\n"
        "2:\n" SK_LOAD_B("r8", "r7") SK_BUTTERFLY("2b")
        /* The next twiddle, up to half a turn. */
        "3: add r12, #8\n mov r0, r12\n add r11, lr\n ldrd r5, r6, [sp, #4]\n"
        "subs r4, r11, r5\n beq 5f\n it mi\n negmi r4, r4\n cmp r4, r5\n beq 6f\n"
        "ldr r3, [r6, r11]\n ldr r4, [r6, r4]\n neg r10, r4\n"
        "4:\n" SK_LOAD_B("r6", "r7")
        SK_PRODUCTS("r8", "r6", "r3", "r7", "r4") SK_ROUND("r8")
        SK_PRODUCTS("r7", "r7", "r3", "r6", "r10") SK_ROUND("r7")
        SK_BUTTERFLY("4b") "b 3b\n"
        /* A quarter turn is -i. */
        "5:\n" SK_LOAD_B("r7", "r8") "negs r7, r7\n" SK_BUTTERFLY("5b") "b 3b\n"
        /* The last stage has a stride of two words. */
        "6: lsls r1, #1\n lsr lr, lr, #1\n cmp lr, #4\n bne 1b\n"
        "add sp, #12\n");
}

#define SK_SIZE_OF(value) "it mi\n negmi " value ", " value "\n" /* after flags are set by it */

/* r0: a, r1: b, r2: where c is, r3: where s is, r12: the end of the a's, lr: the next b, plus 8. */
SK_NOINLINE void sk_untangle_bins(int32_t *z, size_t size, const int32_t *cosines, size_t count) {
    const uintptr_t words[6] = {
        (uintptr_t)z, (uintptr_t)z, (uintptr_t)cosines, (uintptr_t)(cosines + size / 4),
        (uintptr_t)(z + 2 * count), (uintptr_t)(z + size)};
    SK_ASSEMBLY(words,
        "ldm r0, {r0-r3, r12, lr}\n"
        "1: ldrd r4, r5, [r0]\n ldrd r8, r9, [r1]\n ldr r10, [r2], #4\n ldr r11, [r3], #-4\n"
        "add r6, r5, r9\n sub r7, r8, r4\n" /* odd */
        "add r4, r8\n sub r5, r9\n"         /* even */
        /* The real parts. A tie rounds up in -re too. */
        SK_PRODUCTS("r8", "r6", "r10", "r7", "r11") "str r8, [r1]\n" SK_ROUND("r8")
        "adds r9, r4, r8\n" SK_SIZE_OF("r9") "sub r4, r8\n"
        "ldr r8, [r1]\n lsl r8, r8, #17\n cmp r8, #0x80000000\n it eq\n addeq r4, #1\n"
        "mov r8, r9\n cmp r4, #0\n" SK_SIZE_OF("r4")
        /* The imaginary parts. */
        "negs r6, r6\n" SK_PRODUCTS("r7", "r7", "r10", "r6", "r11") SK_ROUND("r7")
        "subs r6, r7, r5\n" SK_SIZE_OF("r6") "strd r4, r6, [r1]\n"
        "adds r6, r7, r5\n" SK_SIZE_OF("r6") "strd r8, r6, [r0], #8\n"
        "sub lr, #8\n mov r1, lr\n cmp r0, r12\n bne 1b\n");
}
#endif

#endif
