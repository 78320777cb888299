#include "solver/three_d/three_d.h"

#include "solver/simd/dispatch.h"
#include "solver/tuning.h"

DW_KERNEL_TABLE(dw_three_d_kernel, three_d_kernel);

void dw_three_d_init(dw_three_d *vertical, const dw_settings *settings, dw_work *work) {
    vertical->kernel = three_d_kernels[settings->simd];
    vertical->work = work;
    for (int level = 0; level < DW_LEVELS; level++) {
        dw_three_d_problem *problem = &vertical->problem[level];
        problem->level = dw_level_at(level, settings);
        dw_hermite_init(&problem->basis, &problem->level);
    }
}

void dw_three_d_free(dw_three_d *vertical) {
    for (int level = 0; level < DW_LEVELS; level++)
        for (dw_side side = 0; side < DW_SIDES; side++) {
            dw_release(&vertical->problem[level].path[side].memory);
            dw_release(&vertical->problem[level].nodes[side]);
        }
}

void dw_three_d_take(dw_three_d *vertical, const dw_pattern *pattern) {
    vertical->layer = dw_scales_of(pattern);
    for (int level = 0; level < DW_LEVELS; level++)
        vertical->posed[level] = false;
}

/* False without memory. */
static bool pose(dw_three_d_problem *problem, const dw_scales *layer) {
    problem->rule = &layer->pattern->rules->spectral;
    for (dw_side side = 0; side < DW_SIDES; side++) {
        dw_three_d_path *arm = &problem->path[side];
        if (!dw_lay_three_d_path(arm, layer, &problem->level, side) ||
            !dw_reserve(&problem->nodes[side], (size_t)arm->cells * DW_STAGES,
                        sizeof(dw_three_d_node)))
            return false;
        dw_fill_nodes(layer, arm, problem->nodes[side].data);
    }
    return true;
}

static void describe(dw_three_d_job *job, const dw_three_d_problem *problem, const dw_scales *layer,
                     double m) {
    const dw_hermite_basis *components = &problem->basis;
    job->m = m;
    job->components = dw_components_needed(components, m / layer->m_scale);
    for (int slot = 0; slot < job->components; slot++)
        job->damping[slot] = dw_damping(layer, &problem->level, m, components->root_n[slot]);
    for (dw_side side = 0; side < DW_SIDES; side++)
        job->cells[side] = dw_cells_in_reach(&problem->path[side], layer, &problem->level, m);
}

/* The cells at the orbit are too long for the very highest modes. Those take the torque of the
 * highest that can be solved, times the ratio of the m^-2. That is an upper bound. */
static dw_component_sum torque_of(const dw_three_d_problem *problem, const dw_three_d_job *job,
                                  double unit, double m) {
    const dw_component_sum sum = dw_sum_components(&problem->basis, job->integral, job->components);
    const double share = job->m / m, factor = unit * job->m * share * share;
    return (dw_component_sum){factor * sum.value,
                              factor * (sum.error + (1 - share) * fabs(sum.value))};
}

dw_code dw_three_d_solve(dw_three_d *vertical, int level, const double *m, int count,
                         dw_component_sum *torques) {
    dw_three_d_problem *problem = &vertical->problem[level];
    if (!vertical->posed[level] && !pose(problem, &vertical->layer))
        return DW_NO_MEMORY;
    vertical->posed[level] = true;

    dw_three_d_job *jobs = vertical->jobs;
    const double highest = DW_HIGHEST_MODE * vertical->layer.m_scale / problem->level.finest;
    for (int i = 0; i < count; i++)
        describe(&jobs[i], problem, &vertical->layer, fmin(m[i], highest));
    const dw_code code = vertical->kernel->solve(problem, jobs, count, vertical->work);
    const double unit = vertical->layer.pattern->model->torque_unit;
    for (int i = 0; code == DW_SUCCESS && i < count; i++)
        torques[i] = torque_of(problem, &jobs[i], unit, m[i]);
    return code;
}
