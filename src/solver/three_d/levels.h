/* Solves modes in three dimensions. A mode's error is its change from one level to the next, and it
 * goes on to finer levels until that is within its budget. */
#ifndef DW_THREE_D_LEVELS_H
#define DW_THREE_D_LEVELS_H

#include "solver/sum/summation.h"
#include "solver/three_d/three_d.h"

/* Solves m[0..count) of the disk at hand, which must have the status DW_OK. `strictness` divides
 * their budgets. It is 1 for every mode that a user sees. */
dw_code dw_solve_by_levels(dw_summation *sum, const double *m, size_t count, double strictness,
                           dw_mode *modes);

#endif
