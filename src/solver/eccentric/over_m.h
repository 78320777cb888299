/* The sum over m of an eccentric orbit. */
#ifndef DW_ECCENTRIC_OVER_M_H
#define DW_ECCENTRIC_OVER_M_H

#include "solver/eccentric/budget.h"
#include "solver/sum/summation.h"

typedef struct {
    dw_sums value, error;
    int m95;
    int first, last;
} dw_orbit_total;

/* Lists in sum->wanted the m that the sum of the disk at hand begins with. */
dw_code dw_plan_over_m(dw_summation *sum, size_t *count);

/* Sums it. known[0..count) need not be solved again: they are sums over n, or their modes. With
 * settings.modes, sum->terms then holds every mode of the sum. */
dw_code dw_sum_over_m(dw_summation *sum, const dw_mode *known, size_t count, dw_orbit_total *total);

#endif
