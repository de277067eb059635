/* Which of Arm's instructions the tuned kernels may use, and how C runs their assembly. */
#ifndef SK_THUMB_H
#define SK_THUMB_H

#include "../core/fixed.h"

#if !defined(SK_PORTABLE) && defined(__GNUC__)
/* Before version 6, GCC does not restore its own syntax after our Thumb-1, so it gets plain C. */
#if defined(__ARM_ARCH_6M__) && (__GNUC__ >= 6 || defined(__clang__))
#define SK_THUMB1 /* Cortex-M0 and M0+ */
#elif defined(__thumb2__)
#define SK_THUMB2 /* Cortex-M3 and up */
#if defined(__ARM_FEATURE_SIMD32) && !defined(__ARM_BIG_ENDIAN)
#define SK_DSP /* Cortex-M4, M7 and M33, which work on two 16-bit values at once */
#endif
#endif
#endif

#if defined(SK_THUMB1) || defined(SK_THUMB2)
/* Runs `code` with the address of `words` in r0. It may change any register, but must leave the
 * stack as it was. We keep r4 to r11 for it, as one may be the frame pointer, and the compiler is
 * told of the rest. A function without a prologue would be shorter, but GCC 7 takes the assembly in
 * one to change no register, and keeps its callers' values there. */
#define SK_ASSEMBLY(words, code)                                                            \
    do {                                                                                    \
        register const void *sk_r0 __asm__("r0") = (words);                                 \
        __asm__ volatile(".syntax unified\n push {r4-r7}\n"                                 \
                         "mov r4, r8\n mov r5, r9\n mov r6, r10\n mov r7, r11\n"            \
                         "push {r4-r7}\n" code "pop {r4-r7}\n"                              \
                         "mov r8, r4\n mov r9, r5\n mov r10, r6\n mov r11, r7\n"            \
                         "pop {r4-r7}\n"                                                    \
                         : "+r"(sk_r0)                                                      \
                         :                                                                  \
                         : "r1", "r2", "r3", "r12", "lr", "cc", "memory");                  \
    } while (0)
#endif

#endif
