/* A circular orbit in two dimensions. From the top down:
 *
 *   kind      its dw_kind: the two methods, and the report
 *   flags     the flags that need some modes solved again
 *   cost      the guess of a call's time
 *   over_m    the sum over m: refines its ranges, and finds where it ends
 *   modes     solves modes, and tries again until each is within its budget
 *   layout    how the modes are cut into ranges, and into groups that share a source
 *   m_range   a range of modes, summed one by one or interpolated from a few
 *   radial    one try at a mode; its header lists the rest */
#ifndef DW_CIRCULAR_CIRCULAR_H
#define DW_CIRCULAR_CIRCULAR_H

#include "solver/circular/layout.h"
#include "solver/circular/radial.h"

/* The kind's own part of a dw_summation. */
typedef struct dw_circular {
    dw_radial radial;
    dw_layout layout; /* of the disk at hand */
    dw_buffer ranges; /* of dw_m_range */

    /* Of the modes that are summed, and of those that check an error or decide a flag. Each keeps
     * its table of the source, which the next disk often shares. */
    dw_circular_problem problem, check;
} dw_circular;

/* As in dw_kind. */
dw_code dw_circular_flags(dw_summation *sum, dw_result *result);
dw_code dw_circular_cost_of_modes(const dw_summation *sum, const int *m, size_t count,
                                  double *seconds, dw_message *why);
dw_code dw_circular_cost_of_sum(const dw_settings *settings, const dw_model *model,
                                dw_cost_guess *cost, dw_message *why);

#endif
