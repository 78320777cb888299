#include "solver/eccentric/wkb_profile.h"

#include "solver/ode/phase.h"
#include "solver/tuning.h"

/* The origin's k^2 is only needed to find a turning point before the first node. */
static dw_local_wave place_at_origin(const dw_wave *wave) {
    const dw_gas *gas = &wave->grid->node[wave->below].gas;
    if (wave->mode.arc_radius == 0)
        return dw_wave_at(wave, wave->mode.origin);
    const dw_dispersion at_rest = dw_mode_dispersion(gas, 1, 0);
    const double k2 = wave->scale * wave->scale * at_rest.sound - fabs(at_rest.epicyclic);
    return (dw_local_wave){wave->mode.origin, 0, k2, -INFINITY};
}

/* The trapezoid rule, over the part of the step in which the wave travels. */
static double phase_of_step(const dw_wkb_point *from, const dw_wkb_point *to) {
    const double before = from->at.k2, after = to->at.k2;
    const double share = before * after < 0 ? fmax(before, after) / fabs(after - before) : 1;
    return share * (from->k + to->k) / 2 * fabs(to->at.r - from->at.r);
}

static void note_coupling(dw_wkb_profile *wkb, const dw_gas_grid_node *node) {
    const int i = wkb->count - 1;
    wkb->span_start = i;
    if (wkb->point[i].k * node->source_distance < wkb->wave->mode.source_radians)
        wkb->last_coupled = i;
}

dw_wkb_profile dw_wkb_profile_of(const dw_wave *wave, dw_side side, double enough_phase,
                                 double enough_room, dw_wkb_point *points) {
    const dw_gas_grid *grid = wave->grid;
    const double r_singular = grid->motion->model->background.r_singular;
    const int step = (int)dw_sign(side), edge = wave->edge[side];
    dw_wkb_profile wkb = {.wave = wave,
                          .side = side,
                          .usual = step * dw_wave_in(wave, &grid->node[edge].gas).doppler > 0,
                          .point = points,
                          .count = 1,
                          .second_corotation = INFINITY};
    points[0] = (dw_wkb_point){.at = place_at_origin(wave)};
    points[0].k = sqrt(fmax(points[0].at.k2, 0));
    const int stop = !wkb.usual ? edge + step : side == DW_OUTER ? grid->count : -1;
    double zone = 0; /* the phase since the last turning point */

    for (int i = wave->below + (side == DW_OUTER); i != stop; i += step) {
        const dw_gas_grid_node *node = &grid->node[i];
        dw_wkb_point *here = &points[wkb.count++], *before = here - 1;
        here->at = dw_wave_in(wave, &node->gas);
        here->k = here->at.k2 > 0 ? sqrt(here->at.k2) : 0;
        const double phase = phase_of_step(before, here), r = here->at.r;
        const bool past_apsis = step * (i - grid->apsis[side]) > 0;
        zone = here->k > 0 ? zone + phase : 0;
        here->run = past_apsis ? before->run + phase : 0;
        here->room = fmin(zone, here->k * fmin(fmin(2 * (r - r_singular), node->source_distance),
                                               DW_LIMIT_ROOM * fabs(grid->limit[side] - r)));
        if (!past_apsis)
            note_coupling(&wkb, node);
        if (step * (i - edge) <= 0)
            wkb.span_end = wkb.count - 1;
        if (before->at.doppler * here->at.doppler < 0 && before > points)
            wkb.second_corotation =
                fmin(wkb.second_corotation, dw_trace_distance(&wkb, wkb.count - 2));
        if (wkb.usual && here->run > enough_phase && here->room > enough_room)
            break;
    }
    return wkb;
}

static double wavenumber2_at(double r, void *wave) {
    return dw_wave_at(wave, r).k2;
}

double dw_span_phase(const dw_wkb_profile *wkb) {
    const dw_pattern *pattern = wkb->wave->grid->pattern;
    const dw_wkb_point *point = wkb->point;
    dw_wave wave = *wkb->wave;
    double phase = 0, start = point[wkb->span_start].at.r;
    for (int i = wkb->span_start + 1; i <= wkb->span_end; i++) {
        if ((point[i].k > 0) == (point[i - 1].k > 0))
            continue;
        const double turning =
            dw_root(pattern->roots, wavenumber2_at, &wave, point[i - 1].at.r, point[i].at.r);
        if (point[i - 1].k > 0)
            phase += dw_phase_between(pattern, wavenumber2_at, &wave, start, turning);
        start = turning;
    }
    const dw_wkb_point *last = &point[wkb->span_end];
    return phase +
           (last->k > 0 ? dw_phase_between(pattern, wavenumber2_at, &wave, start, last->at.r) : 0);
}

double dw_least_clear(const dw_wkb_profile *wkb, double low, double high) {
    const dw_wkb_point *first = &wkb->point[wkb->span_start], *last = &wkb->point[wkb->span_end],
                       *best = first;
    for (const dw_wkb_point *point = first; point <= last; point++)
        best = point->at.clear < best->at.clear ? point : best;
    double least = best->at.clear;
    if (!(least > low && least < high))
        return least;

    double ends[2] = {(best > first ? best - 1 : best)->at.r,
                      (best < last ? best + 1 : best)->at.r};
    for (int i = 0; i < DW_CLEAR_BISECTIONS; i++) {
        const double middle = (ends[0] + ends[1]) / 2, nudge = (ends[1] - ends[0]) / 100;
        const double before = dw_wave_at(wkb->wave, middle - nudge).clear,
                     after = dw_wave_at(wkb->wave, middle + nudge).clear;
        ends[before < after] = middle;
        least = fmin(least, fmin(before, after));
    }
    return least;
}
