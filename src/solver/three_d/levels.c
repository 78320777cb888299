#include "solver/three_d/levels.h"

#include "solver/tuning.h"

#include <limits.h>

/* Modes that are refined together. */
typedef struct {
    int count;
    double strictness;
    double m[DW_MODES_AT_ONCE];
    dw_mode *mode[DW_MODES_AT_ONCE]; /* where each answer goes */
    dw_component_sum last[DW_MODES_AT_ONCE];
} pending;

/* Keeps the torque with the smaller error. If that is the coarser one, the levels have stopped
 * converging, and it is in more doubt than it seemed. */
static void keep_better(dw_mode *mode, double torque, double error) {
    if (error < mode->torque_error || isinf(mode->torque_error)) {
        mode->torque = torque;
        mode->torque_error = isnan(error) ? INFINITY : error;
    } else {
        mode->torque_error = fmin(error, DW_STALLED_ERROR * mode->torque_error);
    }
}

/* Solves the pending modes at the next level, and keeps those that are still over budget. */
static dw_code refine(dw_summation *sum, int level, pending *p) {
    dw_component_sum finer[DW_MODES_AT_ONCE];
    const dw_code code = dw_three_d_solve(sum->three_d, level, p->m, p->count, finer);
    int kept = 0;
    for (int i = 0; code == DW_SUCCESS && i < p->count; i++) {
        dw_mode *mode = p->mode[i];
        const double error = fabs(finer[i].value - p->last[i].value) + finer[i].error;
        keep_better(mode, finer[i].value, error);
        if (p->strictness * dw_overrun(&sum->budget, p->m[i], mode) >
            (level == 1 ? DW_FIRST_LEVEL_OVERRUN : 1)) {
            p->m[kept] = p->m[i];
            p->mode[kept] = mode;
            p->last[kept++] = finer[i];
        }
    }
    p->count = kept;
    return code;
}

dw_code dw_solve_by_levels(dw_summation *sum, const double *m, size_t count, double strictness,
                           dw_mode *modes) {
    dw_code code = DW_SUCCESS;
    for (size_t next = 0; next < count && code == DW_SUCCESS;) {
        pending p = {.strictness = strictness};
        for (; next < count && p.count < DW_MODES_AT_ONCE; next++) {
            modes[next] = (dw_mode){NAN, NAN, NAN, INFINITY, .m = (int)fmin(m[next], INT_MAX)};
            p.m[p.count] = m[next];
            p.mode[p.count++] = &modes[next];
        }
        code = dw_three_d_solve(sum->three_d, 0, p.m, p.count, p.last);
        for (int level = 1; level < DW_LEVELS && p.count && code == DW_SUCCESS; level++)
            code = refine(sum, level, &p);
    }
    return code;
}
