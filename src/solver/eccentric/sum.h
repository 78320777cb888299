/* The sums over the modes of the orbit at hand, and the flags of their result. */
#ifndef DW_ECCENTRIC_SUM_H
#define DW_ECCENTRIC_SUM_H

#include "solver/eccentric/eccentric.h"
#include "solver/sum/summation.h"

/* over_n.c: gives the sum at one m in *total. If `keep` is set, it also appends the modes to
 * sum->terms. */
dw_code dw_sum_over_n(dw_summation *sum, int m, bool keep, dw_mode *total);

/* The same sum, bit for bit, from modes[0..count). They have one m and ascend in n. */
dw_mode dw_total_of_terms(const dw_mode *modes, size_t count);

/* over_m.c: the `plan` and the `sum` of dw_kind. known[0..count) are sums over n, or their modes.
 * With settings.modes, sum->terms then holds every mode of the sum. */
dw_code dw_plan_over_m(dw_summation *sum, size_t *count);
dw_code dw_sum_over_m(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result);

/* flags.c: its `find_flags`. */
dw_code dw_find_eccentric_flags(dw_summation *sum, dw_result *result);

/* A circular orbit of radius r, in the gas of the disk at hand. */
dw_disk dw_circular_orbit_at(const dw_summation *sum, double r);

#endif
