/* The two boundary conditions, and the torque on the gas beyond them. */
#ifndef DW_KERNEL_ENDS_H
#define DW_KERNEL_ENDS_H

#include "solver/radial/kernel/cells.h"

enum { PANEL = DW_PANEL_NODES, PANEL_ROOM = (PANEL + BATCH - 1) / BATCH * BATCH };

/* At the end of a path, y = slow + alpha wave. */
typedef struct {
    vr slow[2];
    vc wave[2];
    vr adjoint[2]; /* the slow solution whose cross flux with a wave is its torque from here on */
    vr flux;       /* mu DW_FLUX */
    vr slow_doubt, wave_doubt; /* how far the U of slow and of wave may be off */
    mask stranded;
} end;

/* U / eta of the outgoing eigenvector; without waves, of the one that dies away outward. */
INLINE vc eigenvector_ratio(const real_node *node, double sign) {
    const vr half = 0.5 * (node->slope[1][1] - node->slope[0][0]);
    const vr discriminant = half * half + node->slope[0][1] * node->slope[1][0];
    const vr root = vsqrt(vabs(discriminant)), scale = 1 / node->slope[0][1];
    return pick_complex(discriminant < 0, (vc){half * scale, root * scale},
                        complex_of((half - sign * root) * scale));
}

/* Two derivatives on the panel, by its own variable. */
INLINE void differentiate(const dw_panel *panel, vr value[2][PANEL], vr slope[2][PANEL]) {
    /* Reflection turns the matrix's sign, so even and odd parts need half of it each. */
    enum { HALF = PANEL / 2, LAST = PANEL - 1 };
    for (int part = 0; part < 2; part++) {
        vr even[HALF + 1], odd[HALF];
        UNROLLED for (int j = 0; j < HALF; j++) {
            even[j] = value[part][j] + value[part][LAST - j];
            odd[j] = value[part][j] - value[part][LAST - j];
        }
        even[HALF] = value[part][HALF];
        UNROLLED for (int i = 0; i <= HALF; i++) {
            vr of_even = panel->of_even[i][HALF] * even[HALF], of_odd = splat(0);
            UNROLLED for (int j = 0; j < HALF; j++) {
                of_even += panel->of_even[i][j] * even[j];
                of_odd += panel->of_odd[i][j] * odd[j];
            }
            slope[part][LAST - i] = of_odd - of_even;
            slope[part][i] = of_odd + of_even;
        }
    }
}

/* What the panel fails to resolve, as four times its highest Chebyshev coefficient. Defect
 * correction converges to the panel's own solution, so its changes do not show this. */
INLINE vr unresolved(const vr value[PANEL]) {
    vr sum = 0.5 * (value[0] + value[PANEL - 1]);
    UNROLLED for (int j = 1; j < PANEL - 1; j++) sum += j % 2 ? -value[j] : value[j];
    return vabs(sum) * (4. / (PANEL - 1));
}

/* Defect correction gives an asymptotic series, which is best cut at its smallest term. */
typedef struct {
    vr value[2];
    vr doubt, last_change;
} estimate;

INLINE void consider(estimate *best, vr first, vr second, vr change) {
    /* One term may be small by chance. */
    const vr doubt = change + 0.1 * best->last_change;
    const mask better = (doubt > best->doubt) == 0;
    *best = (estimate){{pick(better, first, best->value[0]), pick(better, second, best->value[1])},
                       pick(better, doubt, best->doubt),
                       change};
}

static const double no_estimate = 1e300;

/* The non-oscillating solution of the Riccati equation (17) at node 0, from the local eigenvector
 * on. inverse_stretch is the panel's variable differentiated by r. */
STAGE estimate outgoing_wave(const context *c, const real_node *node, const vr *inverse_stretch) {
    vr ratio[2][PANEL], slope[2][PANEL];
    vc response[PANEL], change = {0};
    estimate best = {.doubt = splat(no_estimate), .last_change = splat(no_estimate)};
    for (int j = 0; j < PANEL; j++) {
        const vc start = eigenvector_ratio(&node[j], 1);
        ratio[0][j] = start.re;
        ratio[1][j] = start.im;
        response[j] = INVERSE(PLUS(TIMES(-2 * node[j].slope[0][1], start),
                                   node[j].slope[1][1] - node[j].slope[0][0]));
    }
    /* This series gains twice the phase of the slow one. */
    for (int sweep = 0; sweep < (2 * c->band->sweeps + 2) / 3; sweep++) {
        differentiate(&c->band->rules->panel, ratio, slope);
        for (int j = PANEL - 1; j >= 0; j--) {
            const vr(*C)[3] = node[j].slope;
            const vc rho = {ratio[0][j], ratio[1][j]};
            const vc riccati =
                PLUS(TIMES(PLUS(TIMES(-C[0][1], rho), C[1][1] - C[0][0]), rho), C[1][0]);
            change = TIMES(response[j], ADD_TIMES(NEGATIVE(riccati), inverse_stretch[j],
                                                  ((vc){slope[0][j], slope[1][j]})));
            ratio[0][j] += change.re;
            ratio[1][j] += change.im;
        }
        consider(&best, ratio[0][0], ratio[1][0], SIZE(change));
    }
    return best;
}

/* The non-oscillating solution of y' = C y + source at node 0. Its doubt is in units of U, to which
 * `ratio` converts eta. */
STAGE estimate slow_solution(const context *c, const real_node *node, const vr *inverse_stretch,
                             vr source[2][PANEL], vr ratio) {
    vr y[2][PANEL] = {0}, slope[2][PANEL] = {0}, inverse_determinant[PANEL], coarseness = {0};
    estimate best = {.doubt = splat(no_estimate), .last_change = splat(no_estimate)};
    for (int j = 0; j < PANEL; j++)
        inverse_determinant[j] = 1 / (node[j].slope[0][0] * node[j].slope[1][1] -
                                      node[j].slope[0][1] * node[j].slope[1][0]);
    for (int sweep = 0; sweep <= c->band->sweeps; sweep++) {
        const vr before[2] = {y[0][0], y[1][0]};
        if (sweep)
            differentiate(&c->band->rules->panel, y, slope);
        for (int j = 0; j < PANEL; j++) {
            const vr(*C)[3] = node[j].slope;
            const vr rest[2] = {slope[0][j] * inverse_stretch[j] - source[0][j],
                                slope[1][j] * inverse_stretch[j] - source[1][j]};
            y[0][j] = (C[1][1] * rest[0] - C[0][1] * rest[1]) * inverse_determinant[j];
            y[1][j] = (C[0][0] * rest[1] - C[1][0] * rest[0]) * inverse_determinant[j];
        }
        if (sweep == 0)
            coarseness = ratio * unresolved(y[0]) + unresolved(y[1]);
        consider(&best, y[0][0], y[1][0],
                 ratio * vabs(y[0][0] - before[0]) + vabs(y[1][0] - before[1]));
    }
    /* Measured against ends further out, only low modes, whose source fades slowly, feel it. */
    best.doubt += coarseness / (1 + c->m * c->m / 16);
    return best;
}

static void radiative_end(const context *c, const vr *r, const real_node *node, vr panel, end *e) {
    vr inverse_stretch[PANEL], source[2][PANEL];
    c->work->stage = DW_STAGE_ENDS;
    for (int j = 0; j < PANEL; j++) {
        inverse_stretch[j] = 1 / (panel * (r[j] - c->model->r_light));
        source[0][j] = node[j].slope[0][2];
        source[1][j] = node[j].slope[1][2];
    }
    const estimate wave = outgoing_wave(c, node, inverse_stretch);
    e->wave[1] = (vc){wave.value[0], wave.value[1]};
    e->wave_doubt = wave.doubt;
    const estimate slow = slow_solution(c, node, inverse_stretch, source, SIZE(e->wave[1]));
    e->slow_doubt = slow.doubt;
    memcpy(e->slow, slow.value, sizeof e->slow);
    memcpy(e->adjoint, slow.value, sizeof e->slow);
    if (!c->model->isothermal)
        return;

    /* Eq. (18). */
    for (int j = 0; j < PANEL; j++) {
        const lane_gas gas = lane_gas_at(c->model, r[j]);
        const vr flux = flux_weight(c, &gas);
        source[0][j] = -node[j].integrand[TORQUE][1] / flux;
        source[1][j] = node[j].integrand[TORQUE][0] / flux;
    }
    const estimate adjoint = slow_solution(c, node, inverse_stretch, source, SIZE(e->wave[1]));
    e->slow_doubt = vmax(slow.doubt, adjoint.doubt);
    memcpy(e->adjoint, adjoint.value, sizeof e->slow);
}

/* The end of each lane's path, which stands at `radius`. */
static end end_at(const context *c, dw_side side, vr radius) {
    const mask stranded = OF_PATHS(c, side, stranded) > 0;
    const mask radiative = (OF_PATHS(c, side, radiative) > 0) & (stranded == 0);
    const vr panel = pick(radiative, OF_PATHS(c, side, panel), splat(0));
    const int count = any(radiative) ? PANEL : 1;
    vr r[PANEL_ROOM], x[PANEL_ROOM], one[BATCH], potential[BATCH];
    real_node node[PANEL_ROOM];

    c->work->stage = DW_STAGE_ENDS;
    for (int j = 0; j < PANEL_ROOM; j++) {
        const double t = j < count ? c->band->rules->panel.node[j] : 0;
        r[j] = radius + (radius - c->model->r_light) * (vexp(t * panel) - 1);
        x[j] = r[j] - c->frame->r_corotation;
        one[j % BATCH] = splat(1);
    }
    for (int j = 0; j < count; j += BATCH)
        real_nodes(c, r + j, x + j, one, node + j);

    const lane_gas gas = lane_gas_at(c->model, radius);
    end e = {.wave = {complex_splat(1)}, .stranded = stranded};
    e.flux = flux_weight(c, &gas);
    if (any(radiative))
        radiative_end(c, r, node, panel, &e);
    if (!any(radiative == 0))
        return e;

    /* The eigenvector holds for W = eta - Phi, and no torque lies beyond it. */
    potential_at(c, r, potential);
    e.wave[1] = pick_complex(radiative, e.wave[1], eigenvector_ratio(&node[0], dw_sign(side)));
    e.wave_doubt = pick(radiative, e.wave_doubt, splat(0));
    e.slow_doubt = pick(radiative, e.slow_doubt, splat(0));
    for (int i = 0; i < 2; i++) {
        e.slow[i] = pick(radiative, e.slow[i], i ? splat(0) : -potential[0] * gas.H_uu);
        e.adjoint[i] = pick(radiative, e.adjoint[i], splat(0));
    }
    return e;
}

static line line_from(const end *e, mask echo) {
    return (line){.y = {{complex_of(e->slow[0]), e->wave[0]}, {complex_of(e->slow[1]), e->wave[1]}},
                  .earlier = identity(),
                  .echo = pick(echo, splat(1), splat(0))};
}

/* Eq. (13) without 4 pi m, for the given DW_FLUX. */
INLINE vr flux_of(vr weight, state y) {
    return -weight * TIMES(y.U, conjugate(y.eta)).im;
}

/* What an end adds to a mode whose wave has amplitude alpha there. All lack the factor 4 pi m. */
typedef struct {
    vr flux;   /* mu F at the end, counted outward from corotation */
    vr beyond; /* the torque on the gas past it */
    vr error;
} leak;

static leak leak_through(const end *e, dw_side side, vc alpha) {
    const vr weight = dw_sign(side) * e->flux;
    const state wave = {TIMES(alpha, e->wave[0]), TIMES(alpha, e->wave[1])};
    const state y = {PLUS(wave.eta, e->slow[0]), PLUS(wave.U, e->slow[1])};
    const vr amplitude = vsqrt(norm(alpha)), doubt = e->slow_doubt + amplitude * e->wave_doubt;
    return (leak){
        .flux = flux_of(weight, y),
        .beyond = weight * (e->adjoint[0] * wave.U.im - e->adjoint[1] * wave.eta.im),
        .error = vabs(weight) * pick(e->stranded, SIZE(y.eta) * SIZE(y.U),
                                     amplitude * doubt + doubt * doubt / SIZE(e->wave[1])),
    };
}

#endif
