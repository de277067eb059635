/* Follows the heart's cycle through a network's outputs: Viterbi, decided a little late. */
#ifndef SK_BEATS_H
#define SK_BEATS_H

#include "../stream/events.h"

enum { SK_S1, SK_SYSTOLE, SK_S2, SK_DIASTOLE, SK_STATES };

#define SK_DECISION_LAG 14 /* frames. A path holds 15, in two bits each. */
#define SK_RECALL 16       /* a power of two above that */

typedef struct {
    int32_t scores[SK_STATES]; /* of the best path to each state, less the best of all */
    int32_t paths[SK_STATES];  /* its states, the latest in the lowest bits */
    int32_t decided;           /* the state of the latest decided frame */
    sk_span sound;             /* the S1 or S2 that it is part of */
    int16_t logits[SK_RECALL][2]; /* of S1 and S2, until their frame is decided */
} sk_beats;

/* Extends the paths by a frame, and returns the best one's state SK_DECISION_LAG frames ago. */
static inline int32_t sk_beats_decide(sk_beats *beats, const sk_rules *rules,
                                      const int32_t *logits) {
    int32_t scores[SK_STATES], paths[SK_STATES], best = 0;
    for (int32_t to = 0; to < SK_STATES; to++) {
        int32_t from = to, score = beats->scores[to];
        for (int32_t back = 1; back < SK_STATES; back++) {
            const int32_t other = (to - back) & (SK_STATES - 1);
            const int32_t cost = back == 1 ? rules->advance_cost : rules->jump_cost;
            const int32_t offer = beats->scores[other] - cost;
            if (offer > score) from = other, score = offer;
        }
        scores[to] = score + sk_bounded(logits[to]);
        paths[to] = (beats->paths[from] & 0xfffffff) << 2 | to;
        if (scores[to] > scores[best]) best = to;
    }
    for (int32_t state = 0; state < SK_STATES; state++) {
        beats->scores[state] = scores[state] - scores[best];
        beats->paths[state] = paths[state];
    }
    return paths[best] >> 2 * SK_DECISION_LAG;
}

/* Takes a frame's four logits. If that ended a sound, leaves it in `ended` and returns 0 for S1 or
 * 1 for S2; and otherwise -1. */
static inline int32_t sk_beats_follow(sk_beats *beats, const sk_rules *rules, uint32_t frame,
                                      const int32_t *logits, sk_span *ended) {
    beats->logits[frame % SK_RECALL][0] = (int16_t)logits[SK_S1];
    beats->logits[frame % SK_RECALL][1] = (int16_t)logits[SK_S2];
    const int32_t state = sk_beats_decide(beats, rules, logits);
    if (frame < SK_DECISION_LAG) return -1;

    int32_t which = -1;
    if (state != beats->decided || beats->sound.length == SK_LONGEST_EVENT) {
        *ended = beats->sound;
        if (ended->length && ended->peak > rules->faintest_beat) which = beats->decided >> 1;
        beats->sound.length = 0, beats->decided = state;
    }
    if (state == SK_S1 || state == SK_S2) {
        frame -= SK_DECISION_LAG;
        sk_span_extend(&beats->sound, frame, beats->logits[frame % SK_RECALL][state >> 1]);
    }
    return which;
}

#endif
