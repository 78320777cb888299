/* How the tolerance is shared among the modes, the interpolation and the dropped tail. */
#ifndef DW_SOLVER_BUDGET_H
#define DW_SOLVER_BUDGET_H

#include "solver/api/solver.h"

#define DW_MODE_BUDGET 0.7
#define DW_SAMPLING_BUDGET 0.15
#define DW_TAIL_BUDGET 0.1

/* No mode aims at a relative accuracy worse than this. */
#define DW_ROUGHEST 1e-3

/* The share of a budget that the modes from first to last may use up. */
double dw_error_share(const dw_frame *frame, double first, double last);

/* The relative accuracy that keeps a typical mode m within its budget, after `level` failed tries.
 */
double dw_accuracy_for(const dw_solver *solver, double m, int level);

/* A mode's error over its budget. */
double dw_overrun(const dw_solver *solver, double m, const dw_mode *mode);

#endif
