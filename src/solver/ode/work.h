/* The work space of the kernels. This folder holds what the kinds of problem share in solving the
 * radial equations:
 *
 *   pattern, doppler, shear_slope   corotation, and a coarse table of the wavenumber
 *   phase, open_end, path           which condition ends a mode's path, and where
 *   rules                           quadrature and collocation rules, and Brent's method
 *   job_queue                       fills the lanes of a vector with modes
 *
 * and in kernel/, for a vector of modes:
 *
 *   lay_path      chooses the cells' edges, and the place of each end
 *   end_panel, conditions   the boundary conditions; wave_zone and panel solve the radiative one
 *   real_end, complex_end   those for real and for complex equations
 *   join          from the two ends and their sweeps to the answer
 *   node          the master equations at one point of a cell
 *   collocation   from a cell's nodes to its map
 *   family, cell  the block solve, and one cell's step of it
 *   real_cell, complex_cell   the spectral cells for real and for complex equations */
#ifndef DW_ODE_WORK_H
#define DW_ODE_WORK_H

#include "solver/ode/path.h"
#include "solver/ode/pattern.h"
#include "solver/simd/dispatch.h"

/* What the solver is doing, for the benchmark's sampling profiler. */
typedef enum {
    DW_IN_SETUP,
    DW_IN_SOURCE,
    DW_IN_PATH,
    DW_IN_COEFFICIENTS,
    DW_IN_CELLS,
    DW_IN_ENDS,
    DW_IN_BLOCK_SOLVE,
    DW_ACTIVITIES
} dw_activity;

/* The series of the source for one vector of modes. They are kept for the next disks, which may
 * have the same table. */
typedef struct {
    const void *source;
    size_t edition;
    double m[DW_MOST_LANES];
    dw_buffer memory;
} dw_kept_series;

enum { DW_KEPT_SERIES = 8 };

/* All that the kernel may change, besides its jobs. */
typedef struct {
    int (*poll)(void *); /* see dw_solver_set_poll */
    void *poll_context;
    dw_path path[DW_MOST_LANES][DW_SIDES]; /* of the jobs in a dw_job_queue */
    dw_buffer harmonics, records;
    dw_kept_series kept[DW_KEPT_SERIES];
    size_t series_made; /* the next takes the place of the oldest */

    /* For benchmarks: */
    volatile int activity;
    size_t axis_cells, contour_cells; /* running totals, in vectors */
    size_t job_cells;                 /* cells on the real axis, counted for each job */
} dw_work;

static inline void dw_work_free(dw_work *work) {
    for (int i = 0; i < DW_MOST_LANES; i++)
        for (dw_side side = 0; side < DW_SIDES; side++) {
            dw_release(&work->path[i][side].list);
            dw_release(&work->path[i][side].knots);
        }
    dw_release(&work->harmonics);
    dw_release(&work->records);
    for (int i = 0; i < DW_KEPT_SERIES; i++)
        dw_release(&work->kept[i].memory);
}

static inline bool dw_asked_to_stop(const dw_work *work) {
    return work->poll && work->poll(work->poll_context);
}

#endif
