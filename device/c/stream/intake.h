/* Gathers 8 kHz samples into hops, and turns each hop into 4 kHz values without an offset. */
#ifndef SK_INTAKE_H
#define SK_INTAKE_H

#include "../tuned/filters_thumb1.h"

#define SK_MAX_HOP 128 /* values at 4 kHz */
#define SK_OVERLAP 14  /* samples that the low-pass needs from the hop before */
#define SK_SAMPLE_BIAS 0x8000 /* added to each, as a small core loads unsigned values faster */
#define SK_FINE_BITS 4 /* fraction bits of a value, so that a quiet recording loses nothing */
#define SK_OFFSET_SHIFT 6 /* the offset follows the signal below 10 Hz */

/* A half-band low-pass in Q15: a Kaiser-windowed sinc, whose other even taps are zero. */
#define SK_TAP_0 16384
#define SK_TAP_1 10031
#define SK_TAP_3 (-2417)
#define SK_TAP_5 709
#define SK_TAP_7 (-131)

typedef struct {
    int32_t filled; /* samples of this hop */
    int32_t begun;  /* whether a sample has come */
    int32_t offset; /* with SK_FINE_BITS + SK_OFFSET_SHIFT fraction bits */
    uint16_t samples[SK_OVERLAP + 2 * SK_MAX_HOP]; /* the overlap, then this hop */
} sk_intake;

static inline uint16_t sk_biased(int16_t x) { return (uint16_t)((uint16_t)x ^ SK_SAMPLE_BIAS); }

/* Takes samples up to the end of a hop of that many values. Returns how many it took. */
SK_NOINLINE size_t sk_intake_take(sk_intake *intake, const int16_t *x, size_t n, int32_t hop) {
    const size_t room = (size_t)(2 * hop - intake->filled), count = n < room ? n : room;
    if (count && !intake->begun) { /* as if the first sample had always been there */
        for (size_t i = 0; i < SK_OVERLAP; i++) intake->samples[i] = sk_biased(x[0]);
        intake->offset = x[0] * ((int32_t)1 << (SK_FINE_BITS + SK_OFFSET_SHIFT));
        intake->begun = 1;
    }
    uint16_t *const to = intake->samples + SK_OVERLAP + intake->filled;
    for (size_t i = 0; i < count; i++) to[i] = sk_biased(x[i]);
    intake->filled += (int32_t)count;
    return count;
}

#ifndef SK_TUNED_FILTERS
/* Low-passes x into `count` values, and returns the new offset. `taps` are the odd ones. The sizes
 * of all total 1.32, so a sum fits 32 bits, and a value less its offset is under 2.64 * 2^19. */
static inline int32_t sk_half_band(const uint16_t *x, const int32_t *taps, int32_t offset,
                                   int32_t *out, int32_t count) {
    for (int32_t i = 0; i < count; i++, x += 2) {
        int32_t sum = SK_TAP_0 * (int32_t)x[7] - SK_Q15_ONE * (int32_t)SK_SAMPLE_BIAS;
        sum += taps[0] * ((int32_t)x[6] + x[8]);
        sum += taps[1] * ((int32_t)x[4] + x[10]);
        sum += taps[2] * ((int32_t)x[2] + x[12]);
        sum += taps[3] * ((int32_t)x[0] + x[14]);
        out[i] = (sum >> (SK_Q15 - SK_FINE_BITS)) - (offset >> SK_OFFSET_SHIFT);
        offset += out[i];
    }
    return offset;
}
#endif

/* Empties a whole hop into `out`. */
static inline void sk_intake_decimate(sk_intake *intake, int32_t hop, int32_t *out) {
    static const int32_t taps[] = {SK_TAP_1, SK_TAP_3, SK_TAP_5, SK_TAP_7};
    intake->offset = sk_half_band(intake->samples, taps, intake->offset, out, hop);
    for (int32_t i = 0; i < SK_OVERLAP; i++) intake->samples[i] = intake->samples[2 * hop + i];
    intake->filled = 0;
}

#endif
