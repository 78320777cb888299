#include "solver/radial/jobs.h"

#include "solver/sum/budget.h"
#include "solver/radial/phase.h"

#include <string.h>

/* The quadrature of the phase leaves this error in the weights of a blend, over the tolerance. */
#define BLEND_ERROR 1e-3

double dw_span_of_radii(const dw_solver *solver, double farthest[DW_SIDES]) {
    const dw_work *work = &solver->work;
    const double r_c = solver->frame.r_corotation;
    double nearest = INFINITY;
    for (size_t i = 0; i < work->radius_count; i++)
        nearest = fmin(nearest, fabs(work->radii[i] - r_c));
    farthest[DW_INNER] = work->radius_count ? r_c - work->radii[0] : 0;
    farthest[DW_OUTER] = work->radius_count ? work->radii[work->radius_count - 1] - r_c : 0;
    return nearest;
}

/* Jobs waiting for a full vector. Each adds `weight` times its answer to a mode. */
typedef struct {
    dw_solver *solver;
    bool rough; /* aim at no more than DW_ROUGHEST */
    double farthest[DW_SIDES];
    int count;
    struct {
        double weight;
        dw_mode *mode;
        dw_sample *samples;
    } target[DW_MOST_LANES];
} queue;

static bool lay_paths(const queue *q) {
    dw_solver *solver = q->solver;
    if (!solver->kernel->march(&solver->band, solver->jobs, q->count, &solver->work))
        return false;
    /* The midpoint method keeps only the ends. */
    for (int i = 0; solver->band.settings->method == DW_MIDPOINT && i < q->count; i++) {
        dw_path *path = solver->jobs[i].path;
        double length[DW_SIDES];
        for (dw_side side = 0; side < DW_SIDES; side++)
            length[side] = ((const double *)path[side].list.data)[path[side].count - 1];
        if (!dw_grid_lay(&solver->grid, &solver->frame, solver->jobs[i].m, length, path))
            return false;
    }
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

static dw_code flush(queue *q) {
    dw_solver *solver = q->solver;
    dw_work *work = &solver->work;
    if (q->count == 0)
        return DW_SUCCESS;
    if (work->poll && work->poll(work->poll_context))
        return DW_INTERRUPTED;
    dw_sample *samples =
        dw_reserve(&solver->job_samples, q->count * work->radius_count, sizeof *samples);
    if (!samples || !lay_paths(q))
        return DW_NO_MEMORY;
    for (int i = 0; i < q->count; i++)
        solver->jobs[i].samples = samples + i * work->radius_count;

    const dw_code code = solver->kernel->solve(&solver->band, solver->jobs, q->count, work);
    for (int i = 0; code == DW_SUCCESS && i < q->count; i++) {
        const dw_mode *part = &solver->jobs[i].mode;
        const double weight = q->target[i].weight;
        dw_mode *mode = q->target[i].mode;
        mode->torque += weight * part->torque;
        mode->torque_inner += weight * part->torque_inner;
        mode->torque_outer += weight * part->torque_outer;
        mode->torque_error += weight * part->torque_error;
        if (weight < 1)
            mode->torque_error += BLEND_ERROR * solver->settings.tolerance * fabs(part->torque);
        if (q->target[i].samples)
            add_samples(q->target[i].samples, weight, solver->jobs[i].samples, work->radius_count);
    }
    q->count = 0;
    return code;
}

static void bound_path(const queue *q, dw_side side, double m, bool radiative, dw_path *path) {
    const dw_band *band = &q->solver->band;
    const double end = band->settings->boundary == DW_PAPER
                           ? fmax(dw_paper_distance(band->frame, side, m), q->farthest[side])
                           : dw_edge(band->frame, side);
    path->radiative = radiative;
    path->least = q->farthest[side];
    path->most = radiative ? band->reach[side] : fmin(end, band->reach[side]);
}

/* Queues the one or two jobs of mode m, which add to *mode. */
static dw_code enqueue(queue *q, double m, dw_mode *mode, dw_sample *samples) {
    dw_solver *solver = q->solver;
    const dw_frame *frame = &solver->frame;
    const bool radiative = solver->band.settings->boundary == DW_RADIATIVE;
    double weight = radiative;
    if (radiative && solver->band.reach[DW_INNER] >= dw_edge(frame, DW_INNER))
        weight = dw_radiative_weight(frame, m);

    dw_code code = DW_SUCCESS;
    for (int leaves = 1; leaves >= 0 && code == DW_SUCCESS; leaves--) {
        const double share = leaves ? weight : 1 - weight;
        if (share == 0)
            continue;
        dw_job *job = &solver->jobs[q->count];
        job->m = m;
        job->accuracy = q->rough ? DW_ROUGHEST : dw_accuracy_for(solver, m, solver->band_level);
        bound_path(q, DW_INNER, job->m, leaves, &job->path[DW_INNER]);
        bound_path(q, DW_OUTER, job->m, radiative, &job->path[DW_OUTER]);
        q->target[q->count].weight = share;
        q->target[q->count].mode = mode;
        q->target[q->count].samples = samples;
        if (++q->count == solver->kernel->lanes)
            code = flush(q);
    }
    return code;
}

dw_code dw_try_modes(dw_solver *solver, bool rough, const double *m, const size_t *which,
                     size_t count, dw_mode *tried, dw_sample *samples) {
    const size_t radii = solver->work.radius_count;
    queue q = {.solver = solver, .rough = rough};
    dw_span_of_radii(solver, q.farthest);
    dw_code code = DW_SUCCESS;
    for (size_t i = 0; i < count && code == DW_SUCCESS; i++) {
        const size_t k = which ? which[i] : i;
        dw_sample *profile =
            samples ? memset(samples + k * radii, 0, radii * sizeof *samples) : NULL;
        tried[i] = (dw_mode){.m = (int)m[k]};
        code = enqueue(&q, m[k], &tried[i], profile);
    }
    return code == DW_SUCCESS ? flush(&q) : code;
}
