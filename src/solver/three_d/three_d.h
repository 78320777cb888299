/* Three dimensions: from the equations of one azimuthal mode to its torque.
 *
 * The mode is expanded in Hermite polynomials of the height. Each even component n obeys the 2 x 2
 * system of two dimensions, with one more term. The terms that couple n to n +- 2 are small, and
 * are the source of a second solve. All components of a mode are solved side by side, in vector
 * lanes, and along one path that all modes share.
 *
 *   level     one choice of every resolution; each level is finer than the one before
 *   scales    the lengths near the secondary, and the damping
 *   path      a V in the complex plane, on which the waves die away
 *   nodes     the terms of the equations along it
 *   hermite   which n are solved, and the sum over all n
 *   kernel/   the field's harmonics, and the two solves
 *   three_d   solves modes at finer and finer levels
 *   over_m    their sum, to infinite m
 *   kind      its dw_kind: the settings, the flags and the cost
 *
 * Only hermite, kernel/ and the terms of a node depend on the vertical structure of the gas. */
#ifndef DW_THREE_D_THREE_D_H
#define DW_THREE_D_THREE_D_H

#include "solver/sum/summation.h"
#include "solver/three_d/kernel.h"

/* The kind's own part of a dw_summation. */
typedef struct dw_three_d {
    dw_scales scales; /* of the disk at hand */
    dw_three_d_problem problem[DW_LEVELS];
    bool has_path[DW_LEVELS]; /* a level gets its path for a disk when it is first needed */
    dw_three_d_job jobs[DW_MODES_AT_ONCE];
} dw_three_d;

/* Solves m[0..count) of the disk at hand; they need not be whole. `strictness` divides their
 * budgets. It is 1 for every mode that a user sees. */
dw_code dw_solve_3d(dw_summation *sum, const double *m, size_t count, double strictness,
                    dw_mode *modes);

/* As in dw_kind. The last two are in over_m.c. */
bool dw_take_3d(dw_summation *sum);
void dw_release_3d(dw_summation *sum);
dw_code dw_plan_3d(dw_summation *sum, size_t *count);
dw_code dw_sum_3d(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result);

#endif
