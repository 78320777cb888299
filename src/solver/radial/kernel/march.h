/* Lays the cells of the spectral method, from the foot of the arc outward on both sides. */
#ifndef DW_KERNEL_MARCH_H
#define DW_KERNEL_MARCH_H

#include "solver/radial/kernel/context.h"

/* Deep in an evanescent zone only the slow, forced solution is left, and a cell may span this many
 * e-folds. Past 7, elimination without pivoting could meet a zero. */
#define STIFFEST 6.0

/* A panel spans at most this many radians, and this many e-folds of radius. */
#define LONGEST_PANEL 40.0
#define WIDEST_PANEL 1.0

/* With fewer radians than this, a mode has no wave zone. */
#define LEAST_PHASE 3.0

/* How finely a path is cut into cells, and where its radiative end stands. */
typedef struct {
    vr turn;   /* radians of wave per cell */
    vr pole;   /* a cell's length over its distance from corotation */
    vr growth; /* the same for any other singularity */
    vr phase;
    vr panel; /* the most e-folds of radius that the end's panel spans */
} resolution;

/* A cell's error goes nearly as its length to the power 2 DW_STAGES. The constants are fitted to
 * make the work least, second tries included; the error is judged afterwards. */
static resolution resolution_of(const context *c, dw_side side) {
    vr accuracy = {0}, phase = {0};
    for (int i = 0; i < DW_LANES; i++) {
        LANE(accuracy, i) = c->job[i]->accuracy;
        LANE(phase, i) = dw_end_phase(c->band->settings, c->job[i]->accuracy);
    }
    accuracy *= pick(phase_matters(c, side), splat(0.1), splat(1));
    const vr scale = vexp(0.086 * vlog(1e7 * vmin(accuracy, splat(1e-4))));
    return (resolution){.turn = 2.45 * scale,
                        .pole = vexp(log1p(6) * scale) - 1,
                        .growth = vexp(log1p(0.65) * scale) - 1,
                        .phase = phase,
                        .panel = vmin(2 * scale, splat(WIDEST_PANEL))};
}

typedef struct {
    resolution fine;
    double sign;
    vr least, most;
    mask radiative, active;
    vr x, step;   /* the last edge, and the cell that led to it */
    vr probe, k2; /* where the squared wavenumber was last seen */
    vr quality;   /* k r there */
    vr phase;     /* run so far in this wave zone */
    vr panel;
    size_t count; /* edges laid in the lanes that are still active */
} walker;

static walker walker_at_arc(const context *c, dw_side side) {
    const vr foot = splat(c->band->arc_radius);
    return (walker){.fine = resolution_of(c, side),
                    .sign = dw_sign(side),
                    .least = OF_PATHS(c, side, least),
                    .most = OF_PATHS(c, side, most),
                    .radiative = OF_PATHS(c, side, radiative) > 0,
                    .active = foot > 0,
                    .x = foot,
                    .step = 1e3 * foot};
}

/* The longest cell that keeps its distance from corotation, the potential's branch points and the
 * photon orbit, and follows the power laws of the disk. */
INLINE vr geometric_step(const context *c, const walker *w) {
    const dw_model *model = c->model;
    const vr away = w->fine.growth, towards = away / (1 + away);
    const double power = fabs(model->disk.p) + fabs(model->disk.q);
    const double steepness = fmax(1 + power / 11, power / 3);
    const vr r = c->frame->r_corotation + w->sign * w->x, past = w->sign * (r - model->disk.a);
    const vr branch = branch_distance(c, r);
    const vr centre = (r - model->r_light) * ((w->sign > 0 ? away : towards) / steepness);
    return vmin(vmin(w->fine.pole * w->x, centre),
                pick(past > -w->x, away * branch, towards * branch));
}

/* Ends the lanes that may end at their last edge, where the wavenumber is k. The error of a
 * radiative end falls with the phase behind it, and with the phase ahead if the wave zone fades. */
INLINE void settle(const context *c, walker *w, vr k, vr ahead) {
    const double room = c->frame->r_corotation - c->model->r_light;
    const vr r = room + w->sign * w->x;
    const vr wanted = vmin(vmin(2.5 * w->phase, splat(LONGEST_PANEL)) / (k * r), w->fine.panel);
    const vr free = w->sign * vlog((room + w->sign * w->most) / r);
    const mask ready = w->active & w->radiative & (w->phase >= vmin(w->fine.phase, ahead)) &
                       (w->x >= w->least) & (free >= 0.6 * wanted);
    const mask cornered = w->active & (w->x >= w->most);

    /* The panel lies beyond the end if there is room, and otherwise behind it. */
    w->panel = pick(ready, w->sign * vmin(wanted, free),
                    pick(cornered, -0.6 * w->sign * wanted, w->panel));
    w->active &= (ready | cornered) == 0;
}

INLINE void stride(const context *c, walker *w, vr longest, vr probe, lane_dispersion dispersion) {
    const dw_model *model = c->model;
    const vr k2 = c->m * c->m * dispersion.wave - dispersion.epicycle, k = vsqrt(vabs(k2));
    const vr slope = w->count > 1 ? vabs((k2 - w->k2) / (probe - w->probe)) : splat(0);
    const vr r = c->frame->r_corotation + w->sign * probe;

    /* E-folds to the nearest place where a free solution can arise. */
    const vr depth = k * vmin(vmin(w->x, w->most - probe), 0.5 * vabs(k2) / (slope + 1e-300));
    const vr turn =
        pick(k2 < 0, vmin(w->fine.turn * (1 + depth / 8), splat(STIFFEST)), w->fine.turn);
    /* The wave, its change across a turning point, or the fall of the potential. */
    const vr source = c->m / r;
    const vr rate2 = vmax(vabs(k2) + slope * (probe - w->x),
                          0.6 * model->radial / model->azimuthal * source * source);
    const vr step = 1 / vsqrt(1 / (longest * longest) + rate2 / (turn * turn));

    /* k r, the phase per e-fold of radius, shows how soon the wave zone fades. */
    const vr quality = k * (r - model->r_light), fading = w->quality - quality;
    const vr ahead = pick((fading > 0) & (w->phase > LEAST_PHASE),
                          quality * k * (probe - w->probe) / fading, splat(INFINITY));

    w->quality = quality;
    w->step = step;
    w->probe = probe;
    w->k2 = k2;
    w->phase = pick(w->active, pick(k2 > 0, w->phase + k * step, splat(0)), w->phase);
    w->x = pick(w->active, pick(w->x + 1.02 * step < w->most, w->x + step, w->most), w->x);
    if (any((w->phase >= vmin(w->fine.phase, ahead)) | (w->x >= w->most)))
        settle(c, w, k, ahead);
}

static bool note_edge(walker *w, mask which, dw_side side, dw_job *jobs, int count) {
    for (int i = 0; i < count; i++) {
        dw_path *path = &jobs[i].path[side];
        if (!LANE(which, i))
            continue;
        if ((w->count + 1) * sizeof(double) > path->list.size &&
            !dw_reserve(&path->list, w->count + 64, sizeof(double)))
            return false;
        ((double *)path->list.data)[w->count] = LANE(w->x, i);
        path->count = path->listed = w->count + 1;
    }
    w->count++;
    return true;
}

/* Only the profile of a very high mode across a very thin disk could need more. */
enum { MOST_CELLS = 1 << 24 };

STAGE bool march(const dw_band *band, dw_job *jobs, int count, dw_work *work) {
    context c;
    context_init(&c, band, jobs, count, work);
    work->stage = DW_STAGE_PATH;
    walker walkers[DW_SIDES] = {walker_at_arc(&c, DW_INNER), walker_at_arc(&c, DW_OUTER)};
    bool room = note_edge(&walkers[DW_INNER], walkers[DW_INNER].active, DW_INNER, jobs, count) &&
                note_edge(&walkers[DW_OUTER], walkers[DW_OUTER].active, DW_OUTER, jobs, count);

    while (room && any(walkers[DW_INNER].active | walkers[DW_OUTER].active))
        for (dw_side side = 0; room && side < DW_SIDES; side++) {
            walker *w = &walkers[side];
            const mask active = w->active;
            if (!any(active))
                continue;
            const vr longest = geometric_step(&c, w);
            const vr probe = w->x + 0.5 * vmin(vmin(longest, 1.6 * w->step), w->most - w->x);
            const lane_gas gas = lane_gas_at(c.model, c.frame->r_corotation + w->sign * probe);
            stride(&c, w, longest, probe, lane_dispersion_of(c.model, &gas));
            room = w->count < MOST_CELLS && note_edge(w, active, side, jobs, count);
        }

    for (dw_side side = 0; side < DW_SIDES; side++)
        for (int i = 0; i < count; i++) {
            dw_path *path = &jobs[i].path[side];
            path->panel = LANE(walkers[side].panel, i);
            path->stranded = path->radiative && LANE(walkers[side].phase, i) < LEAST_PHASE;
        }
    work->stage = DW_STAGE_OTHER;
    return room;
}

#endif
