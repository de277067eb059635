/* Whether the raw samples are flat or clipped, at any gain. */
#ifndef SK_HEADROOM_H
#define SK_HEADROOM_H

#include "../tuned/extremes_dsp.h"

#define SK_FLAT_SPAN 4   /* a hop whose samples span no more than this is flat */
#define SK_SILENT_RUN 16 /* flat hops in a row that are silence, and not a pause between beats */

typedef struct {
    int32_t lowest, highest; /* of late. They close in by 1/512 of their span each hop. */
    int32_t flat_run;        /* starts at SK_SILENT_RUN, as nothing has been heard */
    int32_t begun;
} sk_headroom;

#ifndef SK_TUNED_EXTREMES
/* Of an even number of samples. Only the lower of two can be the lowest. */
static inline void sk_extremes(const uint16_t *x, int32_t n, int32_t *lowest, int32_t *highest) {
    int32_t low = x[0], high = x[0];
    for (const uint16_t *const end = x + n; x != end; x += 2) {
        if (x[0] < x[1]) {
            if (x[0] < low) low = x[0];
            if (x[1] > high) high = x[1];
        } else {
            if (x[1] < low) low = x[1];
            if (x[0] > high) high = x[0];
        }
    }
    *lowest = low, *highest = high;
}
#endif

/* Notes a hop, whose samples may all be offset alike. Returns how many of them lie at the extremes,
 * or -1 for silence. */
SK_NOINLINE int32_t sk_headroom_measure(sk_headroom *room, const uint16_t *x, int32_t n) {
    int32_t lowest, highest, clipped = 0;
    sk_extremes(x, n, &lowest, &highest);
    if (!room->begun) {
        room->lowest = lowest, room->highest = highest;
        room->flat_run = SK_SILENT_RUN, room->begun = 1;
    }
    const int32_t slack = (room->highest - room->lowest) >> 9;
    room->lowest = lowest < room->lowest + slack ? lowest : room->lowest + slack;
    room->highest = highest > room->highest - slack ? highest : room->highest - slack;
    if (highest - lowest > SK_FLAT_SPAN) room->flat_run = 0;
    else if (room->flat_run < SK_SILENT_RUN) room->flat_run++;
    if (room->flat_run == SK_SILENT_RUN) return -1;

    const int32_t margin = (room->highest - room->lowest) >> 8;
    const int32_t bottom = room->lowest + margin, top = room->highest - margin;
    if (lowest > bottom && highest < top) return 0;
    for (int32_t i = 0; i < n; i++) clipped += x[i] <= bottom || x[i] >= top;
    return clipped;
}

#endif
