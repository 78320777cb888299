/* The radial problem: from the master equations of one mode to its torques.
 *
 * A mode is a two-point boundary-value problem for y = (eta, U). It is solved along a path that
 * runs from an inner end to an outer one, and steps round the pole at corotation. The work is
 * shared as widely as it can be:
 *
 *   pattern   once for a disk: corotation, and a coarse table of the wavenumber
 *   problem   once for a source group: the table of the source, and the contour round corotation
 *   jobs      for each mode: its boundary conditions, chosen by the phase of its wave
 *             (ode/phase.h, ode/open_end.h)
 *   kernel/   for each vector of modes: their paths, cells, ends and block solve
 *
 * This part makes one try at a given accuracy, and estimates the error. Which modes to solve, and
 * whether to try again, is decided by the parts that circular.h lists. */
#ifndef DW_CIRCULAR_RADIAL_H
#define DW_CIRCULAR_RADIAL_H

#include "solver/circular/kernel.h"
#include "solver/circular/midpoint_grid.h"
#include "solver/simd/dispatch.h"

/* Work space that is used again for each disk. Start from zero, and set the two pointers. */
typedef struct {
    const dw_settings *settings;
    dw_midpoint_grid grid;
    dw_work *work;
    dw_circular_job jobs[DW_MOST_LANES];
    dw_buffer job_samples;
} dw_radial;

/* Fills *problem, for a pattern with the status DW_OK. `model` is the pattern's, or differs from it
 * only in its field. The problem keeps pointers to both, and to the radii. It serves only modes
 * with that boundary. False without memory. */
bool dw_set_up_problem(dw_radial *radial, dw_circular_problem *problem, const dw_model *model,
                       const dw_pattern *pattern, int boundary, dw_source_group group,
                       dw_radii radii);

/* One try at one mode of a problem's group. */
typedef struct {
    double m, accuracy;
    int boundary;
    double radiative_share; /* at the inner end; the boundary's other condition has the rest */
    double open_end_shift;  /* as for dw_place_open_end; 0 except in a check */
    dw_sample *samples;     /* receives the profile, if the problem has radii */
    dw_mode mode;           /* receives the torques */
} dw_try;

/* `method` is DW_SPECTRAL or DW_MIDPOINT. Only the first estimates its own error. */
dw_code dw_try_modes(dw_radial *radial, const dw_circular_problem *problem, int method,
                     dw_try *tries, size_t count);

#endif
