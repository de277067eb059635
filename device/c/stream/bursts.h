/* How uneven the 2 ms envelope is within a hop, in three bands: a crackle is a short burst. */
#ifndef SK_BURSTS_H
#define SK_BURSTS_H

#include "../tuned/filters_thumb1.h"

#define SK_BURST_BANDS 3  /* 80 to 250, 250 to 600, and above 600 Hz */
#define SK_BURST_VALUES 3 /* for each band: crest, flatness and rise */
#define SK_BURST_STEP 8   /* values in a step of the envelope */
#define SK_BURST_STEPS 16 /* in a hop, at most */
#define SK_BURST_FLOOR 32 /* of a step: a quarter of a sample's last bit, in each value */

/* 2 sin(pi f / 4000) in Q7, for the three corners. */
#define SK_CORNER_80 16
#define SK_CORNER_250 50
#define SK_CORNER_600 116

typedef struct {
    int32_t filters[2 * SK_BURST_BANDS]; /* three state-variable filters: their lows, then bands */
    int32_t last[SK_BURST_BANDS], before[SK_BURST_BANDS]; /* the envelope's two latest logs */
} sk_bursts;

#ifndef SK_TUNED_FILTERS
/* For each step of x, sums the sizes of each band's values. Each filter passes its highs on to the
 * next, whose lows are a band. No value reaches 2^22, so its product with a corner fits 30 bits. */
SK_NOINLINE void sk_burst_filters(const int32_t *x, size_t step, size_t steps,
                                  const int32_t *corners, int32_t *state, int32_t *sums) {
    int32_t low[] = {state[0], state[1], state[2]}; /* copies, which can stay in registers */
    int32_t band[] = {state[3], state[4], state[5]};
    while (steps--) {
        int32_t lower = 0, middle = 0, upper = 0;
        for (size_t i = 0; i < step; i++) {
            low[0] += corners[0] * band[0] >> 7;
            int32_t high = *x++ - low[0] - band[0];
            band[0] += corners[0] * high >> 7;

            low[1] += corners[1] * band[1] >> 7;
            high -= low[1] + band[1];
            band[1] += corners[1] * high >> 7;

            low[2] += corners[2] * band[2] >> 7;
            high -= low[2] + band[2];
            band[2] += corners[2] * high >> 7;

            lower += sk_abs(low[1]), middle += sk_abs(low[2]), upper += sk_abs(high);
        }
        *sums++ = lower, *sums++ = middle, *sums++ = upper;
    }
    state[0] = low[0], state[1] = low[1], state[2] = low[2];
    state[3] = band[0], state[4] = band[1], state[5] = band[2];
}
#endif

/* Q8 log2 of three ratios for each band: the highest step over the mean, the mean over the
 * geometric mean, and the steepest rise in two steps. */
static inline void sk_bursts_measure(sk_bursts *bursts, const int32_t *x, int32_t hop,
                                     int32_t *out) {
    static const int32_t corners[] = {SK_CORNER_80, SK_CORNER_250, SK_CORNER_600};
    const int32_t steps = hop / SK_BURST_STEP;
    int32_t sums[SK_BURST_STEPS * SK_BURST_BANDS];
    sk_burst_filters(x, SK_BURST_STEP, (size_t)steps, corners, bursts->filters, sums);
    for (int32_t b = 0; b < SK_BURST_BANDS; b++) {
        int32_t total = 0, logs = 0, top = 0, rise = 0;
        int32_t last = bursts->last[b], before = bursts->before[b];
        for (int32_t step = 0; step < steps; step++) {
            const int32_t envelope = sums[step * SK_BURST_BANDS + b] + SK_BURST_FLOOR;
            const int32_t level = sk_log2_32((uint32_t)envelope) >> 8;
            total += envelope; /* sixteen fit 30 bits */
            logs += level;
            if (level > top) top = level;
            if (level - before > rise) rise = level - before;
            before = last, last = level;
        }
        bursts->last[b] = last, bursts->before[b] = before;
        const int32_t mean = sk_log2_32((uint32_t)(total / steps)) >> 8;
        *out++ = top - mean;
        *out++ = mean - logs / steps;
        *out++ = rise;
    }
}

#endif
