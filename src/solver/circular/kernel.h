/* The interface of the hot kernel in kernel/, which solves several modes side by side in vector
 * lanes. The kernel is compiled once for each vector path. kernel/context.h explains its parts. */
#ifndef DW_CIRCULAR_KERNEL_H
#define DW_CIRCULAR_KERNEL_H

#include "solver/circular/contour.h"
#include "solver/sum/summation.h"

/* A source group that is rougher than this takes the small panel at its radiative ends, over this
 * part of the usual length. That saves 6% at a tolerance of 1e-3. */
#define DW_SMALL_PANEL_ACCURACY 4e-6
#define DW_SMALL_PANEL_SHARE 0.45

/* All that the modes of one group have in common. It does not change while they are solved.
 * Start from zero, and release source.memory at the end. */
typedef struct {
    const dw_settings *settings;
    const dw_model *model;
    const dw_pattern *pattern;
    dw_source_group group;
    dw_radii radii;

    size_t radii_inside;              /* how many of the radii lie inside corotation */
    double farthest_radius[DW_SIDES]; /* their greatest distance from it */
    double reach[DW_SIDES];           /* no path goes further from corotation */
    const dw_panel *end_panel;

    dw_source source;
    dw_contour contour;
    /* With an exchange: the residue of each moment's DW_BUOYANCY at corotation. */
    double buoyancy_residue[DW_MOMENTS];

    /* With a cooling time; otherwise the window is 0. */
    double window;                      /* dw_corotation_window */
    double window_flux[DW_SIDES];       /* DW_FLUX at its edges */
    double slow_torque_reach[DW_SIDES]; /* past this distance the slow solution has no torque */
    double density_rise;                /* dw_density_rise */
} dw_circular_problem;

/* One boundary-value problem: a mode with one choice of boundary conditions. */
typedef struct {
    double m;
    double accuracy;
    double wanted_error; /* with a cooling time: about what that means in Gamma0 */
    double end_phase;    /* dw_end_phase for that accuracy */
    dw_path *path;       /* one for each side */
    dw_mode mode;        /* the answer */
    dw_sample *samples;  /* and its profile, if the problem has radii */
} dw_circular_job;

/* The calls take up to `lanes` jobs. */
typedef struct {
    int lanes;
    bool (*tabulate)(dw_source *source, const dw_model *model, const dw_source_range *range);
    /* Lays spectral cells along both paths of each job, given their `end`, `least` and
     * `most`. False without memory. */
    bool (*lay_paths)(const dw_circular_problem *problem, dw_circular_job *jobs, int count,
                      dw_work *work);
    /* Solves the jobs along their paths, with the cells of DW_SPECTRAL or DW_MIDPOINT. */
    dw_code (*solve)(const dw_circular_problem *problem, int method, dw_circular_job *jobs,
                     int count, dw_work *work);
} dw_circular_kernel;

#endif
