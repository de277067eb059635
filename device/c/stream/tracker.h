/* From the networks' outputs, frame by frame, to events and to what a verdict needs.
 *
 * The main network's outputs are its heads, in the order of stethokit_codegen/stream/heads.py:
 *
 *     clip     a logit for each sound, which is pooled for the verdict
 *     event    a logit for each sound that is marked in time, of the frame `lag` ago
 *     state    if it follows beats, the four states of the frame `lag` ago
 *     beat     and S1 now
 *
 * The chest check's are: no chest, steady noise, and hum. */
#ifndef SK_TRACKER_H
#define SK_TRACKER_H

#include "../stream/beats.h"
#include "../stream/pulse.h"
#include "../stream/pooling.h"

#ifndef SK_EVENT_HEADS
#define SK_EVENT_HEADS 16 /* an export lowers this to its own number */
#endif

#define SK_CHEST_OUTPUTS 3
#define SK_DOUBT_SHIFT 5 /* for events, the chest check is smoothed over 32 frames */

typedef struct {
    int32_t clip_heads, event_heads;
    int32_t beats;              /* whether it follows them. S1 and S2 are its last events. */
    int32_t event_at, state_at; /* where those heads start among the outputs */
    int32_t lag;                /* frames */
    int32_t frame_samples;      /* from one frame to the next */
    int32_t window;             /* samples that are judged fit or poor at a time */
    int32_t checks;             /* a mask of reasons */
    sk_rules rules;
    sk_event_rule event_rules[SK_EVENT_HEADS];
} sk_tracker_plan;

/* Starts as all zeros. */
typedef struct {
    sk_pooling pooling;
    uint32_t frames;     /* that it has been given */
    int32_t into_window; /* samples, less those of the first hop, which gives no frame */
    int32_t waived;      /* whether the checks are off, so that any sound reaches every stage */
    int32_t doubt;       /* the smoothed logit of no chest */
    int32_t in_beat;     /* whether the latest frame is part of an S1 */
    sk_span spans[SK_EVENT_HEADS];
    uint32_t last_ends[SK_EVENT_HEADS]; /* the frame after each head's last event, or zero */
    sk_beats beats;
    sk_pulse pulse;
    sk_queue queue;
} sk_tracker;

static inline int32_t sk_checks(const sk_tracker *tracker, const sk_tracker_plan *plan) {
    return tracker->waived ? 0 : plan->checks;
}

static inline int sk_believes(const sk_tracker *tracker, const sk_tracker_plan *plan) {
    return tracker->doubt <= 0 || !(sk_checks(tracker, plan) >> (SK_NOT_A_CHEST - 1) & 1);
}

static inline void sk_track_beats(sk_tracker *tracker, const sk_tracker_plan *plan, uint32_t frame,
                                  const int32_t *logits) {
    sk_span ended = {0, 0, 0};
    const int32_t which = sk_beats_follow(&tracker->beats, &plan->rules, frame, logits, &ended);
    if (which < 0 || !sk_believes(tracker, plan)) return;
    sk_queue_put(&tracker->queue, &ended, plan->event_heads + which);
    sk_pulse_add(&tracker->pulse, which, ended.start, ended.peak);
}

/* Of all the sound, or of the latest: returns why it is poor, or SK_FIT with the verdict's features
 * filled in. There must have been a frame. */
static inline int32_t sk_tracker_pool(const sk_tracker *tracker, const sk_tracker_plan *plan,
                                      int recent, int32_t *features) {
    const int32_t checks = sk_checks(tracker, plan);
    sk_pooling pooling = tracker->pooling; /* the window so far counts, and goes on */
    sk_pooling_close(&pooling, &plan->rules, plan->clip_heads, checks, plan->frame_samples);
    const int32_t reason = sk_pooling_reason(&pooling, recent, checks);
    if (reason != SK_FIT) return reason;
    sk_pool_features(recent ? &pooling.recent : &pooling.whole, plan->clip_heads,
                     plan->frame_samples, features);
    return SK_FIT;
}

/* Whether an event that has just ended is to be reported. */
static inline int sk_passes(sk_tracker *tracker, const sk_tracker_plan *plan, int32_t head,
                            const sk_span *event) {
    const sk_event_rule *const rule = &plan->event_rules[head];
    const uint32_t before = tracker->last_ends[head], within = (uint32_t)rule->repeat_within;
    int32_t features[2 * SK_CLIP_HEADS + 1];
    tracker->last_ends[head] = event->start + (uint16_t)event->length;
    if (within && (!before || event->start - before > within)) return 0;
    if (!rule->gated) return 1;
    return sk_tracker_pool(tracker, plan, 1, features) == SK_FIT && sk_gate_opens(rule, features);
}

static inline void sk_track_sound(sk_tracker *tracker, const sk_tracker_plan *plan, uint32_t frame,
                                  int32_t head, int32_t logit) {
    sk_span ended = {0, 0, 0};
    if (!sk_span_follow(&tracker->spans[head], &plan->rules, frame, logit, &ended)) return;
    if (sk_believes(tracker, plan) && sk_passes(tracker, plan, head, &ended)) {
        sk_queue_put(&tracker->queue, &ended, head);
    }
}

/* Follows the events alone. At the end of the sound, `lag` frames of zeros bring out the last. */
static inline void sk_track_events(sk_tracker *tracker, const sk_tracker_plan *plan,
                                   const int32_t *outputs) {
    if (tracker->frames++ < (uint32_t)plan->lag) return;
    const uint32_t frame = tracker->frames - 1 - (uint32_t)plan->lag;
    for (int32_t head = 0; head < plan->event_heads; head++) {
        sk_track_sound(tracker, plan, frame, head, outputs[plan->event_at + head]);
    }
    if (plan->beats) sk_track_beats(tracker, plan, frame, outputs + plan->state_at);
}

/* Closes the window, if the frame that is coming ends beyond it. Returns whether it did. */
static inline int sk_track_window(sk_tracker *tracker, const sk_tracker_plan *plan) {
    tracker->into_window += plan->frame_samples;
    if (tracker->into_window + plan->frame_samples <= plan->window) return 0;
    tracker->into_window -= plan->window;
    sk_pooling_close(&tracker->pooling, &plan->rules, plan->clip_heads, sk_checks(tracker, plan),
                     plan->frame_samples);
    if (tracker->pooling.reason == SK_FIT) return 1;
    sk_pulse_forget(&tracker->pulse);
    if (tracker->pooling.reason != SK_NO_HEARTBEAT) tracker->pulse.cover = SK_GRACE;
    return 1;
}

/* Takes a frame of sound. `clipped` is what sk_headroom_measure said of it.
 * Returns whether a window ended before it. */
static inline int sk_track(sk_tracker *tracker, const sk_tracker_plan *plan,
                           const int32_t *outputs, const int32_t *chest, int32_t clipped) {
    const int32_t *const states = outputs + plan->state_at;
    const int closed = sk_track_window(tracker, plan);
    int32_t signs[SK_SIGNS];
    signs[SK_FRAMES] = 1;
    signs[SK_SILENT] = clipped < 0;
    signs[SK_CLIPPED] = clipped < 0 ? 0 : 16 * clipped - plan->frame_samples;
    for (size_t i = 0; i < SK_CHEST_OUTPUTS; i++) signs[SK_FOREIGN + i] = sk_bounded(chest[i]);
    signs[SK_BEATING] = signs[SK_COVERED] = 0;
    tracker->doubt += signs[SK_FOREIGN] - (tracker->doubt >> SK_DOUBT_SHIFT);
    if (plan->beats && tracker->frames >= (uint32_t)plan->lag) {
        const int32_t sound = states[SK_S1] > states[SK_S2] ? states[SK_S1] : states[SK_S2];
        const int32_t rise = sk_clamp(sound + SK_LOGIT_ONE, 0, 3 * SK_LOGIT_ONE);
        const int covered = sk_pulse_covers(&tracker->pulse, tracker->frames);
        signs[SK_BEATING] = rise - plan->rules.least_beating;
        signs[SK_COVERED] = 256 * covered - plan->rules.least_cover;
        tracker->in_beat = states[SK_STATES] > 0 && sk_believes(tracker, plan);
    }
    sk_pooling_add(&tracker->pooling, signs, outputs, plan->clip_heads);
    sk_track_events(tracker, plan, outputs);
    return closed;
}

/* After the frames of zeros: ends the events that are still open. */
static inline void sk_tracker_finish(sk_tracker *tracker, const sk_tracker_plan *plan) {
    const int32_t unheard[SK_STATES] = {-SK_LOGIT_LIMIT, 0, -SK_LOGIT_LIMIT, 0};
    const uint32_t frame = tracker->frames - (uint32_t)plan->lag;
    for (int32_t head = 0; head < plan->event_heads; head++) {
        sk_track_sound(tracker, plan, frame, head, -SK_LOGIT_LIMIT);
    }
    for (uint32_t i = 0; plan->beats && i <= SK_DECISION_LAG; i++) {
        sk_track_beats(tracker, plan, frame + i, unheard);
    }
    tracker->in_beat = 0;
}

#endif
