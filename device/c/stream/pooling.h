/* Pools frames into the features of a verdict, in memory that does not grow. Each window of sound
 * is judged fit or poor by itself, and only the fit ones are pooled. */
#ifndef SK_POOLING_H
#define SK_POOLING_H

#include "../stream/rules.h"

#ifndef SK_CLIP_HEADS
#define SK_CLIP_HEADS 16 /* an export lowers this to its own number */
#endif

/* The first five are those of monitor/quality.h. Bit i - 1 of a mask stands for reason i. */
enum {
    SK_FIT, SK_IS_SILENT, SK_IS_HUM, SK_IS_CLIPPED, SK_IS_NOISE, SK_NOT_A_CHEST, SK_NO_HEARTBEAT,
    SK_STREAM_REASONS
};

/* What is summed over a window's frames to judge it. */
enum {
    SK_FRAMES,
    SK_SILENT,  /* frames */
    SK_CLIPPED, /* sixteenths of a frame's samples, less one for each frame */
    SK_FOREIGN, /* the chest check's three logits */
    SK_HISS,
    SK_HUM,
    SK_BEATING, /* how far S1 or S2 is likely, less what it must be on average */
    SK_COVERED, /* Q8: whether a heartbeat covers the frame, less the share that it must */
    SK_SIGNS
};

#define SK_EXCESS_FLOOR 8 /* Q16: under the mean of a head's excess */
#define SK_SHORT_CLIP 20000 /* samples: a verdict's length tells one breath from a recording, */
#define SK_LONG_CLIP 80000  /* and no more than that */
#define SK_COVER_LIMIT ((int32_t)1 << 29)

typedef struct {
    int64_t frames;
    int64_t logits[SK_CLIP_HEADS]; /* Q8 */
    int64_t excess[SK_CLIP_HEADS]; /* Q16: the sum of sk_softplus */
} sk_pool;

typedef struct {
    int32_t signs[SK_SIGNS], earlier[SK_SIGNS]; /* of this window, and of the one before */
    int32_t logits[SK_CLIP_HEADS], excess[SK_CLIP_HEADS]; /* of this window: 1,000 frames at most */
    int32_t reason;                                   /* of the window before */
    int32_t run, steady; /* samples in the latest fit windows; whether they were ever enough */
    int32_t cover, recent_cover; /* SK_COVERED, pooled as in `whole` and `recent` */
    uint32_t frames[SK_STREAM_REASONS]; /* by the reason of their window */
    sk_pool whole, recent; /* in `recent`, each window counts half as much as the next */
} sk_pooling;

static inline void sk_pooling_add(sk_pooling *pooling, const int32_t *signs, const int32_t *logits,
                                  int32_t heads) {
    for (size_t i = 0; i < SK_SIGNS; i++) pooling->signs[i] += signs[i];
    for (int32_t h = 0; h < heads; h++) {
        pooling->logits[h] += sk_bounded(logits[h]);
        pooling->excess[h] += sk_softplus(sk_bounded(logits[h]));
    }
}

/* Silence is always refused; the rest, where `checks` asks. */
static inline int32_t sk_judge(const int32_t *signs, int32_t checks) {
    const int foreign = signs[SK_FOREIGN] > 0;
    const int32_t faults = (foreign && signs[SK_HUM] > 0) << (SK_IS_HUM - 1) |
                           (signs[SK_CLIPPED] > 0) << (SK_IS_CLIPPED - 1) |
                           (foreign && signs[SK_HISS] > 0) << (SK_IS_NOISE - 1) |
                           foreign << (SK_NOT_A_CHEST - 1) |
                           (signs[SK_BEATING] < 0) << (SK_NO_HEARTBEAT - 1);
    if (2 * signs[SK_SILENT] > signs[SK_FRAMES]) return SK_IS_SILENT;
    for (int32_t reason = SK_IS_HUM; reason < SK_STREAM_REASONS; reason++) {
        if ((faults & checks) >> (reason - 1) & 1) return reason;
    }
    return SK_FIT;
}

static inline void sk_pool_add(sk_pool *pool, const sk_pooling *pooling, int32_t heads, int fade) {
    pool->frames = (pool->frames >> fade) + pooling->signs[SK_FRAMES];
    for (int32_t h = 0; h < heads; h++) {
        pool->logits[h] = (pool->logits[h] >> fade) + pooling->logits[h];
        pool->excess[h] = (pool->excess[h] >> fade) + pooling->excess[h];
    }
}

/* Ends a window. One of under half the length of the last is judged together with it. */
static inline void sk_pooling_close(sk_pooling *pooling, const sk_rules *rules, int32_t heads,
                                    int32_t checks, int32_t frame_samples) {
    const int32_t frames = pooling->signs[SK_FRAMES];
    if (!frames) return;
    const int together = 2 * frames < pooling->earlier[SK_FRAMES];
    for (size_t i = 0; i < SK_SIGNS; i++) {
        pooling->earlier[i] = pooling->signs[i] + (together ? pooling->earlier[i] : 0);
    }
    pooling->reason = sk_judge(pooling->earlier, checks);
    pooling->frames[pooling->reason] += (uint32_t)frames;
    const int32_t covered = pooling->signs[SK_COVERED];
    if (pooling->reason == SK_FIT || pooling->reason == SK_NO_HEARTBEAT) {
        pooling->cover = sk_clamp(pooling->cover + covered, -SK_COVER_LIMIT, SK_COVER_LIMIT);
    }
    if (pooling->reason == SK_FIT) {
        pooling->recent_cover = (pooling->recent_cover >> 1) + covered;
        sk_pool_add(&pooling->whole, pooling, heads, 0);
        sk_pool_add(&pooling->recent, pooling, heads, 1);
        if (pooling->run < rules->steady_run) pooling->run += frames * frame_samples;
        if (pooling->run >= rules->steady_run) pooling->steady = 1;
    } else {
        const sk_pool empty = {0, {0}, {0}};
        pooling->recent = empty, pooling->recent_cover = pooling->run = 0;
    }
    sk_clear(pooling->signs, SK_SIGNS);
    sk_clear(pooling->logits, SK_CLIP_HEADS);
    sk_clear(pooling->excess, SK_CLIP_HEADS);
}

/* Of all the sound: the commonest reason, if more than half of it has one. */
static inline int32_t sk_commonest_reason(const sk_pooling *pooling) {
    uint32_t poor = 0;
    int32_t commonest = SK_IS_SILENT;
    for (int32_t reason = SK_IS_SILENT; reason < SK_STREAM_REASONS; reason++) {
        poor += pooling->frames[reason];
        if (pooling->frames[reason] > pooling->frames[commonest]) commonest = reason;
    }
    return poor > pooling->frames[SK_FIT] && !pooling->steady ? commonest : SK_FIT;
}

/* Why all the sound is poor, or the latest; or SK_FIT. */
static inline int32_t sk_pooling_reason(const sk_pooling *pooling, int recent, int32_t checks) {
    const int32_t reason = recent ? pooling->reason : sk_commonest_reason(pooling);
    const int uncovered = (recent ? pooling->recent_cover : pooling->cover) < 0;
    if (reason == SK_FIT && uncovered && checks >> (SK_NO_HEARTBEAT - 1) & 1) {
        return SK_NO_HEARTBEAT;
    }
    return reason;
}

/* Q16: for each head its mean logit and the log2 of its mean excess, then the log2 of the
 * length over SK_SHORT_CLIP. The pool must hold a frame. */
static inline void sk_pool_features(const sk_pool *pool, int32_t heads, int32_t frame_samples,
                                    int32_t *out) {
    const int32_t frames = (int32_t)pool->frames;
    for (int32_t h = 0; h < heads; h++) {
        *out++ = sk_divide(pool->logits[h] * (SK_ONE / SK_LOGIT_ONE), frames);
        *out++ = sk_log2_32((uint32_t)sk_divide(pool->excess[h], frames) + SK_EXCESS_FLOOR) -
                 16 * SK_ONE;
    }
    const int32_t samples = sk_clamp(frames, 0, SK_LONG_CLIP) * frame_samples;
    *out = sk_log2_32((uint32_t)sk_clamp(samples, SK_SHORT_CLIP, SK_LONG_CLIP)) -
           sk_log2_32(SK_SHORT_CLIP);
}

#endif
