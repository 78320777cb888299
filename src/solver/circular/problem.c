/* Sets up the problem of a source group. */
#include "solver/circular/radial.h"
#include "solver/ode/phase.h"

static double reach_of(const dw_circular_problem *problem, int boundary, dw_side side) {
    const dw_pattern *pattern = problem->pattern;
    const int lowest = problem->group.first; /* its waves are the longest */
    if (problem->radii.count)
        return dw_last_distance(pattern, side);
    if (boundary == DW_PAPER)
        return fmin(DW_PAPER_REACH * dw_paper_distance(pattern, side, lowest),
                    dw_edge_distance(pattern, side));
    const double end_phase = dw_end_phase(problem->settings, problem->group.accuracy);
    return dw_distance_past(pattern, side, lowest,
                            fmax(DW_REACH_OVER_END_PHASE * end_phase, DW_LEAST_REACH_PHASE));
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

static bool tabulate_source(dw_radial *radial, dw_circular_problem *problem) {
    const dw_source_range range = {
        .first = problem->group.first,
        .last = problem->group.last,
        .r_min = dw_radius(problem->pattern, DW_INNER, problem->reach[DW_INNER]),
        .r_max = dw_radius(problem->pattern, DW_OUTER, problem->reach[DW_OUTER]),
        .r_corotation = problem->pattern->r_corotation,
        .arc_radius = problem->contour.radius,
        .accuracy = problem->group.accuracy,
    };
    radial->work->activity = DW_IN_SOURCE;
    const bool done = radial->kernel->tabulate(&problem->source, problem->model, &range);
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

bool dw_set_up_problem(dw_radial *radial, dw_circular_problem *problem, const dw_model *model,
                       const dw_pattern *pattern, int boundary, dw_source_group group,
                       dw_radii radii) {
    problem->settings = radial->settings;
    problem->model = model;
    problem->pattern = pattern;
    problem->group = group;
    problem->radii = radii;
    problem->end_sweeps = dw_end_sweeps(group.accuracy);
    /* The panel of an open end is part of the model. */
    const bool small = group.accuracy > DW_SMALL_PANEL_ACCURACY && boundary != DW_OPEN;
    problem->end_panel = small ? &pattern->rules->small_panel : &pattern->rules->panel;
    if (small)
        problem->end_sweeps = (int)fmin(problem->end_sweeps, DW_SMALL_PANEL_NODES - 2);
    for (dw_side side = 0; side < DW_SIDES; side++)
        problem->reach[side] = reach_of(problem, boundary, side);

    /* Profiles are known only on the real axis, so the arc must not pass over a wanted radius. */
    const double nearest = locate_radii(problem);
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
