#include "solver/eccentric/kernel/equations.h"

/* Moves a lane to the panel that holds r, and copies its mode's values there. It fills that panel
 * if no lane has been in it. */
INLINE void enter_panel(eccentric_context *c, int lane, double r) {
    const dw_source_harmonics *table = c->problem->harmonics;
    lane_panels *now = &c->source;
    dw_harmonics_panel *panel = now->panel[lane];
    while (r < panel->low)
        panel--;
    while (r > panel->high)
        panel++;
    if (!panel->filled)
        fill_panel(c->model, table, panel);
    now->panel[lane] = panel;
    LANE(now->low, lane) = panel->low;
    LANE(now->high, lane) = panel->high;
    LANE(now->centre, lane) = panel->centre;
    LANE(now->inverse_half_width, lane) = panel->inverse_half_width;

    static const pair zero;
    const int n = c->job[lane]->mode.n, place = n < 0 ? n + table->samples : n;
    UNROLLED for (int first = 0; first < DW_HARMONICS_NODES; first += DW_LANES) {
        const vc *from = (panel->is_zero ? &zero : &spectrum_at(table, panel, first)[place])->part;
        UNROLLED for (int i = 0; i < DW_LANES; i++) UNROLLED for (size_t k = 0; k < 2; k++) {
            LANE(now->value[first + i][2 * k], lane) = LANE(from[k].re, i);
            LANE(now->value[first + i][2 * k + 1], lane) = LANE(from[k].im, i);
        }
    }
}

static FLATTENED void enter_panels(eccentric_context *c, vr r, mask which) {
    for (unsigned lanes = lane_bits(which); lanes; lanes &= lanes - 1)
        enter_panel(c, __builtin_ctz(lanes), LANE(r, __builtin_ctz(lanes)));
}

/* Lagrange's interpolation. The nodes are in pairs of opposite sign, which share a factor. */
INLINE dw_perturber_harmonics interpolate(const dw_source_harmonics *table, const lane_panels *now,
                                          vr r) {
    enum { PAIRS = DW_HARMONICS_NODES / 2 };
    const vr t = (r - now->centre) * now->inverse_half_width;
    vr factor[PAIRS], before[PAIRS], product = splat(1), sum[2][DW_COMPONENTS] = {0};
    UNROLLED for (int j = 0; j < PAIRS; j++) {
        factor[j] = (t - table->node[j]) * (t + table->node[j]);
        before[j] = product * table->weight[j];
        product *= factor[j];
    }
    product = splat(1);
    UNROLLED for (int j = PAIRS - 1; j >= 0; j--) {
        const vr others = before[j] * product;
        const vr upper = others * (t + table->node[j]), lower = others * (table->node[j] - t);
        UNROLLED for (int k = 0; k < DW_COMPONENTS; k++) {
            sum[0][k] += upper * now->value[j][k];
            sum[1][k] += lower * now->value[DW_HARMONICS_NODES - 1 - j][k];
        }
        product *= factor[j];
    }
    UNROLLED for (int k = 0; k < DW_COMPONENTS; k++) sum[0][k] += sum[1][k];
    return (dw_perturber_harmonics){sum[0][DW_UU], sum[0][DW_NU], sum[0][DW_PERP], sum[0][DW_RU]};
}

static FLATTENED void read_source(eccentric_context *c, const vr *r, int count,
                                  dw_perturber_harmonics *field) {
    for (int j = 0; j < count; j++) {
        const mask outside = ((r[j] >= c->source.low) & (r[j] <= c->source.high)) == 0;
        if (any(outside))
            enter_panels(c, r[j], outside);
        field[j] = interpolate(c->problem->harmonics, &c->source, r[j]);
    }
}

/* Eq. (36). The force is the gradient of the potential, so the term in `ru` takes out the gradient
 * of the factor. */
INLINE void fade_force(const eccentric_context *c, const dw_gas *gas, vr doppler,
                       dw_perturber_harmonics *h) {
    const mask inside = gas->r < c->r_fade;
    if (!any(inside))
        return;
    const dw_cold_edge edge = c->problem->cold_edge;
    const dw_fade fade = dw_fade_at(edge, gas, pick(inside, dw_coldness(edge, gas), splat(0)));
    const vr factor = pick(inside, fade.factor, splat(1));
    const vr ru = pick(inside, factor * h->ru - 0.5 * fade.slope * h->uu / doppler, h->ru);
    *h = (dw_perturber_harmonics){factor * h->uu, factor * h->nu, factor * h->perp, ru};
}

FLATTENED void evaluate_nodes(eccentric_context *c, const vr *r, const vr *step, int count,
                              eccentric_batch *restrict at, node *restrict nodes) {
    c->work->activity = DW_IN_SOURCE;
    read_source(c, r, count, at->field);
    c->work->activity = DW_IN_COEFFICIENTS;
    dw_gas_along(c->model, r, count, at->gas);
    for (int j = 0; j < count; j++) {
        const dw_gas *gas = &at->gas[j];
        const vr doppler = dw_mode_doppler(gas, c->m_over_scale, c->frequency);
        fade_force(c, gas, doppler, &at->field[j]);
        const dw_local_mode mode = dw_local_mode_of(gas, c->m_over_scale, 1, doppler, 1 / doppler);
        set_real_node(c->scale, false, gas, &mode, &at->field[j], splat(1),
                      step ? step[j] : splat(1), &nodes[j]);
        at->doppler[j] = doppler;
    }
}

void evaluate_diameter(eccentric_context *c, diameter *across) {
    vr r[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        r[j] = c->origin + (2 * c->rules->spectral.node[j] - 1) * c->arc_radius;
    eccentric_batch at;
    node nodes[DW_STAGES];
    evaluate_nodes(c, r, NULL, DW_STAGES, &at, nodes);
    across->rw = at.gas[0].rw;
    for (int j = 0; j < DW_STAGES; j++) {
        vr(*term)[COLUMNS] = across->term[j];
        for (int i = 0; i < 2; i++) {
            for (int column = 0; column < COLUMNS; column++)
                term[i][column] = at.doppler[j] * nodes[j].slope[i][column];
            term[2][i] = at.doppler[j] * nodes[j].integrand[TORQUE][i];
        }
        term[2][2] = at.doppler[j];
    }
}
