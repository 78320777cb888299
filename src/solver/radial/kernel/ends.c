#include "solver/radial/kernel/ends.h"

#include "solver/radial/kernel/wave_zone.h"

enum { ROOM = (PANEL + DW_BATCH - 1) / DW_BATCH * DW_BATCH };

/* The nodes of an end's panel, of which the first is the end itself. */
typedef struct {
    vr e_folds; /* the change in log(r - r_singular) across it */
    vr r[ROOM];
    batch first; /* the batch that begins at the end */
    node nodes[ROOM];
    vr flux_weight[ROOM]; /* only where the adjoint needs it */
} panel;

/* DW_FLUX times the action factor. */
static vr flux_weight(const context *c, const dw_gas *gas) {
    return action_factor(c, gas) * dw_flux_term(gas, 1 / dw_doppler(gas, c->pattern->speed));
}

static void evaluate_panel(const context *c, vr radius, int count, panel *p) {
    vr x[ROOM], one[DW_BATCH];
    c->work->activity = DW_IN_ENDS;
    for (int j = 0; j < ROOM; j++) {
        const double t = j < count ? c->rules->panel.node[j] : 0;
        p->r[j] = radius + (radius - c->model->background.r_singular) * (vexp(t * p->e_folds) - 1);
        x[j] = p->r[j] - c->pattern->r_corotation;
        one[j % DW_BATCH] = splat(1);
    }
    /* Backwards, so that the batch of the end itself is the one that is kept. */
    for (int j = (count - 1) / DW_BATCH * DW_BATCH; j >= 0; j -= DW_BATCH) {
        const int left = count - j < DW_BATCH ? count - j : DW_BATCH;
        evaluate_batch(c, p->r + j, left, &p->first);
        axis_nodes(c, &p->first, left, x + j, one, p->nodes + j);
        for (int i = 0; carries(c, EXCHANGE) && i < left; i++)
            p->flux_weight[j + i] = flux_weight(c, &p->first.gas[i]);
    }
    c->work->activity = DW_IN_ENDS;
}

static void set_radiative(const context *c, const panel *p, end *e) {
    vr dt_dr[PANEL], source[2][PANEL];
    for (int j = 0; j < PANEL; j++) {
        dt_dr[j] = 1 / (p->e_folds * (p->r[j] - c->model->background.r_singular));
        source[0][j] = p->nodes[j].slope[0][2];
        source[1][j] = p->nodes[j].slope[1][2];
    }
    const estimate wave = outgoing_wave(c, p->nodes, dt_dr);
    e->wave[1] = (vc){wave.value[0], wave.value[1]};
    e->wave_error = wave.error;
    const estimate slow = slow_solution(c, p->nodes, dt_dr, source, SIZE(e->wave[1]));
    memcpy(e->slow, slow.value, sizeof e->slow);

    /* Eq. (18). Where waves keep their flux, the adjoint is the slow solution itself. */
    estimate adjoint = slow;
    if (carries(c, EXCHANGE)) {
        for (int j = 0; j < PANEL; j++) {
            source[0][j] = -p->nodes[j].integrand[TORQUE][1] / p->flux_weight[j];
            source[1][j] = p->nodes[j].integrand[TORQUE][0] / p->flux_weight[j];
        }
        adjoint = slow_solution(c, p->nodes, dt_dr, source, SIZE(e->wave[1]));
    }
    memcpy(e->adjoint, adjoint.value, sizeof e->adjoint);
    e->slow_error = vmax(slow.error, adjoint.error);
}

/* In the lanes `which`. The condition holds for (eta - Phi, U), and no gas lies beyond it. */
static void set_eigenvector(const context *c, const panel *p, dw_side side, mask which, end *e) {
    const vr zero = splat(0), potential = -minus_potential(c, &p->first, 0, zero);
    e->wave[1] = pick_complex(which, eigenvector_ratio(&p->nodes[0], dw_sign(side)), e->wave[1]);
    e->wave_error = pick(which, zero, e->wave_error);
    e->slow_error = pick(which, zero, e->slow_error);
    for (int i = 0; i < 2; i++) {
        e->slow[i] = pick(which, i ? zero : potential, e->slow[i]);
        e->adjoint[i] = pick(which, zero, e->adjoint[i]);
    }
}

end end_at(const context *c, dw_side side, vr radius) {
    const mask no_wave_zone = OF_JOBS(c, path[side].no_wave_zone) > 0;
    const mask radiative = (OF_JOBS(c, path[side].radiative) > 0) & (no_wave_zone == 0);
    const bool any_radiative = any(radiative);
    panel p;
    p.e_folds = pick(radiative, OF_JOBS(c, path[side].panel), splat(0));
    evaluate_panel(c, radius, any_radiative ? PANEL : 1, &p);

    end e = {.wave = {complex_splat(1)},
             .flux_weight = flux_weight(c, p.first.gas),
             .no_wave_zone = no_wave_zone};
    if (any_radiative)
        set_radiative(c, &p, &e);
    if (any(radiative == 0))
        set_eigenvector(c, &p, side, radiative == 0, &e);
    return e;
}
