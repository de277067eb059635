/* A model's own rules for events and beats. stethokit_codegen/stream/rules.py gives their limits,
 * within which nothing overflows. Logits are base 2, in Q8. */
#ifndef SK_RULES_H
#define SK_RULES_H

#include "../stream/logits.h"

typedef struct {
    int32_t hysteresis;     /* an event starts above zero, and ends this far below */
    int32_t shortest_event; /* frames */
    int32_t advance_cost;   /* of the next state of the heart's cycle */
    int32_t jump_cost;      /* of any other: a sound was missed */
    int32_t faintest_beat;  /* an S1 or S2 that is never likelier is not reported */
    int32_t least_beating;  /* S1 or S2 must rise so far in each window, on average */
    int32_t least_cover;    /* Q8: the share of the time that the beats found must cover */
    int32_t steady_run;     /* samples: this much fit sound on end earns a verdict */
    int32_t breathing;      /* whether it gives a breathing rate */
} sk_rules;

/* What one head's events must pass. */
typedef struct {
    int32_t repeat_within; /* frames from the end of the one before; or zero, for no such rule */
    int32_t gated;         /* whether the recent verdict must hear the sound, by what follows */
    int32_t clip_head;
    int32_t mean_weight, excess_weight; /* Q10 */
    int32_t bias;                       /* Q18 */
} sk_event_rule;

/* Takes the pooled features. In Q8 they fit 13 bits, so each term is at most 2^28. */
static inline int sk_gate_opens(const sk_event_rule *rule, const int32_t *features) {
    const int32_t mean = features[2 * rule->clip_head] >> 8;
    const int32_t excess = features[2 * rule->clip_head + 1] >> 8;
    return rule->mean_weight * mean + rule->excess_weight * excess + rule->bias > 0;
}

#endif
