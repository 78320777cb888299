/* Sweeps both paths of each job, joins them at corotation, and gives the torques and their error.
 * The sweeps of the spectral method meet at the top of the arc. Those of the midpoint method meet
 * on the real axis, where damping has moved the pole away. */
#include "solver/circular/kernel/sweep.h"
#include "solver/error_estimate.h"
#include "solver/ode/kernel/lay_path.h"

#include <float.h>

/* Cell blocks between two polls: about a millisecond. */
enum { POLL_BLOCKS = 32 };

/* The lanes in which an error in the wave's phase on one side changes the torque. Waves come back
 * from an end that is not radiative, and mode 1 is still driven far inside the orbit. */
INLINE mask phase_matters(const circular_context *c, dw_side side) {
    return (OF_JOBS(c, path[side].end) != DW_RADIATIVE_END) | (c->m < (side == DW_INNER ? 2 : 0));
}

/* Sets the end on one side, and carries its family to where the sweeps meet. False if the poll
 * function asks to stop. */
static bool sweep(const circular_context *c, dw_side side, end *e, solution_family *family) {
    cursor cursors[DW_LANES];
    vr radius = {0};
    for (int i = 0; i < DW_LANES; i++) {
        cursors[i] = cursor_at_end(c, side, i);
        LANE(radius, i) = dw_radius(c->pattern, side, cursors[i].distance);
    }
    const bool cools = c->model->fluid.cools;
    *e = (cools ? cooling_end_at : end_at)(c, side, radius);
    *family = family_from(e, phase_matters(c, side));

    cell_block cells;
    cells.side = side;
    cells.count = BLOCK_CELLS;
    for (int blocks = 1; cells.count == BLOCK_CELLS; blocks++) {
        if (blocks % POLL_BLOCKS == 0 && dw_asked_to_stop(c->work))
            return false;
        next_cell_block(c, cursors, &cells);
        if (cells.count)
            (c->midpoint ? cross_midpoint_cells
             : cools     ? cross_cooling_cells
                         : cross_axis_cells)(c, &cells, family);
    }
    if (!c->midpoint)
        cross_arc(c, side, family);
    return true;
}

/* The residue of the EXCHANGE integrand at corotation, over U. */
static vr exchange_residue(const circular_context *c) {
    vr r[DW_BATCH], harmonic[DW_BATCH][DW_MOMENTS], residue = splat(0);
    for (int j = 0; j < DW_BATCH; j++)
        r[j] = splat(c->pattern->r_corotation);
    dw_harmonics_at(&c->harmonics, r, harmonic);
    for (int k = 0; k < c->model->field.moments; k++)
        residue -= c->problem->buoyancy_residue[k] * harmonic[0][k];
    return residue;
}

/* The sweeps have integrated EXCHANGE up to where they meet, and y is known there. This adds the
 * rest of the way to the pole, as the finite part of Eq. (16). */
static void finish_exchange(const circular_context *c, state y, vr one_sided[DW_SIDES]) {
    const vc descent = c->midpoint ? complex_splat(0) : cross_descent(c, &y);
    /* How far above the pole y is known. */
    const vr height = c->midpoint ? -c->damping / c->pattern->at_corotation.shear
                                  : splat(c->problem->contour.descent_end);
    const vc residue = TIMES(exchange_residue(c), y.U);

    const vr logarithm = vlog(height / (c->model->disk.h0 * c->model->orbit.a));
    const vr odd = residue.im * logarithm - descent.im, even = M_PI_2 * residue.re;
    one_sided[DW_INNER] += even - odd;
    one_sided[DW_OUTER] += even + odd;
}

/* On the arc the flux is a small difference of terms that grow towards the pole, so it is sensitive
 * to the rounding of the vorticity. That matters near the ISCO, where the vorticity is itself a
 * small difference. */
static vr vorticity_error(const circular_context *c, state y) {
    const dw_pattern *pattern = c->pattern;
    const double weight =
        pattern->at_corotation.rw /
        fabs(pattern->at_corotation.ut * pattern->at_corotation.shear * c->problem->contour.radius);
    return DW_VORTICITY_ROUNDING * pattern->at_corotation.vorticity_rounding * weight *
           vsqrt(norm(y.eta) * norm(y.U));
}

/* The relative error from rounding the radii. It is large where a small distance from the orbit or
 * from corotation is found by subtraction. */
static double radius_rounding(const circular_context *c) {
    return DW_RADIUS_ROUNDING * DBL_EPSILON * c->pattern->r_corotation *
           (1 / c->model->field.branch_height + 1 / c->pattern->near_distance);
}

static answer join(const circular_context *c, const end ends[DW_SIDES],
                   solution_family families[DW_SIDES]) {
    c->work->activity = DW_IN_BLOCK_SOLVE;
    if (c->problem->radii.count)
        substitute_back(c, families);
    answer sum = join_sweeps(ends, families);
    if (c->has_exchange)
        finish_exchange(c, sum.y, sum.one_sided);
    if (c->model->fluid.cools)
        divide_at_window(c, families, &sum);
    sum.error += vorticity_error(c, sum.y);
    sum.error += (dw_harmonics_error(&c->harmonics) + radius_rounding(c)) * size_of(&sum);
    return sum;
}

static void write_modes(const circular_context *c, const answer *sum, dw_circular_job *jobs,
                        int count) {
    const vr unit = c->model->torque_unit * c->m;
    for (int i = 0; i < count && i < DW_LANES; i++)
        jobs[i].mode = (dw_mode){.torque = LANE(unit, i) * LANE(sum->torque, i),
                                 .torque_inner = LANE(unit, i) * LANE(sum->one_sided[DW_INNER], i),
                                 .torque_outer = LANE(unit, i) * LANE(sum->one_sided[DW_OUTER], i),
                                 .torque_error = LANE(unit, i) * LANE(sum->error, i)};
}

/* False without memory. */
static bool find_harmonics(circular_context *c) {
    const dw_source *source = &c->problem->source;
    dw_kept_series *kept = c->work->kept;
    while (
        kept < c->work->kept + DW_KEPT_SERIES &&
        (kept->source != source || kept->edition != source->edition || any(load(kept->m) != c->m)))
        kept++;
    const bool made = kept < c->work->kept + DW_KEPT_SERIES;
    if (!made)
        kept = &c->work->kept[c->work->series_made++ % DW_KEPT_SERIES];
    const bool found =
        dw_harmonics_init(&c->harmonics, source, c->model, c->m, &kept->memory, made);
    kept->source = found ? source : NULL;
    kept->edition = source->edition;
    store(kept->m, c->m);
    return found;
}

static dw_code solve(const dw_circular_problem *problem, int method, dw_circular_job *jobs,
                     int count, dw_work *work) {
    circular_context c;
    context_init(&c, problem, jobs, count, work);
    c.midpoint = method == DW_MIDPOINT;
    c.damping =
        (c.midpoint ? problem->settings->pole_displacement : 0) * c.model->orbit.frequency / c.m;
    work->activity = DW_IN_SOURCE;
    if (!find_harmonics(&c) || !dw_reserve(&work->records, problem->radii.count, sizeof(record)))
        return DW_NO_MEMORY;
    memset(work->records.data, 0, problem->radii.count * sizeof(record));

    end ends[DW_SIDES];
    solution_family families[DW_SIDES], at_window[DW_SIDES] = {0};
    c.at_window = at_window;
    for (dw_side side = 0; side < DW_SIDES; side++)
        if (!sweep(&c, side, &ends[side], &families[side]))
            return DW_INTERRUPTED;
    const answer sum = join(&c, ends, families);
    write_modes(&c, &sum, jobs, count);

    const vr torque_at_end[DW_SIDES] = {sum.beyond[DW_INNER], sum.torque - sum.beyond[DW_OUTER]};
    write_profiles(&c, torque_at_end, jobs, count);
    return DW_SUCCESS;
}

static bool lay_paths(const dw_circular_problem *problem, dw_circular_job *jobs, int count,
                      dw_work *work) {
    circular_context c;
    context_init(&c, problem, jobs, count, work);
    const path_request wanted = {
        .model = c.model,
        .scale = c.m,
        .frequency = splat(c.pattern->speed),
        .m_over_scale = 1,
        .origin = splat(c.pattern->r_corotation),
        .foot = splat(problem->contour.radius),
        .window = problem->window,
        .branch_height = c.model->field.branch_height,
        .accuracy = OF_JOBS(&c, accuracy),
        .end_phase = OF_JOBS(&c, end_phase),
        .panel_share = problem->end_panel->nodes == DW_PANEL_NODES ? 1 : DW_SMALL_PANEL_SHARE,
        .whole_solution = problem->radii.count > 0,
        .work = work,
        .count = count};
    return lay_cells(&wanted);
}

extern const dw_circular_kernel kernel DW_PER_TYPE(kernel);
const dw_circular_kernel kernel = {DW_LANES, dw_source_tabulate, lay_paths, solve};
