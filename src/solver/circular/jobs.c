/* Turns tries at modes into the kernel's jobs, and hands it full vectors of them. A mode whose
 * inner end is a blend of two conditions takes two jobs. */
#include "solver/circular/radial.h"
#include "solver/ode/open_end.h"
#include "solver/ode/phase.h"

#include <string.h>

/* The jobs in radial->jobs that wait for a full vector. Each adds `weight` times its answer to a
 * try. */
typedef struct {
    dw_radial *radial;
    const dw_circular_problem *problem;
    int method;
    int count;
    double weight[DW_MOST_LANES];
    dw_try *target[DW_MOST_LANES];
} queue;

/* The midpoint method keeps the ends of the spectral path, and puts the paper's grid between
 * them. */
static bool lay_paths(const queue *q) {
    dw_radial *radial = q->radial;
    if (!radial->kernel->lay_paths(q->problem, radial->jobs, q->count, radial->work))
        return false;
    for (int i = 0; q->method == DW_MIDPOINT && i < q->count; i++)
        if (!dw_midpoint_grid_lay(&radial->grid, radial->settings, q->problem->pattern,
                                  radial->jobs[i].m, radial->jobs[i].path))
            return false;
    return true;
}

static void add_samples(dw_sample *sum, double weight, const dw_sample *part, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 2; k++) {
            sum[i].enthalpy[k] += weight * part[i].enthalpy[k];
            sum[i].velocity[k] += weight * part[i].velocity[k];
        }
        sum[i].torque_density += weight * part[i].torque_density;
        sum[i].torque_cumulative += weight * part[i].torque_cumulative;
        sum[i].flux += weight * part[i].flux;
        sum[i].flux_gradient += weight * part[i].flux_gradient;
    }
}

static void add_answer(const dw_circular_problem *problem, const dw_circular_job *job,
                       double weight, dw_try *sum) {
    const dw_mode *part = &job->mode;
    sum->mode.torque += weight * part->torque;
    sum->mode.torque_inner += weight * part->torque_inner;
    sum->mode.torque_outer += weight * part->torque_outer;
    sum->mode.torque_error += weight * part->torque_error;
    if (weight < 1)
        sum->mode.torque_error +=
            DW_BLEND_ERROR * problem->settings->tolerance * fabs(part->torque);
    add_samples(sum->samples, weight, job->samples, problem->radii.count);
}

static dw_code flush(queue *q) {
    dw_radial *radial = q->radial;
    const size_t radii = q->problem->radii.count;
    if (q->count == 0)
        return DW_SUCCESS;
    if (dw_asked_to_stop(radial->work))
        return DW_INTERRUPTED;
    dw_sample *samples = dw_reserve(&radial->job_samples, q->count * radii, sizeof *samples);
    if (!samples || !lay_paths(q))
        return DW_NO_MEMORY;
    for (int i = 0; i < q->count; i++)
        radial->jobs[i].samples = samples + i * radii;

    const dw_code code =
        radial->kernel->solve(q->problem, q->method, radial->jobs, q->count, radial->work);
    for (int i = 0; code == DW_SUCCESS && i < q->count; i++)
        add_answer(q->problem, &radial->jobs[i], q->weight[i], q->target[i]);
    q->count = 0;
    return code;
}

static void bound_path(const dw_circular_problem *problem, const dw_try *mode, dw_side side,
                       dw_end end, dw_path *path) {
    const dw_pattern *pattern = problem->pattern;
    path->end = end;
    path->least = problem->farthest_radius[side];
    path->most = problem->reach[side];
    path->panel = 0;
    if (end == DW_OPEN_END)
        dw_place_open_end(pattern, mode->m, mode->open_end_shift, path);
    else if (end == DW_EIGENVECTOR_END && mode->boundary == DW_PAPER)
        path->most = fmin(path->most, fmax(dw_paper_distance(pattern, side, mode->m), path->least));
    else if (end == DW_EIGENVECTOR_END)
        path->most = fmin(path->most, fmax(dw_edge_distance(pattern, side), path->least));
}

static dw_code enqueue(queue *q, dw_try *target, dw_end inner_end, double weight) {
    const dw_circular_problem *problem = q->problem;
    const dw_end outer_end = target->boundary == DW_PAPER ? DW_EIGENVECTOR_END : DW_RADIATIVE_END;
    dw_circular_job *job = &q->radial->jobs[q->count];
    job->m = target->m;
    job->accuracy = fmin(target->accuracy / weight, DW_ROUGHEST_ACCURACY);
    job->end_phase = dw_end_phase(problem->settings, job->accuracy);
    bound_path(problem, target, DW_INNER, inner_end, &job->path[DW_INNER]);
    bound_path(problem, target, DW_OUTER, outer_end, &job->path[DW_OUTER]);
    q->weight[q->count] = weight;
    q->target[q->count] = target;
    return ++q->count == q->radial->kernel->lanes ? flush(q) : DW_SUCCESS;
}

dw_code dw_try_modes(dw_radial *radial, const dw_circular_problem *problem, int method,
                     dw_try *tries, size_t count) {
    queue q = {.radial = radial, .problem = problem, .method = method};
    dw_code code = DW_SUCCESS;
    for (dw_try *mode = tries; mode < tries + count && code == DW_SUCCESS; mode++) {
        mode->mode = (dw_mode){.m = (int)mode->m};
        if (problem->radii.count)
            memset(mode->samples, 0, problem->radii.count * sizeof(dw_sample));
        const double share = mode->radiative_share;
        if (share != 0)
            code = enqueue(&q, mode, DW_RADIATIVE_END, share);
        if (share != 1 && code == DW_SUCCESS)
            code = enqueue(&q, mode, mode->boundary == DW_OPEN ? DW_OPEN_END : DW_EIGENVECTOR_END,
                           1 - share);
    }
    return code == DW_SUCCESS ? flush(&q) : code;
}
