#include "solver/circular/radial.h"

#include "solver/error_estimate.h"
#include "solver/ode/job_queue.h"
#include "solver/ode/open_end.h"
#include "solver/ode/phase.h"
#include "solver/sum/report.h"

#include <string.h>

DW_KERNEL_TABLE(dw_circular_kernel, kernel);

/* A source group's paths may reach this multiple of dw_end_phase, to leave room for the end's
 * panel. They may always reach the second value, which lies past the blend of the two inner
 * conditions. */
#define REACH_OVER_END_PHASE 2.5
#define LEAST_REACH_PHASE 50

/* The paper's domain of a group's first mode, times this, holds those of its other modes. */
#define PAPER_REACH 1.2

static double reach_of(const dw_circular_problem *problem, int boundary, dw_side side) {
    const dw_pattern *pattern = problem->pattern;
    const int lowest = problem->group.first; /* its waves are the longest */
    if (problem->radii.count)
        return dw_last_distance(pattern, side);
    if (boundary == DW_PAPER)
        return fmin(PAPER_REACH * dw_paper_distance(pattern, side, lowest),
                    dw_edge_distance(pattern, side));
    const double end_phase = dw_end_phase(problem->settings, problem->group.accuracy);
    return dw_distance_past(pattern, side, lowest,
                            fmax(REACH_OVER_END_PHASE * end_phase, LEAST_REACH_PHASE));
}

/* Returns the distance from corotation to the nearest of the radii. */
static double locate_radii(dw_circular_problem *problem) {
    const double r_c = problem->pattern->r_corotation, *r = problem->radii.r;
    const size_t count = problem->radii.count;
    double nearest = INFINITY;
    problem->radii_inside = 0;
    for (size_t i = 0; i < count; i++) {
        nearest = fmin(nearest, fabs(r[i] - r_c));
        problem->radii_inside += r[i] < r_c;
    }
    problem->farthest_radius[DW_INNER] = count ? r_c - r[0] : 0;
    problem->farthest_radius[DW_OUTER] = count ? r[count - 1] - r_c : 0;
    return nearest;
}

/* The torque of the slow solution goes as the density times the square of the source. It is left
 * out where that has fallen by this share of the accuracy's e-folds. */
#define SLOW_TORQUE_E_FOLDS 0.7

static void set_up_cooling(dw_circular_problem *problem) {
    const dw_pattern *pattern = problem->pattern;
    const dw_model *model = problem->model;
    const dw_gas at_corotation = dw_gas_at(model, pattern->r_corotation);
    problem->density_rise = dw_density_rise(model, dw_first_profile_radius(model));
    const double fall = 2 * problem->group.first - problem->density_rise;
    const double e_folds = -SLOW_TORQUE_E_FOLDS * log(problem->group.accuracy) / fall;
    problem->window = dw_corotation_window(model, &at_corotation);
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const dw_gas gas = dw_gas_at(model, dw_radius(pattern, side, problem->window));
        const double faded =
            fall > 1 ? pattern->r_corotation * fabs(expm1(dw_sign(side) * e_folds)) : INFINITY;
        problem->window_flux[side] = dw_flux_term(&gas, 1 / dw_doppler(&gas, pattern->speed));
        problem->slow_torque_reach[side] =
            fmin(dw_edge_distance(pattern, side), fmax(faded, problem->reach[side]));
    }
}

static double farthest_source(const dw_circular_problem *problem, dw_side side) {
    const double of_cooling = problem->model->fluid.cools ? problem->slow_torque_reach[side] : 0;
    return dw_radius(problem->pattern, side, fmax(problem->reach[side], of_cooling));
}

static bool tabulate_source(dw_radial *radial, dw_circular_problem *problem) {
    const dw_source_range range = {
        .group = problem->group,
        .r_min = farthest_source(problem, DW_INNER),
        .r_max = farthest_source(problem, DW_OUTER),
        .r_corotation = problem->pattern->r_corotation,
        .arc_radius = problem->contour.radius,
    };
    radial->work->activity = DW_IN_SOURCE;
    const bool done =
        kernels[radial->settings->simd]->tabulate(&problem->source, problem->model, &range);
    radial->work->activity = DW_IN_SETUP;
    return done;
}

/* Near corotation 1/doppler is -1 / (u^t Omega' (r - r_c)). Every term is linear in 1/doppler, so
 * the term with that residue in place of 1/doppler is its own residue. */
static void find_buoyancy_residue(dw_circular_problem *problem) {
    const dw_model *model = problem->model;
    const dw_gas gas = dw_gas_at(model, problem->pattern->r_corotation);
    const dw_local_mode pole = dw_local_mode_of(&gas, 1, 0, 0, -1 / (gas.ut * gas.shear));
    dw_components field;
    dw_perturber_type_of(model)->components(model, &gas, 1, &field);
    for (int k = 0; k < model->field.moments; k++) {
        double term[DW_SOURCE_TERMS];
        dw_moment_terms(model, &gas, &pole, &field, k, term);
        problem->buoyancy_residue[k] = term[DW_BUOYANCY];
    }
}

/* The arc stays inside the window, whose edges are on the real axis. */
#define ARC_OVER_WINDOW 0.8

bool dw_set_up_problem(dw_radial *radial, dw_circular_problem *problem, const dw_model *model,
                       const dw_pattern *pattern, int boundary, dw_source_group group,
                       dw_radii radii) {
    problem->settings = radial->settings;
    problem->model = model;
    problem->pattern = pattern;
    problem->group = group;
    problem->radii = radii;
    /* The panel of an open end is part of the model. */
    const bool small = group.accuracy > DW_SMALL_PANEL_ACCURACY && boundary != DW_OPEN;
    problem->end_panel = small ? &pattern->rules->small_panel : &pattern->rules->panel;
    for (dw_side side = 0; side < DW_SIDES; side++)
        problem->reach[side] = reach_of(problem, boundary, side);

    /* Profiles are known only on the real axis, so the arc must not pass over a wanted radius. */
    double nearest = locate_radii(problem);
    problem->window = 0;
    if (model->fluid.cools) {
        set_up_cooling(problem);
        nearest = fmin(nearest, ARC_OVER_WINDOW * problem->window);
    }
    dw_contour *contour = &problem->contour;
    contour->radius = dw_arc_radius(model, pattern, &group, radial->settings->path_height, nearest);
    if (!tabulate_source(radial, problem))
        return false;
    dw_lay_arc(contour, model, pattern, &problem->source);
    if (model->fluid.has_exchange) {
        dw_lay_descent(contour, model, pattern, &problem->source);
        find_buoyancy_residue(problem);
    }
    return true;
}

/* The owner of a dw_job_queue, whose jobs are radial->jobs and whose answers are tries. */
typedef struct {
    dw_radial *radial;
    const dw_circular_problem *problem;
    int method;
} job_owner;

/* The midpoint method keeps the ends of the spectral path, and puts the paper's grid between
 * them. */
static bool lay_paths(const job_owner *owner, int count) {
    dw_radial *radial = owner->radial;
    if (!kernels[radial->settings->simd]->lay_paths(owner->problem, radial->jobs, count,
                                                    radial->work))
        return false;
    for (int i = 0; owner->method == DW_MIDPOINT && i < count; i++)
        if (!dw_midpoint_grid_lay(&radial->grid, radial->settings, owner->problem->pattern,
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

static dw_code solve_jobs(const dw_job_queue *queue) {
    const job_owner *owner = queue->owner;
    dw_radial *radial = owner->radial;
    const size_t radii = owner->problem->radii.count;
    dw_sample *samples = dw_reserve(&radial->job_samples, queue->count * radii, sizeof *samples);
    if (!samples || !lay_paths(owner, queue->count))
        return DW_NO_MEMORY;
    for (int i = 0; i < queue->count; i++)
        radial->jobs[i].samples = samples + i * radii;

    const dw_code code = kernels[radial->settings->simd]->solve(
        owner->problem, owner->method, radial->jobs, queue->count, radial->work);
    for (int i = 0; code == DW_SUCCESS && i < queue->count; i++)
        add_answer(owner->problem, &radial->jobs[i], queue->share[i], queue->answer[i]);
    return code;
}

static void bound_path(const dw_circular_problem *problem, const dw_try *mode, dw_side side,
                       dw_end end, dw_path *path) {
    const dw_pattern *pattern = problem->pattern;
    path->end = end;
    path->least = fmax(problem->farthest_radius[side], problem->window);
    path->most = problem->reach[side];
    path->panel = 0;
    if (end == DW_OPEN_END)
        dw_place_open_end(pattern, mode->m, mode->open_end_shift, path);
    else if (end == DW_EIGENVECTOR_END && mode->boundary == DW_PAPER)
        path->most = fmin(path->most, fmax(dw_paper_distance(pattern, side, mode->m), path->least));
    else if (end == DW_EIGENVECTOR_END)
        path->most = fmin(path->most, fmax(dw_edge_distance(pattern, side), path->least));
}

/* A reflected wave brings its error of phase back to the torque. So the accuracy is multiplied by
 * these if 0, 1 or 2 ends reflect. That saves 15% near the ISCO, and a third with boundary paper.
 */
static const double with_reflection[] = {1, 0.6, 0.03};

static void enqueue(dw_job_queue *queue, dw_try *mode, dw_end inner_end, double share) {
    const job_owner *owner = queue->owner;
    const dw_end outer_end = mode->boundary == DW_PAPER ? DW_EIGENVECTOR_END : DW_RADIATIVE_END;
    dw_circular_job *job = &owner->radial->jobs[queue->count];
    job->m = mode->m;
    job->accuracy = fmin(mode->accuracy / share, DW_ROUGHEST_ACCURACY);
    const dw_model *model = owner->problem->model;
    if (model->fluid.cools)
        job->wanted_error = job->accuracy * dw_one_sided_torque(model, model->field.decay, mode->m);
    job->end_phase = dw_end_phase(owner->problem->settings, job->accuracy);
    const int reflecting = (inner_end == DW_EIGENVECTOR_END) + (outer_end == DW_EIGENVECTOR_END);
    job->accuracy = fmax(job->accuracy * with_reflection[reflecting], DW_FINEST_ACCURACY);
    job->path = queue->work->path[queue->count];
    bound_path(owner->problem, mode, DW_INNER, inner_end, &job->path[DW_INNER]);
    bound_path(owner->problem, mode, DW_OUTER, outer_end, &job->path[DW_OUTER]);
    dw_push_job(queue, mode, share);
}

dw_code dw_try_modes(dw_radial *radial, const dw_circular_problem *problem, int method,
                     dw_try *tries, size_t count) {
    job_owner owner = {radial, problem, method};
    dw_job_queue queue = {.solve = solve_jobs,
                          .owner = &owner,
                          .work = radial->work,
                          .lanes = kernels[radial->settings->simd]->lanes};
    for (dw_try *mode = tries; mode < tries + count && queue.code == DW_SUCCESS; mode++) {
        mode->mode = (dw_mode){.m = (int)mode->m};
        if (problem->radii.count)
            memset(mode->samples, 0, problem->radii.count * sizeof(dw_sample));
        const double share = mode->radiative_share;
        if (share != 0)
            enqueue(&queue, mode, DW_RADIATIVE_END, share);
        if (share != 1)
            enqueue(&queue, mode, mode->boundary == DW_OPEN ? DW_OPEN_END : DW_EIGENVECTOR_END,
                    1 - share);
    }
    return dw_flush_jobs(&queue);
}
