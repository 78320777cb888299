/* The interface of the hot kernel in kernel/, which solves several modes side by side in vector
 * lanes. The kernel is compiled once for each vector path. kernel/context.h explains its parts. */
#ifndef DW_CIRCULAR_KERNEL_H
#define DW_CIRCULAR_KERNEL_H

#include "solver/circular/problem.h"
#include "solver/ode/path.h"
#include "solver/ode/work.h"

/* One boundary-value problem: a mode with one choice of boundary conditions. */
typedef struct {
    double m;
    double accuracy;
    double end_phase; /* dw_end_phase for that accuracy */
    dw_path path[DW_SIDES];
    dw_mode mode;       /* the answer */
    dw_sample *samples; /* and its profile, if the problem has radii */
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
