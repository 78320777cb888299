/* All that the modes of one band have in common. It does not change while they are solved. */
#ifndef DW_CIRCULAR_PROBLEM_H
#define DW_CIRCULAR_PROBLEM_H

#include "solver/circular/contour.h"

/* The ascending radii at which profiles are wanted. Usually there are none. */
typedef struct {
    const double *r;
    size_t count;
} dw_radii;

/* Start from zero, and release source.memory at the end. */
typedef struct {
    const dw_settings *settings;
    const dw_model *model;
    const dw_pattern *pattern;
    dw_band band;
    dw_radii radii;

    size_t radii_inside;              /* how many of the radii lie inside corotation */
    double farthest_radius[DW_SIDES]; /* their greatest distance from it */
    double reach[DW_SIDES];           /* no path goes further from corotation */
    const dw_panel *end_panel;
    int end_sweeps; /* of defect correction at a radiative end */

    dw_source source;
    dw_contour contour;
    /* With an exchange: the residue of each moment's DW_BUOYANCY at corotation. */
    double buoyancy_residue[DW_MOMENTS];
} dw_problem;

/* Radians from the Lindblad resonance to a radiative end. The end's error falls exponentially with
 * them. */
static inline double dw_end_phase(const dw_settings *settings, double accuracy) {
    return settings->wave_zone * (DW_END_PHASE_BASE - DW_END_PHASE_PER_E_FOLD * log(accuracy));
}

static inline int dw_end_sweeps(double accuracy) {
    return (int)fmin(1 - DW_END_SWEEPS_PER_E_FOLD * log(accuracy), DW_MOST_END_SWEEPS);
}

#endif
