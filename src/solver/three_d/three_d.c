/* A mode's error is its change from one level to the next. It goes on to finer levels until that is
 * within its budget. */
#include "solver/three_d/three_d.h"

#include "solver/error_estimate.h"

#include <limits.h>
#include <stdlib.h>

/* Cells of the length `finest` resolve modes up to this number times m_scale / finest. */
#define HIGHEST_MODE 0.3

/* The first level is much coarser than the second, so their difference may be this many times a
 * mode's budget. That saves 16% of the time. */
#define FIRST_LEVEL_OVERRUN 2

/* The tolerance is relative for large torques, so a mode may use this share of the budget for each
 * unit of its own torque. That saves 5% of the time. */
#define LARGE_MODE_SHARE 0.03

DW_KERNEL_TABLE(dw_three_d_kernel, three_d_kernel);

/* NULL without memory. */
static dw_three_d *new_state(const dw_summation *sum) {
    dw_three_d *self = calloc(1, sizeof *self);
    for (int level = 0; self && level < DW_LEVELS; level++) {
        dw_three_d_problem *problem = &self->problem[level];
        problem->level = dw_level_at(level, sum->settings);
        problem->rule = &sum->rules.spectral;
    }
    return self;
}

bool dw_take_3d(dw_summation *sum) {
    dw_three_d *self = sum->three_d = sum->three_d ? sum->three_d : new_state(sum);
    if (!self)
        return false;
    /* No wave returns in three dimensions, so every boundary is open. */
    dw_take_pattern(sum, sum->model.orbit.frequency, DW_OPEN);
    if (sum->status != DW_OK)
        return true;
    self->scales = dw_scales_of(&sum->pattern);
    for (int level = 0; level < DW_LEVELS; level++)
        self->has_path[level] = false;
    sum->budget = dw_budget_of(&sum->model, 1 / self->scales.m_scale, dw_useful_tolerance(sum));
    sum->uncertainty.smoothing += dw_torque_past_rough_gas(&self->scales);
    return true;
}

void dw_release_3d(dw_summation *sum) {
    for (int level = 0; sum->three_d && level < DW_LEVELS; level++)
        for (dw_side side = 0; side < DW_SIDES; side++) {
            dw_release(&sum->three_d->problem[level].path[side].memory);
            dw_release(&sum->three_d->problem[level].nodes[side]);
        }
    free(sum->three_d);
}

/* False without memory. */
static bool lay_path_and_nodes(dw_three_d_problem *problem, const dw_scales *scales) {
    for (dw_side side = 0; side < DW_SIDES; side++) {
        dw_three_d_path *path = &problem->path[side];
        if (!dw_lay_three_d_path(path, scales, &problem->level, side) ||
            !dw_reserve(&problem->nodes[side], (size_t)path->cells * DW_STAGES,
                        sizeof(dw_three_d_node)))
            return false;
        dw_fill_nodes(scales->pattern, path, problem->nodes[side].data);
    }
    return true;
}

static void describe(dw_three_d_job *job, const dw_three_d_problem *problem,
                     const dw_scales *scales, double m) {
    job->m = fmin(m, HIGHEST_MODE * scales->m_scale / problem->level.finest);
    job->components = dw_vertical_components(problem->basis, job->m / scales->m_scale);
    for (int i = 0; i < job->components; i++)
        job->damping[i] = dw_damping(scales, &problem->level, job->m, problem->basis->root_n[i]);
    for (dw_side side = 0; side < DW_SIDES; side++)
        job->cells[side] = dw_cells_in_reach(&problem->path[side], scales, &problem->level, job->m);
}

/* The cells at the orbit are too long for the very highest modes. Those take the torque of the
 * highest that can be solved, times the ratio of the m^-2. That is an upper bound. */
static dw_component_sum torque_of(const dw_three_d_problem *problem, const dw_three_d_job *job,
                                  double unit, double m) {
    const dw_component_sum sum = dw_vertical_sum(problem->basis, job->integral, job->components);
    const double share = job->m / m, factor = unit * job->m * share * share;
    return (dw_component_sum){factor * sum.value,
                              factor * (sum.error + (1 - share) * fabs(sum.value))};
}

/* Keeps the torque with the smaller error. If that is the coarser one, the levels have stopped
 * converging, and it is less certain than it seemed. */
static void keep_better(dw_mode *mode, double torque, double error) {
    if (error < mode->torque_error || isinf(mode->torque_error)) {
        mode->torque = torque;
        mode->torque_error = isnan(error) ? INFINITY : error;
    } else {
        mode->torque_error = fmin(error, DW_STALLED_ERROR * mode->torque_error);
    }
}

/* A mode that is still over its budget. */
typedef struct {
    double m;
    double torque; /* at the last level */
    dw_mode *answer;
} pending_mode;

static double overrun_of(const dw_budget *budget, const pending_mode *mode) {
    const double own = LARGE_MODE_SHARE * fabs(mode->answer->torque);
    return dw_overrun(budget, mode->m, mode->answer) /
           fmax(own / dw_error_share(budget, mode->m, mode->m), 1);
}

/* Solves pending[0..*count) at one level, and leaves there those that need the next. `which` is
 * their basis. */
static dw_code solve_at_level(dw_summation *sum, int level, int which, double strictness,
                              pending_mode *pending, int *count) {
    dw_three_d *self = sum->three_d;
    dw_three_d_problem *problem = &self->problem[level];
    dw_vertical_basis *basis = &self->basis[level][which];
    problem->basis = basis;
    if ((!basis->n && !dw_vertical_init(basis, &sum->model, level, which, problem->level.finest)) ||
        (!self->has_path[level] && !lay_path_and_nodes(problem, &self->scales)))
        return DW_NO_MEMORY;
    self->has_path[level] = true;
    for (int i = 0; i < *count; i++)
        describe(&self->jobs[i], problem, &self->scales, pending[i].m);
    const dw_code code =
        three_d_kernels[sum->settings->simd]->solve(problem, self->jobs, *count, &sum->work);

    int kept = 0;
    for (int i = 0; code == DW_SUCCESS && i < *count; i++) {
        const pending_mode it = pending[i];
        const dw_component_sum finer =
            torque_of(problem, &self->jobs[i], sum->model.torque_unit, it.m);
        if (level > 0)
            keep_better(it.answer, finer.value, fabs(finer.value - it.torque) + finer.error);
        if (level == 0 ||
            strictness * overrun_of(&sum->budget, &it) > (level == 1 ? FIRST_LEVEL_OVERRUN : 1))
            pending[kept++] = (pending_mode){it.m, finer.value, it.answer};
    }
    *count = kept;
    return code;
}

dw_code dw_solve_3d(dw_summation *sum, const double *m, size_t count, double strictness,
                    dw_mode *modes) {
    dw_code code = DW_SUCCESS;
    for (int basis = 0; basis < DW_BASES; basis++)
        for (size_t next = 0; next < count && code == DW_SUCCESS;) {
            pending_mode pending[DW_MODES_AT_ONCE];
            int waiting = 0;
            for (; next < count && waiting < DW_MODES_AT_ONCE; next++) {
                if (dw_basis_for(&sum->model, m[next] / sum->three_d->scales.m_scale) != basis)
                    continue;
                modes[next] = (dw_mode){NAN, NAN, NAN, INFINITY, .m = (int)fmin(m[next], INT_MAX)};
                pending[waiting++] = (pending_mode){m[next], NAN, &modes[next]};
            }
            for (int level = 0; level < DW_LEVELS && waiting && code == DW_SUCCESS; level++)
                code = solve_at_level(sum, level, basis, strictness, pending, &waiting);
        }
    return code;
}
