/* The heart rate, from the intervals between one S1 and the next, and one S2 and the next. */
#ifndef SK_PULSE_H
#define SK_PULSE_H

#include "../stream/logits.h"

#define SK_SHORTEST_INTERVAL 12 /* frames: at 20 ms each, 250 a minute */
#define SK_INTERVALS 96         /* lengths from that up: down to 28 a minute */
#define SK_LATEST_VOTES 96      /* that make the recent rate: eight clear beats */
#define SK_MOST_VOTES 6         /* for an interval, by how sure its two sounds are */
#define SK_FULL_COUNT 4096      /* at which all counts are halved */
#define SK_COVER 20             /* frames for which a sound vouches for a heartbeat, */
#define SK_COVER_A_VOTE 5       /* and more for each vote: up to a second in all */
#define SK_GRACE 150            /* frames that count as covered while the first beats are found */
#define SK_TENTHS_A_MINUTE (600 * (int32_t)8000) /* over an interval in samples */

typedef struct {
    uint32_t after[2]; /* the frame after the last onset of S1 and of S2 */
    int32_t votes[2];  /* what those two sounds would give */
    int32_t next;      /* in `latest` */
    int32_t cover;     /* frames from now that are vouched for */
    uint16_t counts[SK_INTERVALS];       /* of the votes for each interval since the start */
    uint8_t latest[SK_LATEST_VOTES]; /* each an index into `counts`, plus one; or zero */
} sk_pulse;

/* Takes a sound's first frame and its highest logit. Each half bit of that is one more vote. */
static inline void sk_pulse_add(sk_pulse *pulse, int32_t which, uint32_t onset, int32_t logit) {
    const uint32_t index = onset + 1 - pulse->after[which] - SK_SHORTEST_INTERVAL;
    const int32_t own = sk_clamp(1 + (logit >> (SK_LOGIT_BITS - 1)), 1, SK_MOST_VOTES);
    int32_t votes = index < SK_INTERVALS ? sk_clamp(own, 0, pulse->votes[which]) : 0;
    while (votes--) {
        pulse->latest[pulse->next] = (uint8_t)(index + 1);
        pulse->next = (pulse->next + 1) % SK_LATEST_VOTES;
        if (++pulse->counts[index] == SK_FULL_COUNT) {
            for (size_t i = 0; i < SK_INTERVALS; i++) pulse->counts[i] >>= 1;
        }
    }
    pulse->after[which] = onset + 1, pulse->votes[which] = own;
    const int32_t cover = SK_COVER + SK_COVER_A_VOTE * own;
    if (cover > pulse->cover) pulse->cover = cover;
}

/* Moves on a frame, and returns whether a heartbeat covers it. That asks for no regular rhythm. */
static inline int sk_pulse_covers(sk_pulse *pulse, uint32_t frame) {
    if (!pulse->cover) return frame < SK_GRACE;
    pulse->cover--;
    return 1;
}

/* After a poor signal, the heart may be another. */
static inline void sk_pulse_forget(sk_pulse *pulse) {
    for (size_t i = 0; i < SK_LATEST_VOTES; i++) pulse->latest[i] = 0;
}

/* Gives tenths of a beat a minute, and the Q14 share of the intervals that agree; or two zeros.
 * The rate is from the mean of the intervals near the median, which is finer than a frame. */
static inline void sk_pulse_rate(const sk_pulse *pulse, int recent, int32_t frame_samples,
                                 int32_t *out) {
    uint16_t latest[SK_INTERVALS] = {0};
    for (size_t i = 0; recent && i < SK_LATEST_VOTES; i++) {
        if (pulse->latest[i]) latest[pulse->latest[i] - 1]++;
    }
    const uint16_t *const counts = recent ? latest : pulse->counts;
    int32_t total = 0, median = 0, near = 0, frames = 0;
    for (size_t i = 0; i < SK_INTERVALS; i++) total += counts[i];
    out[0] = out[1] = 0;
    if (total <= SK_MOST_VOTES) return;
    for (int32_t below = counts[0]; 2 * below < total;) below += counts[++median];
    const int32_t reach = 1 + (median + SK_SHORTEST_INTERVAL) / 6;
    for (int32_t i = 0; i < SK_INTERVALS; i++) {
        if (sk_abs(i - median) > reach) continue;
        near += counts[i], frames += counts[i] * (i + SK_SHORTEST_INTERVAL);
    }
    out[0] = sk_divide((int64_t)(SK_TENTHS_A_MINUTE / frame_samples) * near + frames / 2, frames);
    out[1] = sk_divide((int64_t)near * 16384, total);
}

#endif
