/* The mode at which a running sum first reaches a share of its total, such as m95. */
#ifndef DW_CIRCULAR_CROSSING_H
#define DW_CIRCULAR_CROSSING_H

#include "solver/circular/span.h"

/* Over the fitted spans[0..count), up to the first dropped one. 0 if there is none. */
int dw_find_crossing(const dw_span *spans, size_t count, const dw_solved *solved, dw_part part,
                     double share, double total);

#endif
