/* The sum over n at one m. It walks outward from n = 0 until the modes no longer matter. Its bits
 * depend on the disk, the settings and m alone. */
#ifndef DW_ECCENTRIC_OVER_N_H
#define DW_ECCENTRIC_OVER_N_H

#include "solver/eccentric/eccentric.h"
#include "solver/sum/summation.h"

/* Gives the sum in *total. If `keep` is set, it also appends the modes to sum->terms. */
dw_code dw_sum_over_n(dw_summation *sum, int m, bool keep, dw_mode *total);

/* The sum of modes[0..count), which have one m and ascend in n. It has the bits of dw_sum_over_n.
 */
dw_mode dw_total_of_terms(const dw_mode *modes, size_t count);

#endif
