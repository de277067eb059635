/* From one-against-one decisions to each class's wins, with its total margin to break ties. */
#ifndef SK_ONE_VS_ONE_H
#define SK_ONE_VS_ONE_H

#include "../core/fixed.h"

#define SK_WIN_BITS 20    /* fraction bits of an output, in which a win counts one */
#define SK_MARGIN_SHARE 3 /* a total margin counts less than one part in this many of a win */

typedef struct {
    size_t classes;
    int32_t one; /* the decision that stands for 1.0 */
} sk_one_vs_one_layer;

/* The decisions are in the order (0, 1), (0, 2) ... (1, 2) ..., and from zero up, the first wins.
 * A total margin m, which fits 38 bits, adds m / (3 (|m| + 1)). */
static inline void sk_one_vs_one(const int32_t *in, int32_t *out,
                                 const sk_one_vs_one_layer *layer) {
    const size_t classes = layer->classes;
    for (size_t own = 0; own < classes; own++) {
        int32_t wins = 0;
        int64_t margin = 0;
        for (size_t other = 0; other < classes; other++) {
            if (other == own) continue;
            const size_t i = own < other ? own : other, j = own + other - i;
            const int32_t decision = in[i * (2 * classes - i - 3) / 2 + j - 1];
            wins += (decision >= 0) == (own == i);
            margin += own == i ? decision : -decision;
        }
        const int64_t size = margin < 0 ? -margin : margin;
        const int32_t part =
            (int32_t)((size << SK_WIN_BITS) / (SK_MARGIN_SHARE * (size + layer->one)));
        out[own] = (wins << SK_WIN_BITS) + (margin < 0 ? -part : part);
    }
}

#endif
