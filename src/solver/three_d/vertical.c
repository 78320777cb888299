#include "solver/three_d/vertical.h"

#include "solver/simd/dispatch.h"
#include "solver/tuning.h"

DW_KERNEL_TABLE(dw_vertical_kernel, vertical_kernel);

void dw_vertical_init(dw_vertical *vertical, const dw_settings *settings, dw_work *work) {
    vertical->kernel = vertical_kernels[settings->simd];
    vertical->work = work;
    for (int level = 0; level < DW_LEVELS; level++) {
        dw_vertical_problem *problem = &vertical->problem[level];
        problem->level = dw_level_at(level, settings);
        dw_list_components(&problem->components, &problem->level);
    }
}

void dw_vertical_free(dw_vertical *vertical) {
    for (int level = 0; level < DW_LEVELS; level++)
        for (dw_side side = 0; side < DW_SIDES; side++) {
            dw_release(&vertical->problem[level].arm[side].memory);
            dw_release(&vertical->problem[level].nodes[side]);
        }
}

void dw_vertical_take(dw_vertical *vertical, const dw_pattern *pattern) {
    vertical->layer = dw_layer_of(pattern);
    for (int level = 0; level < DW_LEVELS; level++)
        vertical->posed[level] = false;
}

/* False without memory. */
static bool pose(dw_vertical_problem *problem, const dw_layer *layer) {
    problem->rule = &layer->pattern->rules->spectral;
    for (dw_side side = 0; side < DW_SIDES; side++) {
        dw_arm *arm = &problem->arm[side];
        if (!dw_lay_arm(arm, layer, &problem->level, side) ||
            !dw_reserve(&problem->nodes[side], (size_t)arm->cells * DW_STAGES,
                        sizeof(dw_vertical_node)))
            return false;
        dw_fill_nodes(layer, arm, problem->nodes[side].data);
    }
    return true;
}

static void describe(dw_vertical_job *job, const dw_vertical_problem *problem,
                     const dw_layer *layer, double m) {
    const dw_components_list *components = &problem->components;
    job->m = m;
    job->slots = dw_slots_needed(components, m / layer->m_scale);
    for (int slot = 0; slot < job->slots; slot++)
        job->damping[slot] = dw_damping(layer, &problem->level, m, components->root_n[slot]);
    for (dw_side side = 0; side < DW_SIDES; side++)
        job->cells[side] = dw_cells_in_reach(&problem->arm[side], layer, &problem->level, m);
}

/* The cells at the orbit are too long for the very highest modes. Those take the torque of the
 * highest that can be solved, times the ratio of the m^-2. That is an upper bound. */
static dw_component_sum torque_of(const dw_vertical_problem *problem, const dw_vertical_job *job,
                                  double unit, double m) {
    const dw_component_sum sum = dw_sum_components(&problem->components, job->integral, job->slots);
    const double share = job->m / m, factor = unit * job->m * share * share;
    return (dw_component_sum){factor * sum.value,
                              factor * (sum.error + (1 - share) * fabs(sum.value))};
}

dw_code dw_vertical_solve(dw_vertical *vertical, int level, const double *m, int count,
                          dw_component_sum *torques) {
    dw_vertical_problem *problem = &vertical->problem[level];
    if (!vertical->posed[level] && !pose(problem, &vertical->layer))
        return DW_NO_MEMORY;
    vertical->posed[level] = true;

    dw_vertical_job *jobs = vertical->jobs;
    const double highest = DW_HIGHEST_MODE * vertical->layer.m_scale / problem->level.finest;
    for (int i = 0; i < count; i++)
        describe(&jobs[i], problem, &vertical->layer, fmin(m[i], highest));
    const dw_code code = vertical->kernel->solve(problem, jobs, count, vertical->work);
    const double unit = vertical->layer.pattern->model->torque_unit;
    for (int i = 0; code == DW_SUCCESS && i < count; i++)
        torques[i] = torque_of(problem, &jobs[i], unit, m[i]);
    return code;
}
