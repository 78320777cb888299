/* Three dimensions: from the equations of one azimuthal mode to its torque.
 *
 * The mode is expanded in Hermite polynomials of the height. Each even component n obeys the 2 x 2
 * system of two dimensions, with one more term. The terms that couple n to n +- 2 are small, and
 * are the source of a second solve. All components of a mode are solved side by side, in vector
 * lanes, and along one path that all modes share.
 *
 *   level        one choice of every resolution; each level is finer than the one before
 *   layer        the scales of the corotation layer, and the damping
 *   components   which n are solved, and the sum over all n
 *   path         a V in the complex plane, on which the waves die away
 *   nodes        the terms of the equations along it
 *   kernel/      the field's harmonics, and the two solves
 *
 * These solve modes at one level. Above them:
 *
 *   levels       compares two levels
 *   endless      the sum to infinite m
 *   over_m       the sum that the settings ask for
 *   kind         its dw_kind: the settings, the flags and the cost */
#ifndef DW_THREE_D_THREE_D_H
#define DW_THREE_D_THREE_D_H

#include "solver/three_d/kernel.h"

/* The kind's own part of a dw_summation. Start from zero. */
typedef struct dw_three_d {
    const dw_three_d_kernel *kernel;
    dw_work *work;

    dw_scales layer; /* of the disk at hand */
    dw_three_d_problem problem[DW_LEVELS];
    bool posed[DW_LEVELS]; /* a level is posed for a disk when it is first needed */
    dw_three_d_job jobs[DW_MODES_AT_ONCE];
} dw_three_d;

/* settings->simd has passed dw_choose_simd. *work must outlive *vertical. */
void dw_three_d_init(dw_three_d *vertical, const dw_settings *settings, dw_work *work);
void dw_three_d_free(dw_three_d *vertical);

/* Takes the disk of a pattern with the status DW_OK, which must outlive its use. */
void dw_three_d_take(dw_three_d *vertical, const dw_pattern *pattern);

/* The torques of the modes m[0..count) at one level, for a count up to DW_MODES_AT_ONCE. m need not
 * be whole. */
dw_code dw_three_d_solve(dw_three_d *vertical, int level, const double *m, int count,
                         dw_component_sum *torques);

#endif
