#include "solver/eccentric/boundary.h"

#include "solver/ode/open_end.h"
#include "solver/ode/phase.h"

/* These are part of the model. The radiative condition begins to count at DW_BLEND_START radians,
 * or at this phase for a usual outer end. It has its full weight at twice that. */
#define OUTER_BLEND_START 10.0

/* At an end that is not usual, the same for the least sonic_share. */
#define SONIC_START 0.25

/* The radians that a radiative end should have about it. */
#define END_ROOM 25.0

/* Its path may reach this multiple of the radians that the accuracy needs. */
#define WANTED_ROOM 3.5

/* An open end stands at least this many times a e inside corotation. It is part of the model. */
#define OPEN_END_EXCURSIONS 1.5

/* The grid gives a phase and the least sonic_share within this factor. Where that does not decide
 * the blend, they are found exactly, the second by so many bisections. Always doing so takes 17%
 * longer. */
#define GRID_MARGIN 1.6
#define BISECTIONS 12

/* ---- The WKB profile: a wave's wavenumber and phase at the grid's nodes, on one side ---- */

typedef struct {
    const dw_wave *wave;
    dw_side side;
    bool usual;          /* sigma at the edge has the sign that it has for a circular orbit */
    dw_wkb_point *point; /* outward from the path's origin, which is the first */
    int count;
    int apsis, edge;          /* the last points that are not past these */
    int last_coupled;         /* up to the apsis, the last point where the source drives waves */
    double second_corotation; /* the distance at which the profile meets one, or infinity */
} wkb_profile;

static double distance_of(const wkb_profile *wkb, int i) {
    return fabs(wkb->point[i].at.r - wkb->wave->mode.origin);
}

static double wanted_room(const dw_wave *wave) {
    return fmax(WANTED_ROOM * fmax(wave->mode.end_phase, wave->mode.source_radians), END_ROOM);
}

/* The origin's k^2 is only needed to find a turning point before the first node. */
static dw_local_wave wave_at_origin(const dw_wave *wave) {
    const dw_gas *gas = &wave->grid->node[wave->below].gas;
    if (wave->mode.arc_radius == 0)
        return dw_wave_at(wave, wave->mode.origin);
    const dw_dispersion at_rest = dw_mode_dispersion(gas, 1, 0);
    const double k2 = wave->scale * wave->scale * at_rest.sound - fabs(at_rest.epicyclic);
    return (dw_local_wave){wave->mode.origin, 0, k2, 0};
}

/* The trapezoid rule, over the part of the step in which the wave travels. */
static double phase_of_step(const dw_wkb_point *from, const dw_wkb_point *to) {
    const double before = from->at.k2, after = to->at.k2;
    const double share = before * after < 0 ? fmax(before, after) / fabs(after - before) : 1;
    return share * (from->k + to->k) / 2 * fabs(to->at.r - from->at.r);
}

static void note_coupling(wkb_profile *wkb, const dw_gas_grid_node *node) {
    const int i = wkb->count - 1;
    wkb->apsis = i;
    if (wkb->point[i].k * node->source_distance < wkb->wave->mode.source_radians)
        wkb->last_coupled = i;
}

/* A usual profile stops once it has the phase and the room that a radiative end can use. */
static wkb_profile profile_of(const dw_wave *wave, dw_side side, dw_wkb_point *points) {
    const dw_gas_grid *grid = wave->grid;
    const int step = (int)dw_sign(side), edge = wave->edge[side];
    wkb_profile wkb = {.wave = wave,
                       .side = side,
                       .usual = step * dw_wave_in(wave, &grid->node[edge].gas).doppler > 0,
                       .point = points,
                       .count = 1,
                       .second_corotation = INFINITY};
    points[0] = (dw_wkb_point){.at = wave_at_origin(wave)};
    points[0].k = sqrt(fmax(points[0].at.k2, 0));
    const int stop = !wkb.usual ? edge + step : side == DW_OUTER ? grid->count : -1;
    const double enough_phase = 2 * DW_BLEND_START * GRID_MARGIN, enough_room = wanted_room(wave);
    double zone = 0; /* the phase since the last turning point */

    for (int i = wave->below + (side == DW_OUTER); i != stop; i += step) {
        const dw_gas_grid_node *node = &grid->node[i];
        dw_wkb_point *here = &points[wkb.count++], *before = here - 1;
        here->at = dw_wave_in(wave, &node->gas);
        here->k = here->at.k2 > 0 ? sqrt(here->at.k2) : 0;
        const double phase = phase_of_step(before, here);
        const bool past_apsis = step * (i - grid->apsis[side]) > 0;
        zone = here->k > 0 ? zone + phase : 0;
        here->phase = past_apsis ? before->phase + phase : 0;
        here->room = here->k * node->end_room[side] < zone ? here->k * node->end_room[side] : zone;
        if (!past_apsis)
            note_coupling(&wkb, node);
        if (step * (i - edge) <= 0)
            wkb.edge = wkb.count - 1;
        if (before->at.doppler * here->at.doppler < 0 && before > points)
            wkb.second_corotation = fmin(wkb.second_corotation, distance_of(&wkb, wkb.count - 2));
        if (wkb.usual && here->phase > enough_phase && here->room > enough_room)
            break;
    }
    return wkb;
}

static double wavenumber2_at(double r, void *wave) {
    return dw_wave_at(wave, r).k2;
}

/* The phase from the apsis to the edge, to the accuracy of dw_phase_rule. */
static double phase_past_apsis(const wkb_profile *wkb) {
    const dw_pattern *pattern = wkb->wave->grid->pattern;
    const dw_wkb_point *point = wkb->point;
    dw_wave wave = *wkb->wave;
    double phase = 0, start = point[wkb->apsis].at.r;
    for (int i = wkb->apsis + 1; i <= wkb->edge; i++) {
        if ((point[i].k > 0) == (point[i - 1].k > 0))
            continue;
        const double turning =
            dw_root(pattern->rules, wavenumber2_at, &wave, point[i - 1].at.r, point[i].at.r);
        if (point[i - 1].k > 0)
            phase += dw_phase_between(pattern, wavenumber2_at, &wave, start, turning);
        start = turning;
    }
    const dw_wkb_point *last = &point[wkb->edge];
    return phase +
           (last->k > 0 ? dw_phase_between(pattern, wavenumber2_at, &wave, start, last->at.r) : 0);
}

static double sonic_share(dw_local_wave at) {
    return at.k2 / (at.sound2 + 1e-300);
}

/* The least sonic_share from the apsis to the edge. If its exact value may matter, the radii
 * between the nodes are searched too. */
static double least_sonic(const wkb_profile *wkb) {
    const dw_wkb_point *first = &wkb->point[wkb->apsis], *last = &wkb->point[wkb->edge],
                       *best = first;
    for (const dw_wkb_point *point = first; point <= last; point++)
        best = sonic_share(point->at) < sonic_share(best->at) ? point : best;
    double least = sonic_share(best->at);
    if (!(least > SONIC_START && least < 2 * SONIC_START * GRID_MARGIN))
        return least;

    double ends[2] = {(best > first ? best - 1 : best)->at.r,
                      (best < last ? best + 1 : best)->at.r};
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (ends[0] + ends[1]) / 2, nudge = (ends[1] - ends[0]) / 100;
        const double before = sonic_share(dw_wave_at(wkb->wave, middle - nudge)),
                     after = sonic_share(dw_wave_at(wkb->wave, middle + nudge));
        ends[before < after] = middle;
        least = fmin(least, fmin(before, after));
    }
    return least;
}

/* ---- The conditions ---- */

static double radiative_weight(const wkb_profile *wkb) {
    const double start = wkb->usual && wkb->side == DW_OUTER ? OUTER_BLEND_START : DW_BLEND_START;
    const double phase = wkb->point[wkb->edge].phase;
    const double of_sonic = wkb->usual ? 1 : dw_smooth_step(least_sonic(wkb) / SONIC_START - 1);
    if (of_sonic == 0 || phase * GRID_MARGIN < start)
        return 0;
    if (phase > 2 * start * GRID_MARGIN)
        return of_sonic;
    return of_sonic * dw_smooth_step(phase_past_apsis(wkb) / start - 1);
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

/* Beyond the edge, an unusual wave may meet a turning point, so its room ends there. */
static double room_at(const wkb_profile *wkb, int i) {
    const double total = wkb->usual ? INFINITY : wkb->point[wkb->edge].phase;
    const double left = total - wkb->point[i].phase;
    return wkb->point[i].room < left ? wkb->point[i].room : left;
}

/* The model's end stands at the first point past the apsis that has END_ROOM, or else at the one
 * with the most. Any other place gives the same result if the room does not dip in between. So the
 * end may stand further out, or further in: even where the secondary passes, if the wave is too
 * short there to be driven. */
static dw_condition radiative(const wkb_profile *wkb, double share) {
    int least = wkb->last_coupled, dip = least, best = wkb->edge;
    const double wanted = wanted_room(wkb->wave);
    double most = 0;
    for (int i = wkb->apsis + 1; i < wkb->count && most < wanted; i++) {
        const double room = room_at(wkb, i);
        if (room < most && most >= END_ROOM)
            break;
        dip = room < most ? i : dip;
        least = room > most ? dip : least;
        best = room > most ? i : best;
        most = room > most ? room : most;
    }
    return (dw_condition){share, DW_RADIATIVE_END, distance_of(wkb, least), distance_of(wkb, best),
                          0};
}

static dw_condition at_edge(const wkb_profile *wkb, dw_end end, double share) {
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
    const double past_orbit = motion->model->orbit.a * OPEN_END_EXCURSIONS * motion->geodesic.e;
    dw_path path = {.least = fmin(past_orbit, dw_edge_distance(pattern, DW_INNER)), .most = reach};
    dw_place_open_end(pattern, wave->m, 0, &path);
    return (dw_condition){1, DW_OPEN_END, 0, path.most, path.panel};
}

static void add(dw_boundary *boundary, dw_condition condition) {
    if (condition.share > 0)
        boundary->condition[boundary->count++] = condition;
}

static void add_blend(dw_boundary *boundary, const wkb_profile *wkb, bool open) {
    const double weight = radiative_weight(wkb);
    const double circular = open ? 0 : (1 - weight) * circular_share(wkb->wave, wkb->side);
    const bool outer = wkb->side == DW_OUTER;
    add(boundary, radiative(wkb, outer ? weight + circular : weight));
    add(boundary, at_edge(wkb, DW_EIGENVECTOR_END, outer ? 0 : circular));
    add(boundary, at_edge(wkb, DW_SONIC_END, (1 - weight) - circular));
}

dw_boundary dw_boundary_of(const dw_wave *wave, dw_side side, dw_wkb_point *points) {
    const dw_pattern *pattern = wave->grid->pattern;
    const wkb_profile wkb = profile_of(wave, side, points);
    /* Only the disk's own edge may reflect, and not one that stands further out. */
    const bool open = side == DW_INNER && (pattern->boundary == DW_OPEN || wave->edge[side] > 0);
    dw_boundary boundary = {.second_corotation = wkb.second_corotation};
    if (open && wave->n == 0)
        add(&boundary, has_room(pattern, wave->m) ? radiative(&wkb, 1) : open_end(wave));
    else
        add_blend(&boundary, &wkb, open);
    return boundary;
}
