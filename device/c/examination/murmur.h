/* Describes a murmur from the average beat: its phase, its timing and its level. It does not decide
 * whether there is one, which is the model's job. Levels are in tenths of a decibel. */
#ifndef SK_MURMUR_H
#define SK_MURMUR_H

#include "../examination/average_beat.h"

/* The words of a description. host/web/examination/beat.js reads them. */
enum {
    SK_MURMUR_BEATS,  /* that were averaged. With none, every word is zero. */
    SK_MURMUR_PHASE,  /* SK_SYSTOLIC, SK_DIASTOLIC or both */
    SK_MURMUR_TIMING, /* within the louder phase */
    SK_MURMUR_LEVEL,  /* of its loudest quarter, over the floor */
    SK_MURMUR_LENGTHS,                                   /* of the four parts, in samples */
    SK_MURMUR_BINS = SK_MURMUR_LENGTHS + SK_BEAT_PARTS, /* their levels, over the floor */
    SK_MURMUR_WORDS = SK_MURMUR_BINS + SK_BEAT_BINS
};
enum { SK_SYSTOLIC = 1, SK_DIASTOLIC = 2 };
enum { SK_EARLY, SK_MID, SK_LATE, SK_HOLO };

#define SK_QUARTER_BINS 3 /* a gap's first and last bins are left out: S1 and S2 reach into them */
#define SK_DIASTOLIC_LEAD 30 /* systolic murmurs are far commoner, so diastole must lead by this */
#define SK_SECOND_PHASE 80   /* the quieter phase counts if half of it is this far over the floor, */
#define SK_SECOND_PHASE_LAG 150 /* and no further than this under the louder */
#define SK_MID_RISE 30       /* of a mid murmur's peak over both its ends */
#define SK_EARLY_PERCENT 72  /* an early murmur's second half has under this of its first's level */
#define SK_LATE_PERCENT 50   /* and a late murmur's first half, of its second's */
#define SK_HALVES_APART 70   /* in a quiet room the floor is far down, so this gap tells either too */
#define SK_SLOW_BEAT 4800    /* samples: under 100 a minute, systole is the shorter phase */
#define SK_SWAP_PERCENT 120  /* so one this much of diastole's length was taken for the other */

static inline int32_t sk_higher(int32_t a, int32_t b) { return a > b ? a : b; }
static inline int32_t sk_lower(int32_t a, int32_t b) { return a < b ? a : b; }

static inline void sk_swap_halves(int32_t *values, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        const int32_t first = values[i];
        values[i] = values[i + count / 2], values[i + count / 2] = first;
    }
}

/* A model that has mostly heard systolic murmurs may take a diastole that has one for systole. */
static inline int sk_is_swapped(const int32_t *lengths) {
    const int32_t systole = lengths[0] + lengths[1], diastole = lengths[2] + lengths[3];
    return systole + diastole > SK_SLOW_BEAT && 100 * systole > SK_SWAP_PERCENT * diastole;
}

/* The level of the loudest quarter. */
static inline int32_t sk_phase_peak(const int32_t *q) {
    return sk_higher(sk_higher(q[0], q[1]), sk_higher(q[2], q[3]));
}

/* The level that two neighbouring quarters both reach, which a click or an S3 is too short for. */
static inline int32_t sk_phase_sustained(const int32_t *q) {
    return sk_higher(sk_lower(q[0], q[1]), sk_higher(sk_lower(q[1], q[2]), sk_lower(q[2], q[3])));
}

static inline int32_t sk_murmur_timing(const int32_t *q) {
    const int32_t first = q[0] + q[1], second = q[2] + q[3];
    if (sk_higher(q[1], q[2]) >= sk_higher(q[0], q[3]) + SK_MID_RISE) return SK_MID;
    if (sk_abs(first - second) > 2 * SK_HALVES_APART) return first > second ? SK_EARLY : SK_LATE;
    if (100 * second < SK_EARLY_PERCENT * first) return SK_EARLY;
    return 100 * first < SK_LATE_PERCENT * second ? SK_LATE : SK_HOLO;
}

/* The samples are at 8 kHz, and `sounds` is as for sk_average_beat. `out` has SK_MURMUR_WORDS. */
static inline void sk_describe_murmur(const int16_t *samples, size_t count, const int32_t *sounds,
                                      size_t sound_count, sk_murmur_work *work, int32_t *out) {
    int32_t *const lengths = out + SK_MURMUR_LENGTHS, *const levels = out + SK_MURMUR_BINS;
    sk_clear(out, SK_MURMUR_WORDS);
    const size_t beats = sk_average_beat(samples, count, sounds, sound_count, work, lengths, levels);
    if (!beats) return;
    if (sk_is_swapped(lengths)) {
        sk_swap_halves(lengths, SK_BEAT_PARTS);
        sk_swap_halves(levels, SK_BEAT_BINS);
    }

    /* The floor is the quietest quarter of systole or of diastole. */
    int32_t quarters[8], quietest = INT32_MAX;
    for (size_t i = 0; i < 8; i++) {
        const int32_t *const gap = levels + i / 4 * (SK_BEAT_BINS / 2) + SK_SOUND_BINS;
        const int32_t *const bins = gap + 1 + i % 4 * SK_QUARTER_BINS;
        quarters[i] = (bins[0] + bins[1] + bins[2]) / SK_QUARTER_BINS;
        quietest = sk_lower(quietest, quarters[i]);
    }
    for (size_t i = 0; i < 8; i++) quarters[i] -= quietest;
    for (size_t i = 0; i < SK_BEAT_BINS; i++) levels[i] -= quietest;

    const int32_t *const systole = quarters, *const diastole = quarters + 4;
    const int diastolic = sk_phase_peak(diastole) > sk_phase_peak(systole) + SK_DIASTOLIC_LEAD;
    const int32_t *const louder = diastolic ? diastole : systole;
    const int32_t level = sk_phase_peak(louder);
    const int32_t other = sk_phase_sustained(diastolic ? systole : diastole);
    const int both = other >= sk_higher(SK_SECOND_PHASE, level - SK_SECOND_PHASE_LAG);
    out[SK_MURMUR_BEATS] = (int32_t)beats;
    out[SK_MURMUR_PHASE] = both ? SK_SYSTOLIC | SK_DIASTOLIC : diastolic ? SK_DIASTOLIC : SK_SYSTOLIC;
    out[SK_MURMUR_TIMING] = sk_murmur_timing(louder);
    out[SK_MURMUR_LEVEL] = level;
}

#endif
