/* The window, FFT and untangling for the Cortex-M0 and M0+. core/fft.h says what they do.
 * Offsets are in bytes here, so `size` is also the offset of the cosine of a quarter turn. */
#ifndef SK_FFT_THUMB1_H
#define SK_FFT_THUMB1_H

#include "../tuned/thumb.h"

#ifdef SK_THUMB1
#define SK_TUNED_FFT

#define SK_LOW_BITS(to, from) "lsls " to ", " from ", #17\n lsrs " to ", #17\n"

/* The next value of the frame times the next of the window, split as in sk_rotate. */
#define SK_WINDOWED(x)                                                        \
    "ldmia r0!, {" x "}\n ldmia r1!, {r5}\n" SK_LOW_BITS("r6", x)             \
    "muls r6, r5\n adds r6, r7\n asrs r6, #15\n"                              \
    "asrs " x ", #15\n muls " x ", r5\n adds " x ", r6\n"

/* r0: the frame, r1: the window, r2: the offset in z, r7: a half in Q15, r8: z, r9: the frame's
 * end, r10: the size of z. */
SK_NOINLINE size_t sk_window_pairs(const int32_t *frame, const int32_t *window, size_t pairs,
                                   int32_t *z, size_t size) {
    uintptr_t words[6] = {(uintptr_t)frame, (uintptr_t)window,              0,
                          (uintptr_t)z,     (uintptr_t)(frame + 2 * pairs), size * sizeof *z};
    SK_ASSEMBLY(words,
        "mov r12, r0\n ldmia r0, {r0-r5}\n mov r8, r3\n mov r9, r4\n mov r10, r5\n"
        "movs r7, #1\n lsls r7, #14\n"
        "1:\n" SK_WINDOWED("r3") SK_WINDOWED("r4")
        "mov r5, r8\n adds r5, r2\n stmia r5!, {r3, r4}\n"
        /* Count on, from the top bit down. */
        "mov r5, r10\n 2: lsrs r5, #1\n eors r2, r5\n tst r2, r5\n beq 2b\n"
        "cmp r0, r9\n bne 1b\n"
        "mov r0, r12\n str r2, [r0, #8]\n");
    return words[2] / sizeof *z;
}

/* Rotates (r2, r3) into (re, im), unscaled, by the c in r6 and the s in r7. */
#define SK_TURN(re, im)                                                                 \
    "movs " re ", r2\n muls " re ", r6\n movs r1, r3\n muls r1, r7\n adds " re ", r1\n" \
    "muls r3, r6\n muls r2, r7\n subs " im ", r3, r2\n"

/* As sk_rotate, into (r4, r5): the high bits, then the low. `load` fills (r2, r3), and lr holds a
 * half in Q15. `unrounded` sees the low bits' real part in r4, with that half added. */
#define SK_ROTATE(load, unrounded)                                                     \
    load "asrs r2, #15\n asrs r3, #15\n" SK_TURN("r4", "r5") "mov r12, r4\n"           \
    load SK_LOW_BITS("r2", "r2") SK_LOW_BITS("r3", "r3") SK_TURN("r4", "r3")           \
    "add r4, lr\n" unrounded "asrs r4, #15\n add r4, r12\n"                            \
    "add r3, lr\n asrs r3, #15\n adds r5, r3\n"

/* With the rotated b in (r4, r5): makes a + b and a - b, and goes on to the next. */
#define SK_BUTTERFLY(again)                                                       \
    "mov r1, r8\n subs r1, r0, r1\n ldr r2, [r1]\n subs r3, r2, r4\n str r3, [r0]\n" \
    "adds r4, r2\n ldr r2, [r1, #4]\n subs r3, r2, r5\n str r3, [r0, #4]\n"        \
    "adds r5, r2\n stmia r1!, {r4, r5}\n add r0, r8\n add r0, r8\n cmp r0, r9\n bcc " again "\n"

/* r0: b, r8: the span, r9: the end of z, r10: the twiddle's first b, r11: k. On the stack: z, a
 * quarter turn, the cosines and the stride. */
SK_NOINLINE void sk_fft(int32_t *z, size_t size, const int32_t *cosines) {
    const uintptr_t words[3] = {(uintptr_t)z, size, (uintptr_t)cosines};
    SK_ASSEMBLY(words,
        "ldmia r0, {r0-r2}\n"
        "lsls r3, r1, #1\n push {r0-r3}\n lsls r1, #2\n adds r1, r0\n mov r9, r1\n"
        "movs r1, #8\n mov r8, r1\n lsls r1, #11\n mov lr, r1\n"
        /* A stage. Its first twiddle is 1. */
        "1: ldr r0, [sp]\n add r0, r8\n mov r10, r0\n movs r1, #0\n mov r11, r1\n"
        "2: ldr r4, [r0]\n ldr r5, [r0, #4]\n" SK_BUTTERFLY("2b")
        /* The next twiddle, up to half a turn. */
        "3: mov r0, r10\n adds r0, #8\n mov r10, r0\n ldr r3, [sp, #12]\n add r11, r3\n"
        "mov r4, r11\n ldr r1, [sp, #4]\n ldr r2, [sp, #8]\n ldr r6, [r2, r4]\n"
        "subs r4, r1\n beq 6f\n cmp r4, r1\n beq 7f\n"
        "asrs r5, r4, #31\n eors r4, r5\n subs r4, r5\n ldr r7, [r2, r4]\n"
        "4:\n" SK_ROTATE("ldr r2, [r0]\n ldr r3, [r0, #4]\n", "") SK_BUTTERFLY("4b") "b 3b\n"
        /* A quarter turn is -i. */
        "6: ldr r5, [r0]\n ldr r4, [r0, #4]\n negs r5, r5\n" SK_BUTTERFLY("6b") "b 3b\n"
        /* The last stage has a stride of two words. */
        "7: add r8, r8\n lsrs r3, #1\n str r3, [sp, #12]\n cmp r3, #4\n beq 8f\n b 1b\n"
        "8: add sp, #16\n");
}

#define SK_SIZE_OF(value) "bpl 2f\n negs " value ", " value "\n 2:\n" /* after it set the flags */

/* r8: a, r9: b, r10: where c is, r11: where s is. On the stack: the end of the a's, and the sum of
 * the addresses of a and b, which holds from the second bin on. */
SK_NOINLINE void sk_untangle_bins(int32_t *z, size_t size, const int32_t *cosines, size_t count) {
    const uintptr_t words[5] = {(uintptr_t)z, (uintptr_t)cosines, (uintptr_t)(cosines + size / 4),
                                (uintptr_t)(z + 2 * count), (uintptr_t)z + (uintptr_t)(z + size)};
    SK_ASSEMBLY(words,
        "ldmia r0, {r0-r4}\n mov r8, r0\n mov r9, r0\n mov r10, r1\n mov r11, r2\n push {r3, r4}\n"
        "movs r1, #1\n lsls r1, #14\n mov lr, r1\n mov r1, r0\n"
        "1: ldmia r0, {r0, r4}\n ldmia r1, {r1, r5}\n"
        "adds r2, r4, r5\n subs r3, r1, r0\n"                   /* odd */
        "adds r6, r0, r1\n subs r7, r4, r5\n push {r6, r7}\n"   /* even */
        "mov r0, r10\n ldmia r0!, {r6}\n mov r10, r0\n"
        "mov r0, r11\n ldr r7, [r0]\n subs r0, #4\n mov r11, r0\n"
        "push {r2, r3}\n push {r2, r3}\n" SK_ROTATE("pop {r2, r3}\n", "lsls r0, r4, #17\n")
        /* r0 is zero after a tie, which rounds up in -re too. */
        "pop {r2, r3}\n adds r6, r2, #1\n negs r0, r0\n sbcs r6, r4\n" SK_SIZE_OF("r6")
        "subs r7, r5, r3\n" SK_SIZE_OF("r7") "mov r1, r9\n stmia r1!, {r6, r7}\n"
        "adds r6, r2, r4\n" SK_SIZE_OF("r6") "adds r7, r3, r5\n" SK_SIZE_OF("r7")
        "mov r0, r8\n stmia r0!, {r6, r7}\n mov r8, r0\n"
        "ldr r1, [sp, #4]\n subs r1, r0\n mov r9, r1\n ldr r2, [sp]\n cmp r0, r2\n bne 1b\n"
        "add sp, #8\n");
}
#endif

#endif
