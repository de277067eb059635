/* The dense layer of a frame network, and the residual block of our own networks as one call.
 * Values fit 16 bits, and weights 8. Loading a model proves from them that no sum can overflow. */
#ifndef SK_NETWORK_H
#define SK_NETWORK_H

#include "../tuned/layers_dsp.h"
#include "../tuned/layers_thumb1.h"
#include "../tuned/rows_dsp.h"
#include "../tuned/rows_thumb1.h"

#define SK_VALUE_LIMIT 32767
#define SK_TAP_BITS 12 /* a tap is under 4 in size, so three products fit 32 bits */

typedef struct {
    int32_t inputs, outputs;
    int32_t low;           /* of an output: zero is a ReLU */
    const int8_t *weights; /* a row for each output */
    const int32_t *biases;
    const uint8_t *shifts; /* the fraction bits of each row's weights */
} sk_frame_layer;

typedef struct {
    int32_t dilation;    /* a power of two */
    int32_t offset;      /* of its part of the network's history */
    const int16_t *taps; /* for each channel: two dilations ago, one ago, and now */
    sk_frame_layer mix;
} sk_frame_block;

#ifndef SK_TUNED_RELU
/* Holds a value between zero and the limit. One comparison tells that it needs neither. */
static inline int32_t sk_relu(int32_t value) {
    if ((uint32_t)value <= SK_VALUE_LIMIT) return value;
    return value < 0 ? 0 : SK_VALUE_LIMIT;
}
#endif

/* Adds each row's bias to its sum, shifts it down to Q8, and clamps it. */
SK_NOINLINE void sk_frame_activate(int32_t *out, const sk_frame_layer *layer) {
    const int32_t *biases = layer->biases, *const end = out + layer->outputs;
    const uint8_t *shifts = layer->shifts;
    if (layer->low == 0) {
        for (; out != end; out++) *out = sk_relu((*out + *biases++) >> *shifts++);
        return;
    }
    for (; out != end; out++) {
        *out = sk_clamp((*out + *biases++) >> *shifts++, layer->low, SK_VALUE_LIMIT);
    }
}

/* `out` must not overlap `in`. A tuned sk_row_sums gives the sums of the products of its rows, which
 * are a multiple of SK_ROW_GROUP. */
SK_NOINLINE void sk_frame_dense(const int32_t *in, int32_t *out, const sk_frame_layer *layer) {
    const int32_t inputs = layer->inputs, outputs = layer->outputs;
    int32_t row = 0;
#ifdef SK_ROW_GROUP
    row = outputs & -SK_ROW_GROUP;
    if (row) sk_row_sums(in, inputs, layer->weights, row, out);
#endif
    for (const int8_t *weights = layer->weights + row * inputs; row < outputs; row++) {
        int32_t sum = 0;
        for (int32_t i = 0; i < inputs; i++) sum += *weights++ * in[i];
        out[row] = sum;
    }
    sk_frame_activate(out, layer);
}

#ifndef SK_TUNED_CONVOLVE
/* Moves `oldest` on to the values. None of them is below zero, as each comes from a ReLU. */
SK_NOINLINE void sk_frame_convolve(const int32_t *values, int32_t channels, const int16_t *taps,
                                   uint16_t *oldest, const uint16_t *older, int32_t *out) {
    for (const int32_t *const end = values + channels; values != end; taps += 3) {
        int32_t sum = taps[0] * (int32_t)*oldest + taps[1] * (int32_t)*older++;
        sum += taps[2] * *values + (1 << (SK_TAP_BITS - 1));
        *oldest++ = (uint16_t)*values++;
        *out++ = sk_clamp(sum >> SK_TAP_BITS, -SK_VALUE_LIMIT, SK_VALUE_LIMIT);
    }
}
#endif

/* Both come from a ReLU, so their sum is not below zero. */
SK_NOINLINE void sk_frame_accumulate(int32_t *values, const int32_t *more, int32_t count) {
    for (const int32_t *const end = values + count; values != end; values++) {
        *values = sk_relu(*values + *more++);
    }
}

/* Adds to each value what a causal convolution and a dense layer make of them. Its history is a
 * ring of the last two dilations of frames, and the last two arguments are scratch. */
static inline void sk_frame_residual(int32_t *values, const sk_frame_block *block, int16_t *history,
                                     uint32_t frame, int32_t *convolved, int32_t *mixed) {
    const int32_t channels = block->mix.inputs;
    const uint32_t dilation = (uint32_t)block->dilation, slot = frame & (2 * dilation - 1);
    uint16_t *const ring = (uint16_t *)history + block->offset;
    sk_frame_convolve(values, channels, block->taps, ring + slot * (uint32_t)channels,
                      ring + (slot ^ dilation) * (uint32_t)channels, convolved);
    sk_frame_dense(convolved, mixed, &block->mix);
    sk_frame_accumulate(values, mixed, channels);
}

#endif
