/* Causal convolutions of any length and dilation. Values fit 16 bits. Loading a model proves, from
 * its weights, that no sum can overflow. */
#ifndef SK_CONVOLUTION_H
#define SK_CONVOLUTION_H

#include "../stream/network.h"

/* The frames that a convolution reads, and where it keeps them. */
typedef struct {
    int32_t channels, length, dilation;
    int32_t frames; /* that it keeps: a power of two, and at least (length - 1) * dilation */
    int32_t offset; /* of its part of the network's history */
} sk_frame_ring;

typedef struct {
    sk_frame_ring ring;
    sk_frame_layer layer; /* a row has every channel of the oldest frame first */
} sk_frame_convolution;

typedef struct {
    sk_frame_ring ring;
    int32_t low;         /* of an output: zero is a ReLU */
    const int16_t *taps; /* Q12: a row for each channel, oldest first */
} sk_frame_depthwise;

/* Where the frame that a tap reads is kept. The last tap's is where this frame will go. */
static inline int16_t *sk_ring_row(const sk_frame_ring *ring, int16_t *history, uint32_t frame,
                                   int32_t tap) {
    const uint32_t age = (uint32_t)((ring->length - 1 - tap) * ring->dilation);
    const int32_t slot = (int32_t)((frame - age) & (uint32_t)(ring->frames - 1));
    return history + ring->offset + slot * ring->channels;
}

/* `work` has room for a row's inputs. */
static inline void sk_frame_convolve_full(const int32_t *in, int32_t *out,
                                          const sk_frame_convolution *convolution, int16_t *history,
                                          uint32_t frame, int32_t *work) {
    const sk_frame_ring *const ring = &convolution->ring;
    const int32_t channels = ring->channels, last = ring->length - 1;
    int32_t *gathered = work;
    for (int32_t tap = 0; tap < last; tap++) {
        const int16_t *const row = sk_ring_row(ring, history, frame, tap);
        for (int32_t c = 0; c < channels; c++) *gathered++ = row[c];
    }
    int16_t *const newest = sk_ring_row(ring, history, frame, last);
    for (int32_t c = 0; c < channels; c++) {
        *gathered++ = in[c];
        newest[c] = (int16_t)in[c];
    }
    sk_frame_dense(work, out, &convolution->layer);
}

/* `out` must not overlap `in`. */
static inline void sk_frame_convolve_depthwise(const int32_t *in, int32_t *out,
                                               const sk_frame_depthwise *depthwise,
                                               int16_t *history, uint32_t frame) {
    const sk_frame_ring *const ring = &depthwise->ring;
    const int32_t channels = ring->channels, length = ring->length, last = length - 1;
    const int16_t *const taps = depthwise->taps;
    for (int32_t c = 0; c < channels; c++) out[c] = 1 << (SK_TAP_BITS - 1);
    for (int32_t tap = 0; tap < last; tap++) {
        const int16_t *const row = sk_ring_row(ring, history, frame, tap);
        for (int32_t c = 0; c < channels; c++) out[c] += (int32_t)taps[c * length + tap] * row[c];
    }
    int16_t *const newest = sk_ring_row(ring, history, frame, last);
    for (int32_t c = 0; c < channels; c++) {
        const int32_t sum = out[c] + taps[c * length + last] * in[c];
        out[c] = sk_clamp(sum >> SK_TAP_BITS, depthwise->low, SK_VALUE_LIMIT);
        newest[c] = (int16_t)in[c];
    }
}

#endif
