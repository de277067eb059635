/* sk_row_sums for the Cortex-M0 and M0+. stream/network.h says what it does. */
#ifndef SK_ROWS_THUMB1_H
#define SK_ROWS_THUMB1_H

#include "../tuned/thumb.h"

#ifdef SK_THUMB1
#define SK_ROW_GROUP 4

/* r0: the next input, r1: its index, which counts up to zero, r2 to r5: the ends of four rows,
 * r6: the input, r8 to r11: the rows' sums, r12: the length of a row, lr: the end of the sums. */
#define SK_ROW_STEP(row, sum) "ldrsb r7, [" row ", r1]\n muls r7, r6\n add " sum ", r7\n"
#define SK_COLUMN                                                        \
    "ldmia r0!, {r6}\n" SK_ROW_STEP("r2", "r8") SK_ROW_STEP("r3", "r9") \
    SK_ROW_STEP("r4", "r10") SK_ROW_STEP("r5", "r11") "adds r1, #1\n"

SK_NOINLINE void sk_row_sums(const int32_t *in, int32_t inputs, const int8_t *weights, int32_t rows,
                             int32_t *sums) {
    const uintptr_t words[5] = {(uintptr_t)in, (uintptr_t)sums, (uintptr_t)weights,
                                (uintptr_t)inputs, (uintptr_t)(sums + rows)};
    SK_ASSEMBLY(words,
        "ldmia r0!, {r1, r2, r5-r7}\n push {r1, r2}\n mov r12, r6\n mov lr, r7\n"
        "1: mov r1, r12\n adds r2, r5, r1\n adds r3, r2, r1\n adds r4, r3, r1\n"
        "adds r5, r4, r1\n negs r1, r1\n ldr r0, [sp]\n"
        "movs r7, #0\n mov r8, r7\n mov r9, r7\n mov r10, r7\n mov r11, r7\n"
        /* Single columns, until a multiple of four is left; then four at a time. */
        "2: lsls r7, r1, #30\n beq 3f\n" SK_COLUMN "bne 2b\n b 4f\n"
        "3:\n" SK_COLUMN SK_COLUMN SK_COLUMN SK_COLUMN "bne 3b\n"
        "4: mov r1, r8\n mov r2, r9\n mov r3, r10\n mov r4, r11\n"
        "ldr r0, [sp, #4]\n stmia r0!, {r1-r4}\n str r0, [sp, #4]\n cmp r0, lr\n bne 1b\n"
        "add sp, #8\n");
}
#endif

#endif
