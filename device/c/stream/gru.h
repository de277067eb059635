/* A gated recurrent unit, as PyTorch defines it. A dense layer before it gives the input's part of
 * each gate; this adds the state's. Gates are Q10 before their curve and Q15 after. The state is
 * Q14, and always lies between -1 and 1. */
#ifndef SK_GRU_H
#define SK_GRU_H

#include "../stream/network.h"

#define SK_LOGISTIC_STEP_BITS 7 /* an eighth, in Q10 */
#define SK_LOGISTIC_STEPS 96

typedef struct {
    int32_t offset;       /* of its state in the network's history */
    sk_frame_layer layer; /* from the state to the update gates, the reset gates and the candidates */
} sk_frame_gru;

/* 1 / (1 + e^(i / 8)) in Q15, for i = 0..96. */
static const int16_t sk_logistic_table[SK_LOGISTIC_STEPS + 1] = {
    16384, 15361, 14347, 13348, 12371, 11424, 10513, 9641, 8813, 8031, 7297, 6613,
    5978, 5391, 4851, 4357, 3906, 3496, 3124, 2789, 2486, 2213, 1969, 1750,
    1554, 1379, 1223, 1084, 961, 851, 753, 666, 589, 521, 461, 407,
    360, 318, 281, 248, 219, 194, 171, 151, 133, 118, 104, 92,
    81, 72, 63, 56, 49, 43, 38, 34, 30, 26, 23, 21,
    18, 16, 14, 12, 11, 10, 9, 8, 7, 6, 5, 5,
    4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0,
    0,
};

/* 1 / (1 + e^-x), from Q10 to Q15. At most 0.0003 off. */
static inline int32_t sk_logistic(int32_t x) {
    const int32_t size = sk_abs(x), step = size >> SK_LOGISTIC_STEP_BITS;
    int32_t tail = 0;
    if (step < SK_LOGISTIC_STEPS) {
        const int32_t between = size - (step << SK_LOGISTIC_STEP_BITS);
        const int32_t fall = sk_logistic_table[step] - sk_logistic_table[step + 1];
        tail = sk_logistic_table[step] - (fall * between >> SK_LOGISTIC_STEP_BITS);
    }
    return x < 0 ? tail : SK_Q15_ONE - tail;
}

/* `in` and `work` have three values for each unit. No product is over 2^30 in size. */
static inline void sk_frame_recur(const int32_t *in, int32_t *out, const sk_frame_gru *gru,
                                  int16_t *history, int32_t *work) {
    const int32_t units = gru->layer.inputs;
    int16_t *const state = history + gru->offset;
    for (int32_t u = 0; u < units; u++) out[u] = state[u];
    sk_frame_dense(out, work, &gru->layer);
    for (int32_t u = 0; u < units; u++) {
        const int32_t update = sk_logistic(in[u] + work[u]);
        const int32_t reset = sk_logistic(in[units + u] + work[units + u]);
        const int32_t recalled = (reset * work[2 * units + u] + SK_Q15_HALF) >> SK_Q15;
        const int32_t drive = in[2 * units + u] + recalled;
        const int32_t candidate = sk_logistic(2 * drive) - SK_Q15_HALF; /* tanh, in Q14 */
        out[u] = candidate + ((update * (out[u] - candidate) + SK_Q15_HALF) >> SK_Q15);
        state[u] = (int16_t)out[u];
    }
}

#endif
