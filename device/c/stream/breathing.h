/* The breathing (respiratory) rate, from the lung's frames: the lag at which five bands' levels
 * best repeat. features/reference/breathing_rate.py in the host defines it. */
#ifndef SK_BREATHING_H
#define SK_BREATHING_H

#include "../core/fixed.h"

#define SK_RESP_BANDS 5  /* each is four of a frame's contrasts: 140 to 940 Hz in all */
#define SK_RESP_FIRST 5  /* of those contrasts */
#define SK_RESP_LIMIT 64 /* Q7: 3 dB. A cough then counts for no more than a breath. */
#define SK_RESP_MEDIAN 9 /* frames: a median of so many drops crackles and heart sounds */
#define SK_RESP_STEP 4   /* frames from one median to the next: 128 ms */

/* In steps. */
#define SK_RESP_PULSE 4       /* a best lag from here to SK_RESP_FASTEST is taken for the heart's */
#define SK_RESP_FASTEST 9     /* 52 a minute */
#define SK_RESP_SLOWEST 62    /* 7.6 a minute; and the least sound that gives a rate */
#define SK_RESP_LAGS 72       /* enough to smooth the slowest */
#define SK_RESP_WIDENING 10   /* lags to each further one of smoothing, as breaths are uneven */
#define SK_RESP_TAPER 256     /* a peak loses its lag over this, lest two breaths pass for one */
#define SK_RESP_MEMORY_BITS 7 /* the recent sums fade over 128 steps: 16 s */
#define SK_RESP_FULL 4096     /* at which the whole's sums are halved */

#define SK_RESP_SURE 3584       /* Q14: 0.22, the least correlation that gives a rate */
#define SK_RESP_PROMINENCE 1638 /* Q14: 0.1, by which it must top some shorter lag's */
#define SK_RESP_MINUTE 1200000  /* Q8: in tenths of a step */

/* A step adds at most 5 * 2^12 to a sum, so those of SK_RESP_FULL steps fit 27 bits. */
typedef struct {
    int32_t products[SK_RESP_LAGS];
    int32_t steps; /* Q8 */
} sk_lagged;

/* Starts as all zeros. */
typedef struct {
    sk_lagged window, whole, recent; /* the last two hold only the fit windows */
    int32_t into_step;
    int8_t levels[SK_RESP_BANDS][SK_RESP_MEDIAN]; /* of the latest frames, the newest first */
    int8_t medians[SK_RESP_BANDS][SK_RESP_LAGS];  /* and steps */
} sk_breathing;

static inline void sk_shift_in(int8_t *values, int32_t count, int32_t newest) {
    while (--count) values[count] = values[count - 1];
    values[0] = (int8_t)newest;
}

/* The highest level that has at most half of the others below it. */
static inline int32_t sk_breath_median(const int8_t *levels) {
    int32_t median = -SK_RESP_LIMIT;
    for (size_t i = 0; i < SK_RESP_MEDIAN; i++) {
        int32_t below = 0;
        for (size_t j = 0; j < SK_RESP_MEDIAN; j++) below += levels[j] < levels[i];
        if (below <= SK_RESP_MEDIAN / 2 && levels[i] > median) median = levels[i];
    }
    return median;
}

/* Takes a frame's features. */
static inline void sk_breathing_add(sk_breathing *breathing, const int32_t *features) {
    const int32_t *x = features + SK_RESP_FIRST;
    for (size_t b = 0; b < SK_RESP_BANDS; b++, x += 4) {
        const int32_t level = (x[0] + x[1] + x[2] + x[3]) >> 3;
        sk_shift_in(breathing->levels[b], SK_RESP_MEDIAN,
                    sk_clamp(level, -SK_RESP_LIMIT, SK_RESP_LIMIT));
    }
    if (++breathing->into_step < SK_RESP_STEP) return;

    breathing->into_step = 0;
    breathing->window.steps += 256;
    for (size_t b = 0; b < SK_RESP_BANDS; b++) {
        int8_t *const medians = breathing->medians[b];
        const int32_t median = sk_breath_median(breathing->levels[b]);
        sk_shift_in(medians, SK_RESP_LAGS, median);
        for (size_t lag = 0; lag < SK_RESP_LAGS; lag++) {
            breathing->window.products[lag] += median * medians[lag];
        }
    }
}

/* Takes away `fade` parts in 2^SK_RESP_MEMORY_BITS, and then adds the window. */
static inline void sk_lagged_add(sk_lagged *sums, const sk_lagged *window, int32_t fade) {
    for (size_t lag = 0; lag < SK_RESP_LAGS; lag++) {
        const int32_t faded = (sums->products[lag] >> SK_RESP_MEMORY_BITS) * fade;
        sums->products[lag] += window->products[lag] - faded;
    }
    sums->steps += window->steps - (sums->steps >> SK_RESP_MEMORY_BITS) * fade;
}

static inline void sk_lagged_clear(sk_lagged *sums) {
    sk_clear(sums->products, SK_RESP_LAGS);
    sums->steps = 0;
}

/* Ends a window. After a poor one, the chest may be another. */
static inline void sk_breathing_close(sk_breathing *breathing, int fit) {
    const int32_t all = 1 << SK_RESP_MEMORY_BITS;
    sk_lagged *const window = &breathing->window;
    if (fit) {
        const int full = breathing->whole.steps >> 8 >= SK_RESP_FULL;
        sk_lagged_add(&breathing->whole, window, full ? all / 2 : 0);
        sk_lagged_add(&breathing->recent, window, sk_clamp(window->steps >> 8, 0, all));
    } else {
        sk_lagged_clear(&breathing->recent);
    }
    sk_lagged_clear(window);
}

/* Q14, from Q10 correlations: their mean under a triangle that widens with the lag. */
static inline int32_t sk_breath_smoothed(const int16_t *correlations, int32_t lag) {
    const int32_t reach = 1 + lag / SK_RESP_WIDENING;
    int32_t sum = 0, weights = 0;
    for (int32_t by = -reach; by <= reach; by++) {
        const int32_t weight = lag + SK_RESP_WIDENING * (1 - sk_abs(by));
        sum += weight * correlations[lag + by], weights += weight;
    }
    return sk_divide(16 * sum, weights);
}

/* Tenths of a breath a minute, or zero. The window so far counts. */
static inline int32_t sk_breathing_rate(const sk_breathing *breathing, int recent) {
    const sk_lagged *const sums = recent ? &breathing->recent : &breathing->whole;
    const sk_lagged *const window = &breathing->window;
    const int32_t steps = (sums->steps + window->steps) >> 8;
    if (steps < SK_RESP_SLOWEST) return 0;

    int16_t correlations[SK_RESP_LAGS]; /* Q10 */
    const int32_t unit = ((sums->products[0] + window->products[0]) >> 10) + 1;
    for (size_t lag = 0; lag < SK_RESP_LAGS; lag++) {
        const int32_t correlation = sk_divide(sums->products[lag] + window->products[lag], unit);
        correlations[lag] = (int16_t)sk_clamp(correlation, -1024, 1024);
    }

    int32_t period = 0, best_merit = 0; /* Q8 steps, or zero while the best peak will not do */
    int32_t before = sk_breath_smoothed(correlations, 1), lowest = before;
    int32_t height = sk_breath_smoothed(correlations, 2);
    for (int32_t lag = 2; lag <= SK_RESP_SLOWEST && 2 * lag < steps; lag++) {
        const int32_t after = sk_breath_smoothed(correlations, lag + 1);
        const int32_t merit = height * (SK_RESP_TAPER - lag);
        if (lag >= SK_RESP_PULSE && height > before && height >= after && merit > best_merit) {
            const int sure = height >= SK_RESP_SURE && height - lowest >= SK_RESP_PROMINENCE;
            /* The top of the parabola through the three. */
            const int32_t offset = sk_divide(128 * (after - before), 2 * height - before - after);
            period = sure && lag >= SK_RESP_FASTEST ? 256 * lag + offset : 0;
            best_merit = merit;
        }
        if (height < lowest) lowest = height;
        before = height, height = after;
    }
    return period ? (SK_RESP_MINUTE + period / 2) / period : 0;
}

#endif
