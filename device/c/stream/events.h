/* Events, and the queue in which they wait for the caller. */
#ifndef SK_EVENTS_H
#define SK_EVENTS_H

#include "../stream/rules.h"

#define SK_QUEUE 32            /* a power of two. When it is full, the oldest event gives way. */
#define SK_LONGEST_EVENT 256   /* frames: a longer sound is reported in parts, and not never */

/* A stretch of frames. Its length is zero while nothing is heard. */
typedef struct {
    uint32_t start;
    int16_t length;
    int16_t peak; /* its highest logit */
} sk_span;

typedef struct {
    sk_span span;
    int32_t kind;
} sk_event;

typedef struct {
    int32_t first, count;
    sk_event events[SK_QUEUE];
} sk_queue;

static inline void sk_queue_put(sk_queue *queue, const sk_span *span, int32_t kind) {
    sk_event *const event = &queue->events[(queue->first + queue->count) & (SK_QUEUE - 1)];
    event->span = *span, event->kind = kind;
    if (queue->count < SK_QUEUE) queue->count++;
    else queue->first = (queue->first + 1) & (SK_QUEUE - 1);
}

/* The oldest event, or NULL. */
static inline const sk_event *sk_queue_take(sk_queue *queue) {
    if (!queue->count) return NULL;
    const sk_event *const event = &queue->events[queue->first];
    queue->first = (queue->first + 1) & (SK_QUEUE - 1), queue->count--;
    return event;
}

static inline void sk_span_extend(sk_span *span, uint32_t frame, int32_t logit) {
    if (!span->length) span->start = frame, span->peak = (int16_t)logit;
    if (logit > span->peak) span->peak = (int16_t)logit;
    span->length++;
}

/* Follows one kind of sound through a frame. Returns 1 if that ended an event, now in `ended`. */
static inline int sk_span_follow(sk_span *span, const sk_rules *rules, uint32_t frame,
                                 int32_t logit, sk_span *ended) {
    const int heard = logit > (span->length ? -rules->hysteresis : 0);
    if (heard) sk_span_extend(span, frame, logit);
    if (heard && span->length < SK_LONGEST_EVENT) return 0;
    *ended = *span;
    span->length = 0;
    return ended->length >= rules->shortest_event;
}

#endif
