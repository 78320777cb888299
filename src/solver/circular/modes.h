/* Solves modes of the disk at hand, group by group, and tries again where an error is over budget.
 * The disk must have the status DW_OK. */
#ifndef DW_CIRCULAR_MODES_H
#define DW_CIRCULAR_MODES_H

#include "solver/circular/circular.h"

/* The torque of a mode falls as exp(-2 decay m). Past this many e-folds of the
 * decay it is 0, unless a profile is wanted: a solution would hold nothing but rounding errors. */
#define DW_VANISHING_E_FOLDS 100.0

static inline double dw_last_nonzero_mode(const dw_model *model) {
    return floor(DW_VANISHING_E_FOLDS / model->field.decay);
}

/* Solves m[0..count) by DW_SPECTRAL or DW_MIDPOINT. If the disk has radii, samples[i * radii + j]
 * receives mode i at radius j. */
dw_code dw_solve_modes(dw_summation *sum, int method, const double *m, size_t count, dw_mode *modes,
                       dw_sample *samples);

/* A try at mode m under any boundary, without a profile. */
dw_try dw_try_at(const dw_summation *sum, int m, int boundary, double accuracy);

/* For checks: solves such tries by the spectral method, with a source of their own. They ascend in
 * m, and have one boundary and one accuracy. `model` is as for dw_set_up_problem. */
dw_code dw_solve_apart(dw_summation *sum, const dw_model *model, dw_try *tries, size_t count);

#endif
