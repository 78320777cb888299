/* The solver's state, and the two steps behind the public calls: solving modes and summing them. */
#ifndef DW_SOLVER_SOLVER_H
#define DW_SOLVER_SOLVER_H

#include "solver/radial/midpoint_grid.h"
#include "solver/radial/kernel.h"
#include "solver/sum/span.h"

struct dw_solver {
    dw_settings settings;
    dw_settings
        spectral; /* the same with the spectral method, which measures the midpoint's error */
    dw_message message;
    const dw_kernel *kernel;
    dw_rules rules;
    dw_span_rule span_rule;
    dw_tools tools;
    dw_grid grid;
    dw_work work;

    dw_frame frame; /* of the disk at hand */
    dw_band band;
    int band_level; /* how often the band's accuracy was raised, or DW_NO_BAND */
    dw_job jobs[DW_MOST_LANES];
    dw_buffer job_samples;

    dw_buffer spans, wanted, fresh; /* work space of the sum */
    dw_buffer solved;               /* its modes, in ascending order */
    size_t solved_count;
    size_t summed_count; /* how many of them dw_summed_modes gives */
    dw_buffer given;     /* the caller's modes or samples, in our layout */
};

enum { DW_NO_BAND = -1 };

/* Makes *disk the disk at hand. */
void dw_take_disk(dw_solver *solver, const dw_disk *disk);

/* Solves modes of the disk at hand, which has status DW_OK, by solver->settings or
 * solver->spectral. `samples` takes the profiles if solver->work holds radii. */
dw_code dw_solve_modes(dw_solver *solver, const dw_settings *settings, const double *m,
                       size_t count, dw_mode *modes, dw_sample *samples);

/* The torque of modes first to last (at most 3) in the tetrad field, if `rough` to about 1e-3
 * of their one-sided torques. */
dw_code dw_tetrad_torque(dw_solver *solver, int first, int last, bool rough, double *torque);

/* The modes that the sum of the disk at hand will begin with, in solver->wanted. */
dw_code dw_plan_sum(dw_solver *solver, size_t *count);

/* Sums the disk at hand. known[0..count) are modes solved before by solver->settings. */
dw_code dw_sum(dw_solver *solver, const dw_mode *known, size_t count, dw_result *result);

/* What dw_cost returns. */
double dw_guess_cost(const dw_settings *settings, const dw_disk *disk, double *modes);

#endif
