/* sk_extremes for the Cortex-M4, M7 and M33. stream/headroom.h says what it does. */
#ifndef SK_EXTREMES_DSP_H
#define SK_EXTREMES_DSP_H

#include "../tuned/thumb.h"

#ifdef SK_DSP
#define SK_TUNED_EXTREMES

/* Follows the even and the odd samples at once. uqsub16 gives each half's excess, or zero. */
static inline void sk_extremes(const uint16_t *x, int32_t n, int32_t *lowest, int32_t *highest) {
    uint32_t low = UINT32_MAX, high = 0, two, excess;
    for (const uint16_t *const end = x + n; x != end; x += 2) {
        __builtin_memcpy(&two, x, sizeof two);
        __asm__("uqsub16 %0, %1, %2" : "=r"(excess) : "r"(low), "r"(two));
        low -= excess;
        __asm__("uqsub16 %0, %1, %2" : "=r"(excess) : "r"(two), "r"(high));
        high += excess;
    }
    *lowest = (int32_t)(low >> 16 < (low & 0xffff) ? low >> 16 : low & 0xffff);
    *highest = (int32_t)(high >> 16 > (high & 0xffff) ? high >> 16 : high & 0xffff);
}
#endif

#endif
