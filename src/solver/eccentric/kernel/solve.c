/* Sets the ends of each job, has its paths swept, joins them at the origin, and gives R and its
 * error. */
#include "physics/background/background.h"
#include "solver/eccentric/kernel/equations.h"
#include "solver/ode/kernel/end_panel.h"
#include "solver/ode/kernel/lay_path.h"

#include <float.h>
#include <stddef.h>

static void context_init(eccentric_context *c, const dw_eccentric_problem *problem,
                         const dw_eccentric_job *jobs, int count, dw_work *work) {
    const int m = problem->harmonics->m;
    memset(c, 0, offsetof(eccentric_context, source.value));
    c->problem = problem;
    c->model = problem->model;
    c->rules = problem->rules;
    c->work = work;
    c->scale = splat(m ? m : 1);
    c->m_over_scale = m > 0;
    for (int i = 0; i < DW_LANES; i++)
        c->source.panel[i] = problem->harmonics->panel;
    fill_lanes(c, jobs, count);
}

static bool lay_paths(const eccentric_context *c, int count) {
    const path_request wanted = {.model = c->model,
                                 .scale = c->scale,
                                 .frequency = c->frequency,
                                 .m_over_scale = c->m_over_scale,
                                 .origin = c->origin,
                                 .foot = c->arc_radius,
                                 .pole = c->pole,
                                 .branch_height = c->problem->branch_height,
                                 .excursion = c->problem->excursion,
                                 .accuracy = OF_EACH(c->job, ->mode.accuracy),
                                 .end_phase = OF_EACH(c->job, ->mode.end_phase),
                                 .panel_share = 1,
                                 .source_radians = OF_EACH(c->job, ->mode.source_radians),
                                 .work = c->work,
                                 .count = count};
    return lay_cells(&wanted);
}

/* A radiative end's panel spans at most: this part of the phase before it, this multiple of its
 * distance from the source's branch points, so many e-folds of radius, and so many of the
 * background's scale lengths. */
#define CENTRED_PANEL_PHASE 1.1
#define CENTRED_PANEL_SOURCE 1.2
#define CENTRED_PANEL_E_FOLDS 0.5
#define CENTRED_PANEL_SCALE_LENGTHS 6

/* The e-folds of the panel that has a radiative end at r in its middle. There, derivatives magnify
 * the small steps between the panels of the source least. */
static vr centred_panel(const eccentric_context *c, dw_side side, vr r) {
    const dw_eccentric_problem *problem = c->problem;
    const vr depth = r - c->model->background.r_singular;
    const vr radians = CENTRED_PANEL_PHASE * OF_EACH(c->job, ->path[side].phase);
    const vr for_source = CENTRED_PANEL_SOURCE *
                          branch_distance(c->model, problem->branch_height, problem->excursion, r);
    const vr width = vmin(vmin(radians / OF_EACH(c->job, ->path[side].wavenumber), for_source),
                          1.5 * vabs(problem->limit[side] - r));
    const vr steepness = dw_background_type_of(c->model)->steepness(c->model, r);
    return vmin(vmin(width / depth, splat(CENTRED_PANEL_E_FOLDS)),
                CENTRED_PANEL_SCALE_LENGTHS / (1 + steepness));
}

/* The end of each lane's path, which stands at `radius`. */
static end end_at(eccentric_context *c, dw_side side, vr radius) {
    const end_choice choice = {OF_EACH(c->job, ->path[side].end),
                               OF_EACH(c->job, ->path[side].no_wave_zone) > 0};
    const mask with_panel = needs_panel(&choice), open = choice.kind == DW_OPEN_END;
    end_panel p;
    p.rule = &c->rules->panel;
    p.accuracy = OF_EACH(c->job, ->mode.accuracy);
    p.radiative_node = PANEL / 2;
    p.has_exchange = c->model->fluid.has_exchange;
    p.gain = NULL;
    p.e_folds = pick(open, OF_EACH(c->job, ->path[side].panel),
                     pick(with_panel, centred_panel(c, side, radius), splat(0)));
    vr r[PANEL_ROOM];
    place_panel(&p, c->model, radius, pick(open, splat(0), splat(0.5)), PANEL, r);

    /* The end itself follows the panel's nodes, in the last batch. */
    eccentric_batch at;
    enum { LAST_BATCH = PANEL_ROOM - DW_BATCH, OWN = PANEL - LAST_BATCH };
    for (int j = any(with_panel) ? 0 : LAST_BATCH; j <= LAST_BATCH; j += DW_BATCH) {
        const int count = j < LAST_BATCH ? DW_BATCH : OWN + 1;
        evaluate_nodes(c, r + j, NULL, count, &at, p.nodes + j);
        for (int i = 0; p.has_exchange && i < count; i++)
            p.flux_weight[j + i] =
                at.gas[i].response.action_factor * dw_flux_term(&at.gas[i], 1 / at.doppler[i]);
    }
    c->work->activity = DW_IN_ENDS;
    for (int j = 0; p.has_exchange && any(with_panel) && j < PANEL; j++)
        p.flux_weight[j] /= at.gas[OWN].response.action_factor;
    const end_point point = {.equations = &p.nodes[PANEL],
                             .gas = &at.gas[OWN],
                             .scale = c->scale,
                             .doppler = at.doppler[OWN],
                             .m_over_scale = c->m_over_scale,
                             .potential = -at.field[OWN].uu,
                             .action_factor = splat(1)};
    return end_from(&p, &point, side, &choice);
}

static vr end_radius(const eccentric_context *c, dw_side side) {
    double distance[DW_LANES];
    for (int i = 0; i < DW_LANES; i++)
        distance[i] = dw_listed_edge(&c->job[i]->path[side], c->job[i]->path[side].count - 1);
    return c->origin + dw_sign(side) * OF_EACH(distance, );
}

static void join(const eccentric_context *c, const end ends[DW_SIDES],
                 const solution_family families[DW_SIDES], dw_eccentric_job *jobs, int count) {
    c->work->activity = DW_IN_BLOCK_SOLVE;
    const answer sum = join_sweeps(ends, families);
    /* Near corotation, sigma is a small difference. */
    const vr rounding = pick(c->arc_radius > 0, DBL_EPSILON * c->origin / c->arc_radius, splat(0));
    const vr size = size_of(&sum), error = sum.error + size * rounding;

    const double unit = c->model->torque_unit;
    for (int i = 0; i < count; i++)
        jobs[i].response = (dw_eccentric_response){unit * LANE(sum.torque, i),
                                                   unit * LANE(error, i), unit * LANE(size, i)};
}

static dw_code solve(const dw_eccentric_problem *problem, dw_eccentric_job *jobs, int count,
                     dw_work *work) {
    eccentric_context c;
    context_init(&c, problem, jobs, count, work);
    if (!lay_paths(&c, count))
        return DW_NO_MEMORY;
    end ends[DW_SIDES];
    solution_family families[DW_SIDES];
    for (dw_side side = 0; side < DW_SIDES; side++) {
        ends[side] = end_at(&c, side, end_radius(&c, side));
        /* Waves from different parts of the orbit interfere, so their phase always matters. */
        families[side] = family_from(&ends[side], splat(0) == 0);
    }
    const dw_code code = sweep_paths(&c, jobs, count, families);
    if (code != DW_SUCCESS)
        return code;
    if (any(c.arc_radius > 0)) {
        diameter across;
        evaluate_diameter(&c, &across);
        for (dw_side side = 0; side < DW_SIDES; side++)
            cross_fitted_arc(&c, &across, side, &families[side]);
    }
    join(&c, ends, families, jobs, count);
    return DW_SUCCESS;
}

extern const dw_eccentric_kernel eccentric_kernel DW_PER_TYPE(eccentric_kernel);
const dw_eccentric_kernel eccentric_kernel = {DW_LANES, solve};
