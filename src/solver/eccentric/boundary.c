#include "solver/eccentric/boundary.h"

#include "solver/ode/open_end.h"
#include "solver/ode/phase.h"
#include "solver/tuning.h"

/* These are part of the model. The radiative condition begins to count at DW_BLEND_START radians,
 * or at this phase for a usual outer end. It has its full weight at twice that. */
#define OUTER_BLEND_START 10.0

/* At an end that is not usual, the same for the least `clear`. */
#define CLEAR_START 0.25

/* The radians that a radiative end should have about it. */
#define END_ROOM 25.0

static double blend_start(const dw_wkb_profile *wkb) {
    return wkb->usual && wkb->side == DW_OUTER ? OUTER_BLEND_START : DW_BLEND_START;
}

static double radiative_weight(const dw_wkb_profile *wkb) {
    const double start = blend_start(wkb), run = wkb->point[wkb->span_end].run;
    const double clear =
        wkb->usual ? 1
                   : dw_least_clear(wkb, CLEAR_START, 2 * CLEAR_START * DW_PHASE_ESTIMATE_MARGIN);
    const double of_clear = dw_smooth_step(clear / CLEAR_START - 1);
    if (of_clear == 0 || run * DW_PHASE_ESTIMATE_MARGIN < start)
        return 0;
    if (run > 2 * start * DW_PHASE_ESTIMATE_MARGIN)
        return of_clear;
    return of_clear * dw_smooth_step(dw_span_phase(wkb) / start - 1);
}

/* How much the mode is like one of a circular orbit, as the gas at the edge sees it. */
static double circular_share(const dw_wave *wave, dw_side side) {
    const dw_gas_grid *grid = wave->grid;
    const double slip = grid->motion->azimuthal_frequency - dw_edge_gas(wave, side)->omega;
    if (wave->n == 0 || wave->m == 0)
        return wave->n == 0;
    return dw_smooth_step(2 -
                          4 * fabs(wave->n * grid->motion->radial_frequency / (wave->m * slip)));
}

static double wanted_room(const dw_wave *wave) {
    return fmax(DW_WANTED_ROOM * fmax(wave->mode.end_phase, wave->mode.source_radians), END_ROOM);
}

/* Beyond the edge, an unusual wave may meet a turning point, so its room ends there. */
static double room_at(const dw_wkb_profile *wkb, int i) {
    const double total = wkb->usual ? INFINITY : wkb->point[wkb->span_end].run;
    return fmin(wkb->point[i].room, total - wkb->point[i].run);
}

/* The model's end stands at the first point of the span that has END_ROOM, or else at the one with
 * the most. Any other place gives the same result if the room does not dip in between. So the end
 * may stand further out, or further in: even where the secondary passes, if the wave is too short
 * there to be driven. */
static dw_condition radiative(const dw_wkb_profile *wkb, double share) {
    int least = wkb->last_coupled, dip = least, best = wkb->span_end;
    double most = 0;
    for (int i = wkb->span_start + 1; i < wkb->count && most < wanted_room(wkb->wave); i++) {
        const double room = room_at(wkb, i);
        if (room < most && most >= END_ROOM)
            break;
        dip = room < most ? i : dip;
        least = room > most ? dip : least;
        best = room > most ? i : best;
        most = fmax(room, most);
    }
    return (dw_condition){share, DW_RADIATIVE_END, dw_trace_distance(wkb, least),
                          dw_trace_distance(wkb, best), 0};
}

static dw_condition at_edge(const dw_wkb_profile *wkb, dw_end end, double share) {
    const double edge = dw_edge_gas(wkb->wave, wkb->side)->r;
    return (dw_condition){share, end, 0, fabs(edge - wkb->wave->mode.origin), 0};
}

static bool has_room(const dw_pattern *pattern, int m) {
    return dw_radiative_weight(pattern, m) == 1 && dw_keeps_wave_zone(pattern, m);
}

/* The open end of a circular orbit, moved inward if the secondary comes near it. */
static dw_condition open_end(const dw_wave *wave) {
    const dw_pattern *pattern = wave->grid->pattern;
    const dw_motion *motion = wave->grid->motion;
    const double reach = dw_last_distance(pattern, DW_INNER);
    const double past_orbit = motion->model->orbit.a * DW_OPEN_END_EXCURSIONS * motion->geodesic.e;
    dw_path path = {.least = fmin(past_orbit, dw_edge_distance(pattern, DW_INNER)), .most = reach};
    dw_place_open_end(pattern, wave->m, 0, &path);
    return (dw_condition){1, DW_OPEN_END, 0, path.most, path.panel};
}

static void add(dw_boundary *boundary, dw_condition condition) {
    if (condition.share > 0)
        boundary->condition[boundary->count++] = condition;
}

static void add_blend(dw_boundary *boundary, const dw_wkb_profile *wkb, bool open) {
    const double weight = radiative_weight(wkb);
    const double circular = open ? 0 : (1 - weight) * circular_share(wkb->wave, wkb->side);
    const bool outer = wkb->side == DW_OUTER;
    add(boundary, radiative(wkb, outer ? weight + circular : weight));
    add(boundary, at_edge(wkb, DW_EIGENVECTOR_END, outer ? 0 : circular));
    add(boundary, at_edge(wkb, DW_SONIC_END, (1 - weight) - circular));
}

dw_boundary dw_boundary_of(const dw_wave *wave, dw_side side, dw_wkb_point *points) {
    const dw_pattern *pattern = wave->grid->pattern;
    const dw_wkb_profile wkb = dw_wkb_profile_of(
        wave, side, 2 * DW_BLEND_START * DW_PHASE_ESTIMATE_MARGIN, wanted_room(wave), points);
    /* Only the disk's own edge may reflect, and not one that stands further out. */
    const bool open = side == DW_INNER && (pattern->boundary == DW_OPEN || wave->edge[side] > 0);
    dw_boundary boundary = {.second_corotation = wkb.second_corotation};
    if (open && wave->n == 0)
        add(&boundary, has_room(pattern, wave->m) ? radiative(&wkb, 1) : open_end(wave));
    else
        add_blend(&boundary, &wkb, open);
    return boundary;
}
