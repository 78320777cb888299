/* The cost of a circular orbit in two dimensions; see sum/cost.h. */
#ifndef DW_CIRCULAR_COST_H
#define DW_CIRCULAR_COST_H

#include "solver/sum/kind.h"

/* As in dw_kind. */
dw_code dw_circular_cost_of_modes(const dw_summation *sum, const int *m, size_t count,
                                  double *seconds, dw_message *why);
dw_code dw_circular_cost_of_sum(const dw_settings *settings, const dw_model *model,
                                dw_cost_guess *cost, dw_message *why);

#endif
