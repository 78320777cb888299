#include "solver/ode/kernel/lay_path.h"

#include "physics/background/background.h"
#include "physics/cooling.h"
#include "solver/error_estimate.h"

/* A path with more cells counts as a lack of memory. Only the profile of a very high mode across a
 * very thin disk comes near it. */
enum { MOST_CELLS = 1 << 24 };

/* How finely a path is cut into cells, and how long the panel of its radiative end is. */
typedef struct {
    vr radians;                        /* of wave per cell */
    vr over_pole_distance;             /* a cell's length over its distance from corotation */
    vr over_singular_distance;         /* the same for any other singular point */
    vr towards_pole, towards_singular; /* those two, for a cell that approaches the point */
    vr panel_radians, panel_e_folds;   /* the most that the end's panel spans */
} resolution;

/* Radians of wave in a cell. */
#define CELL_RADIANS 2.6

/* A cell's length over its distance from corotation, and from any other singular point. */
#define CELL_OVER_POLE_DISTANCE 6
#define CELL_OVER_SINGULAR_DISTANCE 0.65

/* Gas with a cooling time has a second pole, which lies below corotation and is nearer to such a
 * cell. With the usual length, the error estimate fails for a small b. */
#define COOLING_CELL_OVER_POLE_DISTANCE 3

/* A radiative end's panel spans at most so many radians, and so many e-folds of radius, at the
 * reference accuracy. It never spans more e-folds than the third value. */
#define PANEL_RADIANS 38.0
#define PANEL_E_FOLDS 2
#define MOST_PANEL_E_FOLDS 1.0

static resolution resolution_of(const path_request *request) {
    const vr relative =
        (1 / DW_REFERENCE_ACCURACY) * vmin(request->accuracy, splat(DW_COARSEST_CELL_ACCURACY));
    const vr scale = vexp(DW_CELL_POWER * vlog(relative));
    const double over_pole =
        request->model->fluid.cools ? COOLING_CELL_OVER_POLE_DISTANCE : CELL_OVER_POLE_DISTANCE;
    const vr from_pole = vexp(log1p(over_pole) * scale) - 1,
             from_singular = vexp(log1p(CELL_OVER_SINGULAR_DISTANCE) * scale) - 1;
    return (resolution){
        .radians = CELL_RADIANS * scale,
        .over_pole_distance = from_pole,
        .over_singular_distance = from_singular,
        .towards_pole = from_pole / (1 + from_pole),
        .towards_singular = from_singular / (1 + from_singular),
        .panel_radians = PANEL_RADIANS * scale,
        .panel_e_folds = vmin(PANEL_E_FOLDS * scale, splat(MOST_PANEL_E_FOLDS)),
    };
}

/* The paths on one side, while they grow. Distances are from the origin. */
typedef struct {
    resolution wanted;
    double sign;
    vr least, most; /* as in dw_path */
    mask radiative;
    mask growing;
    size_t edges; /* laid so far in the lanes that are still growing */
    vr x, step;   /* the last edge, and the length of the cell before it */
    vr probe; /* the distance at which the wave was last examined, near the middle of that cell */
    vr k2;    /* the squared wavenumber there */
    vr epicyclic;         /* and that part of it */
    vr kr;                /* k (r - r_singular) there: the radians of wave per e-fold of radius */
    vr phase;             /* run so far in this wave zone */
    vr panel, wavenumber; /* as in dw_path, in the lanes that have ended */
} growing_paths;

static growing_paths paths_at_foot(const path_request *request, dw_side side) {
    const dw_path *path[DW_LANES];
    for (int i = 0; i < DW_LANES; i++)
        path[i] = i == 0 || i < request->count ? &request->work->path[i][side] : path[i - 1];
    return (growing_paths){.wanted = resolution_of(request),
                           .sign = dw_sign(side),
                           .least = OF_EACH(path, ->least),
                           .most = OF_EACH(path, ->most),
                           .radiative = OF_EACH(path, ->end) == DW_RADIATIVE_END,
                           .growing = request->foot >= 0,
                           .x = request->foot,
                           /* so that the step before sets no limit */
                           .step = 1e3 * request->origin};
}

/* The longest next cell that keeps its distance from corotation, from the source's branch points
 * and from the background's singular point, and that follows the background. A cell that approaches
 * a point must be shorter than one that leaves it. */
INLINE vr longest_cell(const path_request *request, const growing_paths *p) {
    const dw_model *model = request->model;
    const vr leaving = p->wanted.over_singular_distance, approaching = p->wanted.towards_singular;
    const vr r = request->origin + p->sign * p->x;
    const vr steepness = dw_background_type_of(model)->steepness(model, r);
    const vr shrink = vmax(splat(1), steepness * (1. / DW_STEEP_STEEPNESS));
    const vr past_orbit = p->sign * (r - model->orbit.a) + request->excursion;
    const vr branch = branch_distance(model, request->branch_height, request->excursion, r);
    const vr past_pole = p->x - p->sign * request->pole, over_pole = p->wanted.over_pole_distance;
    const vr for_pole = past_pole * pick(past_pole > 0, over_pole, -p->wanted.towards_pole);
    const vr for_background =
        (r - model->background.r_singular) * ((p->sign > 0 ? leaving : approaching) / shrink);
    return vmin(vmin(for_pole, for_background),
                pick(past_orbit > -DW_ABREAST_HEIGHTS * request->branch_height, leaving * branch,
                     approaching * branch));
}

/* The end's panel spans this multiple of the phase before it. */
#define PANEL_OVER_END_PHASE 2

/* Where the wave zone fades, the panel spans at most this part of the phase that is left. Without
 * the phase ahead, torque_error misses errors of real disks by far. */
#define PANEL_OVER_PHASE_AHEAD 0.35

/* Where room is short, this part of the wanted panel is enough. That saves 3%. */
#define SHORT_PANEL 0.6

/* Ends the lanes that may end at their last edge, where the wavenumber is k. The error of a
 * radiative end falls with the phase behind it. If the wave zone fades, it also depends on the
 * phase ahead, and is least where the two are equal. */
INLINE void end_paths(const path_request *request, growing_paths *p, vr k, vr phase_ahead) {
    const vr room = request->origin - request->model->background.r_singular;
    const vr r = room + p->sign * p->x; /* counted from the singular point */
    const vr radians =
        vmin(vmin(PANEL_OVER_END_PHASE * p->phase, PANEL_OVER_PHASE_AHEAD * phase_ahead),
             p->wanted.panel_radians);
    const vr panel = request->panel_share * vmin(radians / (k * r), p->wanted.panel_e_folds);
    const vr e_folds_left = p->sign * vlog((room + p->sign * p->most) / r);
    const vr branch = branch_distance(request->model, request->branch_height, request->excursion,
                                      request->origin + p->sign * p->x);
    const mask ready = p->growing & p->radiative & (k * branch >= request->source_radians) &
                       (p->phase >= vmin(request->end_phase, phase_ahead)) & (p->x >= p->least) &
                       (e_folds_left >= SHORT_PANEL * panel);
    const mask at_limit = p->growing & (p->x >= p->most);

    /* The panel lies beyond the end if there is room, and otherwise behind it. */
    p->panel = pick(ready, p->sign * vmin(panel, e_folds_left),
                    pick(at_limit, -SHORT_PANEL * p->sign * panel, p->panel));
    p->wavenumber = pick(ready | at_limit, k, p->wavenumber);
    p->growing &= (ready | at_limit) == 0;
}

/* About how far the next turning point is from `probe`. Where the gas cools quickly, k^2 may be at
 * a peak not far before one. So this extrapolates k^2 over the size of its two parts, from which
 * the sound speed cancels. */
INLINE vr to_turning_point(const growing_paths *p, vr probe, vr k2, vr epicyclic) {
    const vr now = k2 / (vabs(k2 + epicyclic) + vabs(epicyclic)),
             before = p->k2 / (vabs(p->k2 + p->epicyclic) + vabs(p->epicyclic) + 1e-300);
    return vabs(now * (probe - p->probe)) / (vabs(now - before) + 1e-300);
}

/* Inside an evanescent zone, cells grow by their usual size for each so many e-folds of depth. That
 * saves 20% over the whole range of disks. */
#define EVANESCENT_DEPTH 8

/* The most e-folds in such a cell. Past 7, elimination without pivoting could meet a zero. */
#define MOST_CELL_E_FOLDS 6.0

/* Where free solutions have died away by many hundreds of e-folds, a cell may span this part of
 * them. It then spans at least the second value, which is past the zeros of elimination. Without
 * such cells, the thinnest disks take many times longer. */
#define STIFF_CELL_SHARE 0.4
#define LEAST_STIFF_E_FOLDS 100.0

/* With fewer radians than this, a mode has no wave zone. */
#define LEAST_WAVE_PHASE 3.0

/* Adds one cell, given the dispersion relation at `probe`, near its expected middle. */
INLINE void add_cell(const path_request *request, growing_paths *p, vr longest, vr probe,
                     dw_dispersion dispersion) {
    const dw_orbit *orbit = &request->model->orbit;
    const vr k2 = request->scale * request->scale * dispersion.sound - dispersion.epicyclic,
             k = vsqrt(vabs(k2));
    const vr k2_slope = p->edges > 1 ? vabs((k2 - p->k2) * (1 / (probe - p->probe))) : splat(0);
    const vr r = request->origin + p->sign * probe;

    /* Free solutions start at the origin, at the end and at turning points. Deep in an evanescent
     * zone they have died away, and only the smooth, forced solution has to be resolved. */
    const vr depth = k * vmin(vmin(p->x, p->most - probe), 0.5 * vabs(k2) / (k2_slope + 1e-300));
    const vr radians = pick(
        k2 < 0,
        vmin(p->wanted.radians * (1 + depth * (1. / EVANESCENT_DEPTH)), splat(MOST_CELL_E_FOLDS)),
        p->wanted.radians);
    /* The cell follows the faster of the wave, with its change across a turning point, and the fall
     * of the source. */
    const vr fall = request->m_over_scale * request->scale / r;
    const vr rate2 = vmax(vabs(k2) + k2_slope * (probe - p->x),
                          orbit->radial_metric / orbit->azimuthal_metric * fall * fall);
    vr step = longest * radians * vinverse_sqrt(radians * radians + rate2 * longest * longest);

    /* Deeper still, the gas takes no torque, and nothing that a cell gets wrong lasts to the end of
     * the zone. Only a profile needs the solution there. */
    const vr stiff = vmin(STIFF_CELL_SHARE * depth, k * longest);
    if (any((k2 < 0) & (stiff >= LEAST_STIFF_E_FOLDS)) && !request->whole_solution) {
        const vr safe = vmin(stiff, STIFF_CELL_SHARE * k *
                                        to_turning_point(p, probe, k2, dispersion.epicyclic));
        step = pick((k2 < 0) & (safe >= LEAST_STIFF_E_FOLDS), safe / k, step);
    }

    /* Where kr falls, its extrapolation to zero gives the phase that is left in the wave zone. */
    const vr kr = k * (r - request->model->background.r_singular), kr_lost = p->kr - kr;
    const vr phase_ahead = pick((kr_lost > 0) & (p->phase > LEAST_WAVE_PHASE),
                                kr * k * (probe - p->probe) / kr_lost, splat(INFINITY));

    p->kr = kr;
    p->step = step;
    p->probe = probe;
    p->k2 = k2;
    p->epicyclic = dispersion.epicyclic;
    p->phase = pick(p->growing, pick(k2 > 0, p->phase + k * step, splat(0)), p->phase);
    const vr limit = pick(p->x < request->window, splat(request->window), p->most);
    p->x = pick(p->growing, vmin(p->x + step, limit), p->x);
    if (any((p->phase >= vmin(request->end_phase, phase_ahead)) | (p->x >= p->most)))
        end_paths(request, p, k, phase_ahead);
}

/* A panel is cut by this factor, up to so many times, until it spans no more than so many of the
 * background's scale lengths. Without that, rough tables do not converge. */
#define PANEL_CUT 0.75
#define MOST_PANEL_CUTS 20
#define PANEL_SCALE_LENGTHS 8

/* Shortens the ends' panels until they follow the background at both of their sides. */
static void fit_panels(const path_request *request, growing_paths *p) {
    const dw_model *model = request->model;
    const double r_singular = model->background.r_singular;
    const vr r = request->origin + p->sign * p->x;
    const vr at_end = dw_background_type_of(model)->steepness(model, r);
    for (int i = 0; i < MOST_PANEL_CUTS; i++) {
        const vr far_side = r_singular + (r - r_singular) * vexp(p->panel);
        const vr steepness = vmax(at_end, dw_background_type_of(model)->steepness(model, far_side));
        const mask too_long = vabs(p->panel) * steepness > PANEL_SCALE_LENGTHS;
        if (!any(too_long))
            return;
        p->panel = pick(too_long, PANEL_CUT * p->panel, p->panel);
    }
}

/* Appends the last edge to the paths in the lanes `which`. False without memory. */
static bool store_edge(const path_request *request, growing_paths *p, mask which, dw_side side) {
    for (int i = 0; i < request->count; i++) {
        dw_path *path = &request->work->path[i][side];
        if (!LANE(which, i))
            continue;
        if ((p->edges + 1) * sizeof(double) > path->list.size &&
            !dw_reserve(&path->list, p->edges + 64, sizeof(double)))
            return false;
        ((double *)path->list.data)[p->edges] = LANE(p->x, i);
        path->count = path->listed = p->edges + 1;
    }
    p->edges++;
    return true;
}

/* A cell is expected to be at most this much longer than the last. That saves 20%. */
#define EXPECTED_CELL_GROWTH 1.6

/* Adds a cell on each side that is still growing. The sides go through each step together, so that
 * the CPU can overlap their long chains of operations. False without memory. */
static bool grow(const path_request *request, growing_paths sides[DW_SIDES]) {
    const dw_side first = any(sides[DW_INNER].growing) ? DW_INNER : DW_OUTER;
    const dw_side last = any(sides[DW_OUTER].growing) ? DW_OUTER : DW_INNER;
    vr longest[DW_SIDES], probe[DW_SIDES], r[DW_SIDES];
    for (dw_side side = first; side <= last; side++) {
        const growing_paths *p = &sides[side];
        longest[side] = longest_cell(request, p);
        const vr expected =
            vmin(vmin(longest[side], EXPECTED_CELL_GROWTH * p->step), p->most - p->x);
        probe[side] = p->x + 0.5 * expected;
        r[side] = request->origin + p->sign * probe[side];
    }
    dw_gas gas[DW_SIDES];
    dw_gas_along(request->model, r + first, (int)(last - first + 1), gas + first);
    for (dw_side side = first; side <= last; side++) {
        growing_paths *p = &sides[side];
        const mask growing = p->growing;
        const vr doppler = dw_mode_doppler(&gas[side], request->m_over_scale, request->frequency);
        if (request->model->fluid.cools)
            gas[side].response.inverse_c2 =
                dw_cooled_inverse_c2(request->model, &gas[side], request->scale, doppler);
        add_cell(request, p, longest[side], probe[side],
                 dw_mode_dispersion(&gas[side], request->m_over_scale, doppler));
        if (p->edges >= MOST_CELLS || !store_edge(request, p, growing, side))
            return false;
    }
    return true;
}

FLATTENED bool lay_cells(const path_request *request) {
    request->work->activity = DW_IN_PATH;
    growing_paths sides[DW_SIDES] = {paths_at_foot(request, DW_INNER),
                                     paths_at_foot(request, DW_OUTER)};
    bool stored = store_edge(request, &sides[DW_INNER], sides[DW_INNER].growing, DW_INNER) &&
                  store_edge(request, &sides[DW_OUTER], sides[DW_OUTER].growing, DW_OUTER);

    while (stored && any(sides[DW_INNER].growing | sides[DW_OUTER].growing))
        stored = grow(request, sides);

    for (dw_side side = 0; side < DW_SIDES; side++) {
        fit_panels(request, &sides[side]);
        for (int i = 0; i < request->count; i++) {
            dw_path *path = &request->work->path[i][side];
            const bool radiative = path->end == DW_RADIATIVE_END;
            path->panel = radiative ? LANE(sides[side].panel, i) : path->panel;
            path->phase = LANE(sides[side].phase, i);
            path->wavenumber = LANE(sides[side].wavenumber, i);
            path->no_wave_zone = radiative && path->phase < LEAST_WAVE_PHASE;
        }
    }
    return stored;
}
