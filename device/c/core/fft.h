/* The log power spectrum of a real frame.
 * `cosines` holds cos(2 pi k / size) in Q15, for k = 0..size/2. Nothing is scaled on the way, so
 * the sizes of the values in the frame must total less than 2^28. */
#ifndef SK_FFT_H
#define SK_FFT_H

#include "../core/plan.h"
#include "../tuned/fft_thumb1.h"
#include "../tuned/fft_thumb2.h"
#include "../tuned/long_multiply.h"

/* A bin's two parts and a band's power are shifted down until they fit these many bits, so that
 * adding both squares to the power fits 30. */
#define SK_BIN_BITS 14
#define SK_POWER_BITS 29

#ifndef SK_LONG_MULTIPLY
/* (a c + b s) / 2^15, rounded, for a Q15 cosine and sine. Split at bit 15, it fits 32 bits. */
static inline int32_t sk_rotate(int32_t a, int32_t b, int32_t c, int32_t s) {
    return (a >> SK_Q15) * c + (b >> SK_Q15) * s +
           (((a & SK_Q15_MAX) * c + (b & SK_Q15_MAX) * s + SK_Q15_HALF) >> SK_Q15);
}
#endif

#ifndef SK_TUNED_FFT
/* Windows one or more pairs of values into z. Returns where the next pair would go. */
static inline size_t sk_window_pairs(const int32_t *frame, const int32_t *window, size_t pairs,
                                     int32_t *z, size_t size) {
    size_t to = 0;
    for (size_t i = 0; i < 2 * pairs; i += 2) {
        z[to] = sk_rotate(frame[i], 0, window[i], 0);
        z[to + 1] = sk_rotate(frame[i + 1], 0, window[i + 1], 0);
        size_t bit = size >> 1; /* count on, from the top bit down */
        for (; to & bit; bit >>= 1) to ^= bit;
        to |= bit;
    }
    return to;
}

/* With (re, im) the rotated b, makes a + b and a - b. */
static inline void sk_butterfly(int32_t *a, int32_t *b, int32_t re, int32_t im) {
    const int32_t a_re = a[0], a_im = a[1];
    a[0] = a_re + re, a[1] = a_im + im;
    b[0] = a_re - re, b[1] = a_im - im;
}

/* Radix 2, in place. No turn and a quarter turn take no products. */
static inline void sk_fft(int32_t *z, size_t size, const int32_t *cosines) {
    const size_t quarter = size / 4;
    for (size_t span = 2, stride = size / 2; span < size; span *= 2, stride /= 2) {
        for (size_t i = span; i < size; i += 2 * span) {
            int32_t *const b = z + i, *const turned = b + span / 2;
            sk_butterfly(b - span, b, b[0], b[1]);
            if (span > 2) sk_butterfly(turned - span, turned, turned[1], -turned[0]);
        }
        for (size_t j = 2, k = stride; j < span; j += 2, k += stride) {
            if (k == quarter) continue;
            const int32_t c = cosines[k], s = cosines[k < quarter ? quarter - k : k - quarter];
            for (size_t i = span + j; i < size; i += 2 * span) {
                int32_t *const b = z + i;
                sk_butterfly(b - span, b, sk_rotate(b[0], b[1], c, s),
                             sk_rotate(b[1], b[0], c, -s));
            }
        }
    }
}

/* Untangles bins k and size/2 - k, from one rotation, for the first `count` k: 1 to size/4 + 1. */
static inline void sk_untangle_bins(int32_t *z, size_t size, const int32_t *cosines, size_t count) {
    const size_t quarter = size / 4;
    for (size_t k = 0; k < count; k++) {
        int32_t *const a = z + 2 * k, *const b = z + ((size - 2 * k) & (size - 1));
        const int32_t c = cosines[k], s = cosines[quarter - k];
        const int32_t even_re = a[0] + b[0], even_im = a[1] - b[1];
        const int32_t odd_re = a[1] + b[1], odd_im = b[0] - a[0];
        const int32_t re = sk_rotate(odd_re, odd_im, c, s), im = sk_rotate(odd_im, odd_re, c, -s);
        const uint32_t wrapped = (uint32_t)odd_re * (uint32_t)c + (uint32_t)odd_im * (uint32_t)s;
        const int32_t tie = (wrapped & SK_Q15_MAX) == SK_Q15_HALF; /* rounds up in -re too */
        b[0] = sk_abs(even_re - re + tie), b[1] = sk_abs(im - even_im);
        a[0] = sk_abs(even_re + re), a[1] = sk_abs(even_im + im);
    }
}
#endif

/* Windows `length` values with a Q15 window, pads them to `size`, and puts them in z as
 * size/2 complex values in bit-reversed order. */
static inline void sk_fft_load(const int32_t *frame, const int32_t *window, size_t length,
                               int32_t *z, size_t size) {
    if (length < size) sk_clear(z, size);
    const size_t to = length < 2 ? 0 : sk_window_pairs(frame, window, length / 2, z, size);
    if (length & 1) z[to] = sk_rotate(frame[length - 1], 0, window[length - 1], 0);
}

/* Untangles the real frame's spectrum, in place: at least the first `bins`, of 1 to size/2, become
 * twice the sizes of their two parts. */
static inline void sk_untangle(int32_t *z, size_t size, const int32_t *cosines, size_t bins) {
    sk_untangle_bins(z, size, cosines, bins <= size / 4 ? bins : size / 4 + 1);
}

/* From untangled bins, Q16 log2 of `floor` plus four times the power in each band: bins edges[b] up
 * to edges[b + 1], or without edges, bin b. The floor is 1..2^28. */
static inline void sk_log_bands(const int32_t *z, const int32_t *edges, size_t bands, int32_t floor,
                                int32_t *levels) {
    const int32_t *bin = z + (edges ? 2 * edges[0] : 0);
    for (size_t band = 0; band < bands; band++) {
        int32_t power = floor, dropped = 0;
        for (const int32_t *end = edges ? z + 2 * edges[band + 1] : bin + 2; bin < end; bin += 2) {
            int32_t excess = (bin[0] | bin[1]) >> dropped >> SK_BIN_BITS | power >> SK_POWER_BITS;
            for (; excess; excess >>= 2) dropped += 2, power >>= 4;
            const int32_t re = bin[0] >> dropped, im = bin[1] >> dropped;
            power += re * re + im * im;
        }
        levels[band] = sk_log2_32((uint32_t)power) + 2 * dropped * SK_ONE;
    }
}

#endif
