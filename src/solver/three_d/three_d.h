/* Three dimensions: from the equations of one azimuthal mode to its torque.
 *
 * The mode is expanded in functions of the height. Each component n obeys the 2 x 2 system of two
 * dimensions, with one more term. Flaring and vertical shear couple the components weakly, and are
 * the source of a second solve. In adiabatic gas the speed of sound varies with height, which
 * couples them strongly, so they are solved together. All components of a mode lie side by side in
 * vector lanes, and all modes share one path.
 *
 *   level       one choice of every resolution; each level is finer than the one before
 *   scales      the lengths near the secondary, and the damping
 *   path        a V in the complex plane, on which the waves die away
 *   nodes       the terms of the equations along it
 *   vertical    the basis in height, which is one of the next two
 *   hermite     for isothermal gas: which n are solved, and the sum over all n
 *   polytrope   for adiabatic gas
 *   kernel/     the field's harmonics, and the two solves
 *   three_d     solves modes at finer and finer levels
 *   over_m      their sum, to infinite m
 *   kind        its dw_kind: the settings, the columns, the flags and the cost */
#ifndef DW_THREE_D_THREE_D_H
#define DW_THREE_D_THREE_D_H

#include "solver/sum/summation.h"
#include "solver/three_d/kernel.h"

/* The kind's own part of a dw_summation. */
typedef struct dw_three_d {
    dw_scales scales; /* of the disk at hand */
    dw_three_d_problem problem[DW_LEVELS];
    dw_vertical_basis basis[DW_LEVELS][DW_BASES]; /* each is made when it is first needed */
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
