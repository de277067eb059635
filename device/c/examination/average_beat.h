/* The average heartbeat of a recording: the level of the murmur band at each point of the cycle.
 * Each beat is stretched onto the same bins, and the median of the beats ignores a knock or a cry. */
#ifndef SK_AVERAGE_BEAT_H
#define SK_AVERAGE_BEAT_H

#include "../core/fixed.h"

#define SK_BEAT_PARTS 4 /* S1, systole, S2 and diastole */
#define SK_SOUND_BINS 6 /* of S1, and of S2 */
#define SK_GAP_BINS 14  /* of systole, and of diastole */
#define SK_BEAT_BINS 40 /* of all four */

#define SK_MOST_BEATS 256      /* later ones are not used */
#define SK_SHORTEST_PART 80    /* samples: 10 ms */
#define SK_LONGEST_BEAT 17000  /* samples: 28 a minute */
#define SK_LEAST_POWER 1024    /* Q16: about the rounding noise of 16-bit samples */
#define SK_TENTHS_A_DOUBLING 7706 /* Q8: twice the power is 30.1 tenths of a decibel */

#define SK_BIQUADS 3
#define SK_BIQUAD_BITS 28
#define SK_BAND_BITS 8 /* the band is Q8, and its gain is under 8, so it fits 27 bits */

/* Butterworth filters for 8 kHz: a high pass of order 4 at 100 Hz, and a low pass of order 2 at
 * 600 Hz. Each row is b0, b1, b2, a1 and a2, in Q28. */
static const int32_t sk_murmur_band[SK_BIQUADS][5] = {
    {242248089, -484496178, 242248089, -499041985, 232149666},
    {268435456, -536870912, 268435456, -519614495, 252785790},
    {11073912, 22147824, 11073912, -362110772, 137970964},
};

typedef struct {
    size_t next;                         /* the sample that the filter takes next */
    int32_t history[SK_BIQUADS + 1][2];  /* the last two inputs of each biquad, and outputs */
    int16_t levels[SK_BEAT_BINS][SK_MOST_BEATS];   /* tenths of a decibel */
    int16_t lengths[SK_BEAT_PARTS][SK_MOST_BEATS]; /* samples */
} sk_murmur_work;

static inline int32_t sk_band_step(sk_murmur_work *work, int16_t sample) {
    int32_t value = sample * (1 << SK_BAND_BITS);
    for (size_t i = 0; i < SK_BIQUADS; i++) {
        const int32_t *const taps = sk_murmur_band[i], *const y = work->history[i + 1];
        int32_t *const x = work->history[i];
        int64_t sum = (int64_t)1 << (SK_BIQUAD_BITS - 1);
        sum += (int64_t)taps[0] * value + (int64_t)taps[1] * x[0] + (int64_t)taps[2] * x[1];
        sum -= (int64_t)taps[3] * y[0] + (int64_t)taps[4] * y[1];
        x[1] = x[0], x[0] = value;
        value = (int32_t)(sum >> SK_BIQUAD_BITS);
    }
    int32_t *const y = work->history[SK_BIQUADS];
    y[1] = y[0], y[0] = value;
    return value;
}

/* Of the band's mean power, in tenths of a decibel. Bins must come in order of time. A bin has
 * under 2^12 samples, and the true gain is under 4, so the sum fits 62 bits. */
static inline int16_t sk_bin_level(sk_murmur_work *work, const int16_t *samples, size_t start,
                                   size_t end) {
    uint64_t sum = 0;
    for (; work->next < end; work->next++) {
        const int64_t value = sk_band_step(work, samples[work->next]);
        if (work->next >= start) sum += (uint64_t)(value * value);
    }
    const int32_t doublings = sk_log2(sum / (end - start) + SK_LEAST_POWER); /* Q16 */
    return (int16_t)(((int64_t)doublings * SK_TENTHS_A_DOUBLING + (1 << 23)) >> 24);
}

/* Sorts the values. Of an even number, it is the higher of the middle two. */
static inline int32_t sk_median(int16_t *values, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const int16_t value = values[i];
        size_t at = i;
        for (; at && values[at - 1] > value; at--) values[at] = values[at - 1];
        values[at] = value;
    }
    return values[count / 2];
}

/* Whether three sounds are an S1, an S2 and the next S1, between the samples `from` and `to`. If
 * so, `edges` holds where each part of that beat starts, and where the last ends. */
static inline int sk_find_beat(const int32_t *sounds, size_t from, size_t to, size_t *edges) {
    const int32_t times[SK_BEAT_PARTS + 1] = {sounds[0], sounds[1], sounds[3], sounds[4], sounds[6]};
    if (sounds[2] != 0 || sounds[5] != 1 || sounds[8] != 0) return 0;
    for (size_t i = 0; i <= SK_BEAT_PARTS; i++) {
        if (times[i] < 0) return 0;
        edges[i] = (size_t)times[i];
        if (edges[i] < (i ? edges[i - 1] + SK_SHORTEST_PART : from)) return 0;
    }
    return edges[SK_BEAT_PARTS] <= to && edges[SK_BEAT_PARTS] - edges[0] <= SK_LONGEST_BEAT;
}

/* `sounds` has a start, an end, and 0 for S1 or 1 for S2, for each sound in order of time. Returns
 * the number of whole beats. If there is one, gives the median length of each part in samples, and
 * the median level of each bin. */
static inline size_t sk_average_beat(const int16_t *samples, size_t count, const int32_t *sounds,
                                     size_t sound_count, sk_murmur_work *work, int32_t *lengths,
                                     int32_t *levels) {
    size_t beats = 0, edges[SK_BEAT_PARTS + 1];
    work->next = 0;
    for (size_t i = 0; i <= SK_BIQUADS; i++) sk_clear(work->history[i], 2);
    for (size_t i = 0; i + 2 < sound_count && beats < SK_MOST_BEATS; i++) {
        if (!sk_find_beat(sounds + 3 * i, work->next, count, edges)) continue;
        for (size_t part = 0, bin = 0; part < SK_BEAT_PARTS; part++) {
            const size_t start = edges[part], length = edges[part + 1] - start;
            const size_t bins = part % 2 ? SK_GAP_BINS : SK_SOUND_BINS;
            work->lengths[part][beats] = (int16_t)length;
            for (size_t j = 0; j < bins; j++) {
                work->levels[bin++][beats] = sk_bin_level(work, samples, start + length * j / bins,
                                                          start + length * (j + 1) / bins);
            }
        }
        beats++;
    }
    if (!beats) return 0;
    for (size_t i = 0; i < SK_BEAT_PARTS; i++) lengths[i] = sk_median(work->lengths[i], beats);
    for (size_t i = 0; i < SK_BEAT_BINS; i++) levels[i] = sk_median(work->levels[i], beats);
    return beats;
}

#endif
