/* The series over modes: which modes to solve, and what they add up to. */
#ifndef DW_SOLVER_SERIES_H
#define DW_SOLVER_SERIES_H

#include "solver/api/solver.h"

typedef struct {
    double sum[DW_PARTS];
    double error;   /* of sum[DW_NET], over the modes summed */
    double dropped; /* what the modes past the last may add to it */
    int m95, m45;
    int last;
} dw_total;

/* The mode at which a series is expected to end, where I_m falls at the rate `decay`. */
double dw_expected_last_mode(const dw_settings *settings, double decay);

/* Both work on the disk at hand, by solver->settings or solver->spectral, from m_min to `last`.
 * If that is 0, the spectral method goes on until the rest is within the tolerance. */

/* Lists in solver->wanted the whole modes that the series begins with. */
dw_code dw_series_plan(dw_solver *solver, const dw_settings *settings, int last, size_t *count);

/* Solves what solver->solved lacks, and adds it there. */
dw_code dw_series_sum(dw_solver *solver, const dw_settings *settings, int last, dw_total *total);

/* The first mode from m on in solver->solved. */
const dw_mode *dw_solved_from(const dw_solver *solver, int m);

#endif
