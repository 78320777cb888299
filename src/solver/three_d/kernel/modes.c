/* Finds the harmonics of several modes, and then solves each. */
#include "solver/three_d/kernel/equations.h"

static dw_code solve_modes(const dw_three_d_problem *problem, dw_three_d_job *jobs, int count,
                           dw_work *work) {
    harmonics found[DW_MODES_AT_ONCE];
    work->activity = DW_IN_SOURCE;
    if (!find_harmonics(problem, jobs, count, &work->harmonics, found))
        return DW_NO_MEMORY;
    work->activity = DW_IN_CELLS;
    dw_code code = DW_SUCCESS;
    for (int i = 0; i < count && code == DW_SUCCESS; i++) {
        const three_d_context c = {problem, &jobs[i], &found[i]};
        if (dw_asked_to_stop(work))
            return DW_INTERRUPTED;
        code = (problem->basis->is_polytrope ? solve_polytrope_mode
                                             : solve_hermite_mode)(&c, work, jobs[i].integral);
    }
    work->activity = DW_IN_SETUP;
    return code;
}

extern const dw_three_d_kernel three_d_kernel DW_PER_TYPE(three_d_kernel);
const dw_three_d_kernel three_d_kernel = {solve_modes};
