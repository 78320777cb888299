/* The hot kernel, which solves modes side by side in vector lanes. kernel/kernel.c is compiled
 * once for each width. Lanes never touch, so a mode's bits do not depend on its neighbours. */
#ifndef DW_SOLVER_KERNEL_H
#define DW_SOLVER_KERNEL_H

#include "solver/radial/band.h"
#include "solver/radial/path.h"

enum { DW_MOST_LANES = 8 };

/* One boundary-value problem: a mode with one choice of boundaries. */
typedef struct {
    double m;        /* the sum samples the torque between whole modes too */
    double accuracy; /* aimed at, relative to the one-sided torque */
    dw_path path[DW_SIDES];
    dw_mode mode;       /* the answer */
    dw_sample *samples; /* and its profile, if radii are asked for */
} dw_job;

/* What the kernel is busy with, for a sampling profiler. */
typedef enum {
    DW_STAGE_OTHER,
    DW_STAGE_POTENTIAL,
    DW_STAGE_PATH,
    DW_STAGE_COEFFICIENTS,
    DW_STAGE_CELLS,
    DW_STAGE_ENDS,
    DW_STAGE_BLOCK_SOLVE,
    DW_STAGE_COUNT
} dw_stage;

typedef struct {
    const double *radii; /* at which to sample each job, ascending */
    size_t radius_count;
    int (*poll)(void *);
    void *poll_context;
    dw_buffer table, records;

    volatile int stage;
    size_t real_cells, complex_cells; /* running totals, in vectors */
    size_t job_cells;                 /* the same in lanes at work */
} dw_work;

typedef struct {
    int lanes;
    /* Fills band->potential for radii within band->reach. False without memory. */
    bool (*tabulate)(dw_band *band, dw_work *work);
    /* Lays the spectral cells of up to `lanes` paths, given their radiative, least and most. */
    bool (*march)(const dw_band *band, dw_job *jobs, int count, dw_work *work);
    /* Solves up to `lanes` jobs along their paths. */
    dw_code (*solve)(const dw_band *band, dw_job *jobs, int count, dw_work *work);
} dw_kernel;

extern const dw_kernel dw_kernel_portable, dw_kernel_scalar, dw_kernel_avx2, dw_kernel_avx512;

/* The kernel for *simd, which is resolved if it is DW_SIMD_AUTO. NULL if this CPU lacks it. */
const dw_kernel *dw_kernel_for(int *simd);

#endif
