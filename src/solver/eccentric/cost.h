/* How much work and memory an eccentric orbit's sum takes, from closed formulas; see sum/cost.h. */
#ifndef DW_ECCENTRIC_COST_H
#define DW_ECCENTRIC_COST_H

#include "solver/sum/kind.h"

/* An orbit that needs more has the status too_many_modes. */
#define DW_MOST_ORBIT_MODES 4e6
#define DW_MOST_ORBIT_GIGABYTES 1

/* Gives the orbit at hand that status, with its cure, if it is too large. */
void dw_check_orbit_size(dw_summation *sum);

/* As in dw_kind. */
dw_code dw_eccentric_cost_of_modes(const dw_summation *sum, const int *m, size_t count,
                                   double *seconds, dw_message *why);
dw_code dw_eccentric_cost_of_sum(const dw_settings *settings, const dw_model *model,
                                 dw_cost_guess *cost, dw_message *why);

#endif
