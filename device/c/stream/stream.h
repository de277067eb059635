/* A stream model from samples to result. An export adds only tables, and wrappers with its name. */
#ifndef SK_STREAM_H
#define SK_STREAM_H

#include "../stream/breathing.h"
#include "../stream/digest.h"
#include "../stream/frontend.h"
#include "../stream/tracker.h"

#ifndef SK_CLASSES /* an export lowers these four to its own numbers */
#define SK_CLASSES 256
#define SK_FRAME_FEATURES 128
#define SK_OUTPUTS 64
#define SK_BREATHING 1 /* whether there is room for a breathing rate */
#endif

/* For a struct that lives in the caller's memory, under another type. */
#ifdef __GNUC__
#define SK_MAY_ALIAS __attribute__((may_alias))
#else
#define SK_MAY_ALIAS
#endif

#define SK_MIN_SAMPLES 512 /* for a result. They always hold a frame. */

enum { SK_OK, SK_TOO_SHORT };

/* From a frame's features to its outputs. `history` starts as zeros, and is the network's own. */
typedef void sk_network(const int32_t *features, int32_t *outputs, int16_t *history,
                        uint32_t frame);

typedef struct {
    const sk_frontend_plan *frontend;
    const sk_tracker_plan *tracker;
    int32_t features, outputs, classes; /* of a frame, of the network, and of the verdict */
    int32_t first_sample;               /* of those that frame 0 stands for */
    int32_t chest_history_at;           /* the chest check's history follows the network's */
    sk_network *network, *chest_check;  /* the second may be NULL */
    void (*score)(int32_t *features, int32_t *scores);
} sk_stream_plan;

/* What `stetho verify` compares. */
typedef struct {
    int32_t digests[3]; /* of the three that follow, over all frames */
    int32_t features[SK_FRAME_FEATURES], outputs[SK_OUTPUTS], chest[SK_CHEST_OUTPUTS];
} sk_probe;

/* Starts as all zeros, as does the networks' history, which the caller keeps beside it. */
typedef struct {
    sk_tracker tracker;
    sk_frontend frontend;
    int32_t samples; /* counted up to SK_MIN_SAMPLES */
    int32_t finished;
    sk_probe latest;
#if SK_BREATHING
    sk_breathing breathing;
#endif
} SK_MAY_ALIAS sk_stream;

/* These two are an export's NAME_result and NAME_event, whose header explains them. */
typedef struct {
    int32_t label, reason, heart_rate[2];
    int32_t scores[SK_CLASSES], features[2 * SK_CLIP_HEADS + 1];
    int32_t breathing_rate;
} SK_MAY_ALIAS sk_result;

typedef struct {
    uint64_t start, end;
    int32_t kind, confidence;
} SK_MAY_ALIAS sk_timed_event;

static inline void sk_stream_count(sk_stream *stream, size_t samples) {
    const size_t missing = (size_t)(SK_MIN_SAMPLES - stream->samples);
    stream->samples += (int32_t)(samples < missing ? samples : missing);
}

/* Takes the frame that the front end has just made through the networks and the tracker. */
static inline void sk_stream_infer(sk_stream *stream, const sk_stream_plan *plan,
                                   int16_t *history) {
    sk_probe *const latest = &stream->latest;
    const uint32_t frame = stream->tracker.frames;
    plan->network(latest->features, latest->outputs, history, frame);
    if (plan->chest_check) {
        plan->chest_check(latest->features, latest->chest, history + plan->chest_history_at, frame);
    }
    latest->digests[0] = sk_digest(latest->digests[0], latest->features, (size_t)plan->features);
    latest->digests[1] = sk_digest(latest->digests[1], latest->outputs, (size_t)plan->outputs);
    latest->digests[2] = sk_digest(latest->digests[2], latest->chest, SK_CHEST_OUTPUTS);
    const int closed = sk_track(&stream->tracker, plan->tracker, latest->outputs, latest->chest,
                                stream->frontend.clipped);
#if SK_BREATHING
    if (!plan->tracker->rules.breathing) return;
    if (closed) sk_breathing_close(&stream->breathing, stream->tracker.pooling.reason == SK_FIT);
    sk_breathing_add(&stream->breathing, latest->features);
#else
    (void)closed;
#endif
}

/* The stream must not be finished. */
static inline void sk_stream_push(sk_stream *stream, const sk_stream_plan *plan, int16_t *history,
                                  const int16_t *samples, size_t count) {
    sk_stream_count(stream, count);
    for (size_t n; count; samples += n, count -= n) {
        n = sk_frontend_take(&stream->frontend, plan->frontend, samples, count);
        if (sk_frontend_frame(&stream->frontend, plan->frontend, stream->latest.features)) {
            sk_stream_infer(stream, plan, history);
        }
    }
}

/* Brings out the events that the network's lag still holds back, with frames of zeros. */
static inline void sk_stream_finish(sk_stream *stream, const sk_stream_plan *plan,
                                    int16_t *history) {
    static const int32_t nothing[SK_FRAME_FEATURES] = {0};
    if (stream->finished) return;
    for (int32_t i = 0; i < plan->tracker->lag; i++) {
        int32_t outputs[SK_OUTPUTS];
        plan->network(nothing, outputs, history, stream->tracker.frames);
        sk_track_events(&stream->tracker, plan->tracker, outputs);
    }
    sk_tracker_finish(&stream->tracker, plan->tracker);
    stream->finished = 1;
}

/* Gives the oldest event that waits, and returns 1; or returns 0. */
static inline int sk_stream_next_event(sk_stream *stream, const sk_stream_plan *plan,
                                       sk_timed_event *event) {
    const sk_event *const next = sk_queue_take(&stream->tracker.queue);
    const uint32_t frame_samples = (uint32_t)plan->tracker->frame_samples;
    if (!next) return 0;
    event->start = (uint64_t)next->span.start * frame_samples + (uint32_t)plan->first_sample;
    event->end = event->start + (uint32_t)next->span.length * frame_samples;
    event->kind = next->kind;
    event->confidence = sk_sigmoid(next->span.peak);
    return 1;
}

/* The result for all the sound, or for the latest. Returns SK_OK or SK_TOO_SHORT. */
static inline int sk_stream_read(const sk_stream *stream, const sk_stream_plan *plan, int recent,
                                 sk_result *result) {
    const sk_tracker *const tracker = &stream->tracker;
    sk_clear((int32_t *)result, sizeof *result / sizeof(int32_t));
    if (stream->samples < SK_MIN_SAMPLES) {
        result->label = -1;
        return SK_TOO_SHORT;
    }
    result->reason = sk_tracker_pool(tracker, plan->tracker, recent, result->features);
    if (result->reason != SK_FIT) {
        result->label = plan->classes; /* the label of a poor signal comes after them */
        return SK_OK;
    }
    sk_pulse_rate(&tracker->pulse, recent, plan->tracker->frame_samples, result->heart_rate);
#if SK_BREATHING
    result->breathing_rate = sk_breathing_rate(&stream->breathing, recent);
#endif
    plan->score(result->features, result->scores);
    for (int32_t c = 1; c < plan->classes; c++) {
        if (result->scores[c] > result->scores[result->label]) result->label = c;
    }
    return SK_OK;
}

#endif
