/* The series over m: which modes to solve, and what they add up to. It is kept as a list of spans,
 * which are split or added to until the errors of interpolation and of the tail are within
 * budget. */
#ifndef DW_CIRCULAR_SERIES_H
#define DW_CIRCULAR_SERIES_H

#include "solver/circular/state.h"

/* The share that defines m45_lindblad. */
#define DW_M45_SHARE 0.45

/* What to sum, from m_min on. */
typedef struct {
    int method;
    int last;        /* 0 to go on until the rest is within the tolerance; that needs with_tail */
    bool every_mode; /* up to the last, no span is sampled */
    bool with_tail;  /* estimate what the modes past the last would add */
} dw_series;

typedef struct {
    double sum[DW_PARTS];
    double error;   /* of sum[DW_NET], over the modes summed */
    double dropped; /* what the modes past the last may add to it */
    int m95, m45;
    int last;
} dw_total;

/* Lists in sum->wanted the modes that the series of the disk at hand begins with. */
dw_code dw_series_plan(dw_summation *sum, dw_series what, size_t *count);

/* Sums it. known[0..count) are modes that need not be solved again. Afterwards sum->solved has
 * them, and all other modes that were solved. */
dw_code dw_series_sum(dw_summation *sum, dw_series what, const dw_mode *known, size_t count,
                      dw_total *total);

#endif
