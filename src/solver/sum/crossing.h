/* The mode at which a running sum first reaches a share of its total, such as m95. */
#ifndef DW_SUM_CROSSING_H
#define DW_SUM_CROSSING_H

#include "solver/sum/solved.h"
#include "solver/sum/span.h"

typedef struct {
    int m;
    /* The span to split if its interpolation could have moved m; otherwise NULL. */
    const dw_span *uncertain;
} dw_crossing;

/* Over the fitted spans[0..count), up to the first dropped one. */
dw_crossing dw_find_crossing(const dw_span *spans, size_t count, const dw_solved *solved,
                             dw_part part, double share, double total);

#endif
