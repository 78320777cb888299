/* The sum over m: which modes to solve, and what they add up to. It is kept as a list of ranges,
 * which are split or added to until the errors of interpolation and of the tail are within
 * budget. */
#ifndef DW_CIRCULAR_OVER_M_H
#define DW_CIRCULAR_OVER_M_H

#include "solver/circular/circular.h"

/* What to sum, from m_min on. */
typedef struct {
    int method;      /* DW_SPECTRAL also estimates the tail: what the modes past the last add */
    int last;        /* 0 to go on until that tail is within the tolerance */
    bool every_mode; /* up to the last, no range is sampled */
} dw_m_selection;

typedef struct {
    double sum[DW_PARTS];
    double error;   /* of sum[DW_NET], over the modes summed */
    double dropped; /* what the modes past the last may add to it */
    int m95, m45;
    int last;
} dw_circular_total;

/* Lists in sum->wanted the modes that the sum of the disk at hand begins with. */
dw_code dw_plan_circular(dw_summation *sum, dw_m_selection what, size_t *count);

/* Makes that sum. known[0..count) are modes that need not be solved again. Afterwards sum->solved
 * has them, and all other modes that were solved. */
dw_code dw_sum_circular(dw_summation *sum, dw_m_selection what, const dw_mode *known, size_t count,
                        dw_circular_total *total);

#endif
