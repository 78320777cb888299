/* Turns mode numbers into jobs for the kernel, and tries again where the error is too large. */
#include "solver/phase.h"
#include "solver/solver.h"

#include <string.h>

/* The modes' own errors may use this part of the tolerance. */
#define MODE_BUDGET 0.7

/* The quadrature of the phase leaves this error in the weights of a blend, over the tolerance. */
#define BLEND_ERROR 1e-3

/* Each new try aims at an error this much smaller. */
#define REFINEMENT 0.02
enum {
    TRIES = 4
};

/* Limits of the relative accuracy that a mode aims at. */
#define ROUGHEST 1e-3
#define FINEST 1e-14

/* Modes of one band are refined together, this many at most. */
enum {
    CHUNK = 128
};

void dw_take_disk(dw_solver *solver, const dw_disk *disk) {
    const dw_model model = dw_model_of(disk, &solver->settings);
    dw_frame_init(&solver->frame, &model, &solver->tools);
    solver->band_level = DW_NO_BAND;
}

/* The same for each octave, as each costs about the same. */
double dw_error_share(const dw_frame *frame, double first, double last) {
    return (last - first + 1) / ((first + last) / 2 + 2) / frame->octaves;
}

/* The relative accuracy that keeps a typical mode m within its budget at this try. */
static double accuracy_for(const dw_solver *solver, double m, int level) {
    const dw_frame *frame = &solver->frame;
    const double h0 = frame->model.disk.h0, fall = 1.25 * frame->decay + 0.35 * h0;
    const double torque = fmin(1, 3.7 * m * h0) * exp(-fmin(fall * m, 50)) * frame->model.radial;
    double accuracy =
        fmin(0.45 * MODE_BUDGET * solver->settings.tolerance * dw_error_share(frame, m, m) / torque,
             ROUGHEST);
    for (int i = 0; i < level; i++)
        accuracy *= REFINEMENT;
    return fmax(accuracy, FINEST);
}

/* The distances from corotation of the nearest sampled radius, and of the farthest on each side. */
static double span_of_radii(const dw_solver *solver, double farthest[DW_SIDES]) {
    const dw_work *work = &solver->work;
    const double r_c = solver->frame.r_corotation;
    double nearest = INFINITY;
    for (size_t i = 0; i < work->radius_count; i++)
        nearest = fmin(nearest, fabs(work->radii[i] - r_c));
    farthest[DW_INNER] = work->radius_count ? r_c - work->radii[0] : 0;
    farthest[DW_OUTER] = work->radius_count ? work->radii[work->radius_count - 1] - r_c : 0;
    return nearest;
}

static double band_reach(const dw_solver *solver, dw_side side) {
    const dw_band *band = &solver->band;
    const dw_chart *chart = &solver->frame.chart[side];
    if (solver->work.radius_count)
        return chart->distance[chart->count - 1];
    if (band->settings->boundary == DW_PAPER)
        return fmin(1.2 * dw_paper_distance(band->frame, side, band->first),
                    dw_edge(band->frame, side));
    /* Room for the panel too, and past the blend, so that no mode asks for the edge beyond it. */
    return dw_distance_past(band->frame, side, band->first,
                            fmax(2.5 * dw_end_phase(band->settings, band->accuracy), 50));
}

static bool prepare_band(dw_solver *solver, const dw_settings *settings, double m, int level) {
    dw_band *band = &solver->band;
    band->settings = settings;
    if (solver->band_level == level && m > band->first - 1 && m <= band->last)
        return true;

    solver->band_level = DW_NO_BAND;
    band->frame = &solver->frame;
    band->rules = &solver->rules;
    dw_band_of(m, &band->first, &band->last);
    band->accuracy = ROUGHEST;
    for (int i = 0; i <= 2; i++)
        band->accuracy =
            fmin(band->accuracy,
                 accuracy_for(solver, band->first + i * (band->last - band->first) / 2.0, level));
    band->sweeps = dw_end_sweeps(band->accuracy);
    for (dw_side side = 0; side < DW_SIDES; side++)
        band->reach[side] = band_reach(solver, side);
    if (!solver->kernel->tabulate(band, &solver->work))
        return false;
    double farthest[DW_SIDES];
    dw_band_lay_contour(band, span_of_radii(solver, farthest));
    solver->band_level = level;
    return true;
}

/* Jobs waiting for a full vector. Each adds `weight` times its answer to a mode. */
typedef struct {
    dw_solver *solver;
    bool rough; /* aim at no more than ROUGHEST */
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
        job->accuracy = q->rough ? ROUGHEST : accuracy_for(solver, m, solver->band_level);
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

/* One try at the modes m[which[0..count)], or m[0..count) without `which`, into tried[0..count). */
static dw_code try_modes(dw_solver *solver, bool rough, const double *m, const size_t *which,
                         size_t count, dw_mode *tried, dw_sample *samples) {
    const size_t radii = solver->work.radius_count;
    queue q = {.solver = solver, .rough = rough};
    span_of_radii(solver, q.farthest);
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

/* A mode's error over its budget. One that swamps the sum need only be accurate relative to itself.
 */
static double overrun(const dw_solver *solver, double m, const dw_mode *mode) {
    const double share = fmax(dw_error_share(&solver->frame, m, m), 0.1 * fabs(mode->torque));
    return isnan(mode->torque_error)
               ? INFINITY
               : mode->torque_error / (MODE_BUDGET * solver->settings.tolerance * share);
}

/* Keeps the better of *mode and a new try, or the new one if its profile has replaced the old.
 * Returns whether another try is worth making. */
static bool judge(const dw_solver *solver, double m, const dw_mode *tried, dw_mode *mode) {
    const double before = overrun(solver, m, mode), now = overrun(solver, m, tried);
    if (solver->work.radius_count ||
        !(tried->torque_error > mode->torque_error || isnan(tried->torque_error)) || isinf(before))
        *mode = *tried;
    return now > 1 && (now < before / 2 || fmin(now, before) > 10);
}

/* Up to CHUNK modes of one band. */
static dw_code solve_spectral(dw_solver *solver, const double *m, size_t count, dw_mode *modes,
                              dw_sample *samples) {
    size_t pending[CHUNK];
    dw_mode tried[CHUNK];
    for (size_t i = 0; i < count; i++) {
        pending[i] = i;
        modes[i] = (dw_mode){.torque_error = INFINITY};
    }
    for (int level = 0; level < TRIES && count; level++) {
        if (!prepare_band(solver, &solver->spectral, m[0], level))
            return DW_NO_MEMORY;
        const dw_code code = try_modes(solver, false, m, pending, count, tried, samples);
        if (code != DW_SUCCESS)
            return code;
        size_t left = 0;
        for (size_t i = 0; i < count; i++)
            if (judge(solver, m[pending[i]], &tried[i], &modes[pending[i]]))
                pending[left++] = pending[i];
        count = left;
    }
    return DW_SUCCESS;
}

/* The same by the midpoint method. `modes` holds the spectral answers, which measure its error. */
static dw_code solve_midpoint(dw_solver *solver, const double *m, size_t count, dw_mode *modes,
                              dw_sample *samples) {
    dw_mode tried[CHUNK];
    if (!prepare_band(solver, &solver->settings, m[0], 0))
        return DW_NO_MEMORY;
    const dw_code code = try_modes(solver, false, m, NULL, count, tried, samples);
    for (size_t i = 0; code == DW_SUCCESS && i < count; i++) {
        tried[i].torque_error = modes[i].torque_error + fabs(tried[i].torque - modes[i].torque);
        modes[i] = tried[i];
    }
    return code;
}

dw_code dw_solve_modes(dw_solver *solver, const dw_settings *settings, const double *m,
                       size_t count, dw_mode *modes, dw_sample *samples) {
    dw_code code = DW_SUCCESS;
    for (size_t start = 0, end = 0; start < count && code == DW_SUCCESS; start = end) {
        int first = 0, last = 0;
        dw_band_of(m[start], &first, &last);
        while (end < count && end - start < CHUNK && m[end] > first - 1 && m[end] <= last)
            end++;
        dw_sample *profiles = samples ? samples + start * solver->work.radius_count : NULL;
        code = solve_spectral(solver, m + start, end - start, modes + start, profiles);
        if (code == DW_SUCCESS && settings->method == DW_MIDPOINT)
            code = solve_midpoint(solver, m + start, end - start, modes + start, profiles);
    }
    return code;
}

dw_code dw_tetrad_torque(dw_solver *solver, int first, int last, bool rough, double *torque) {
    static const double m[] = {0, 1, 2, 3};
    const size_t count = last - first + 1;
    dw_mode modes[3];
    if (!prepare_band(solver, &solver->spectral, first, 0))
        return DW_NO_MEMORY;

    /* The potential is that of the band, but the terms on its arc depend on the field. */
    dw_contour_cell arc[DW_SIDES];
    memcpy(arc, solver->band.arc, sizeof arc);
    dw_model *model = &solver->frame.model;
    model->tetrad = true;
    dw_band_lay_contour(&solver->band, INFINITY);
    const dw_code code = try_modes(solver, rough, m + first, NULL, count, modes, NULL);
    model->tetrad = false;
    memcpy(solver->band.arc, arc, sizeof arc);
    if (model->isothermal)
        dw_band_lay_contour(&solver->band, INFINITY);

    *torque = 0;
    for (size_t i = 0; code == DW_SUCCESS && i < count; i++)
        *torque += modes[i].torque;
    return code;
}
