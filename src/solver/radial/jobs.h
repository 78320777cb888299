/* Turns modes into the kernel's jobs: their boundaries, their paths, and full vectors of them. */
#ifndef DW_SOLVER_JOBS_H
#define DW_SOLVER_JOBS_H

#include "solver/api/solver.h"

/* Returns the distance from corotation of the nearest sampled radius, and gives that of the
 * farthest on each side. */
double dw_span_of_radii(const dw_solver *solver, double farthest[DW_SIDES]);

/* One try, in solver->band, at the modes m[which[0..count)], or m[0..count) without `which`, into
 * tried[0..count). A profile goes to the place in `samples` that its mode has in m. A rough try
 * aims at DW_ROUGHEST. */
dw_code dw_try_modes(dw_solver *solver, bool rough, const double *m, const size_t *which,
                     size_t count, dw_mode *tried, dw_sample *samples);

#endif
