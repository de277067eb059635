/* The layers of a frame network that treat each channel by itself. Values fit 16 bits. */
#ifndef SK_ELEMENTWISE_H
#define SK_ELEMENTWISE_H

#include "../stream/network.h"

typedef struct {
    int32_t channels;
    int32_t low; /* of an output: zero is a ReLU */
    const int16_t *gains;
    const int32_t *biases; /* under 2^30, as each product is */
    const uint8_t *shifts;
} sk_frame_affine;

static inline void sk_frame_scale(const int32_t *in, int32_t *out, const sk_frame_affine *affine) {
    for (int32_t c = 0; c < affine->channels; c++) {
        const int32_t sum = in[c] * affine->gains[c] + affine->biases[c];
        out[c] = sk_clamp(sum >> affine->shifts[c], affine->low, SK_VALUE_LIMIT);
    }
}

static inline void sk_frame_add(const int32_t *a, const int32_t *b, int32_t *out, int32_t channels,
                                int32_t low) {
    for (int32_t c = 0; c < channels; c++) out[c] = sk_clamp(a[c] + b[c], low, SK_VALUE_LIMIT);
}

#endif
