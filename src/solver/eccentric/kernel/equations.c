#include "solver/eccentric/kernel/equations.h"

/* Moves a lane to the panel that holds r, and fills that panel if no lane has been there. */
static __attribute__((noinline)) void enter_panel(eccentric_context *c, int lane, double r) {
    dw_harmonics_panel *panel = c->panel[lane];
    while (r < panel->low)
        panel--;
    while (r > panel->high)
        panel++;
    c->panel[lane] = panel;
    if (!panel->filled)
        fill_panel(c->model, c->problem->harmonics, panel);
}

/* Lagrange's polynomials of a panel's nodes, at t. */
INLINE void lagrange_basis(const dw_source_harmonics *table, vr t, double basis[][DW_LANES]) {
    vr before[DW_HARMONICS_NODES], product = splat(1);
    UNROLLED for (int j = 0; j < DW_HARMONICS_NODES; j++) {
        before[j] = product * table->weight[j];
        product *= t - table->node[j];
    }
    product = splat(1);
    UNROLLED for (int j = DW_HARMONICS_NODES - 1; j >= 0; j--) {
        store(basis[j], before[j] * product);
        product *= t - table->node[j];
    }
}

/* Finds each lane's row of the table at r, and returns the argument of its panel. */
INLINE vr look_up(eccentric_context *c, vr r, const dw_harmonics_row *row[DW_LANES]) {
    static const dw_harmonics_row zero;
    double t[DW_LANES], radius[DW_LANES];
    store(radius, r);
    for (int i = 0; i < DW_LANES; i++) {
        if (radius[i] < c->panel[i]->low || radius[i] > c->panel[i]->high || !c->panel[i]->filled)
            enter_panel(c, i, radius[i]);
        const dw_harmonics_panel *panel = c->panel[i];
        const int index = c->job[i]->mode.n - c->problem->harmonics->first_n;
        row[i] = panel->is_zero ? &zero : &panel->row[index];
        t[i] = (radius[i] - panel->centre) * panel->inverse_half_width;
    }
    return OF_EACH(t, );
}

/* Each lane reads its own row, so here a vector holds the four components. */
static FLATTENED void interpolate(eccentric_context *c, const vr *r, int count,
                                  dw_perturber_harmonics *field) {
    const dw_harmonics_row *row[DW_BATCH][DW_LANES];
    double basis[DW_BATCH][DW_HARMONICS_NODES][DW_LANES];
    for (int j = 0; j < count; j++)
        lagrange_basis(c->problem->harmonics, look_up(c, r[j], row[j]), basis[j]);
    for (int j = 0; j < count; j++) {
        four sum[DW_LANES] = {0};
        for (int k = 0; k < DW_HARMONICS_NODES; k++)
            UNROLLED for (int i = 0; i < DW_LANES; i++) {
                four value;
                memcpy(&value, row[j][i]->value[k], sizeof value);
                sum[i] += basis[j][k][i] * value;
            }
        field[j] = (dw_perturber_harmonics){OF_EACH(sum, [DW_UU]), OF_EACH(sum, [DW_NU]),
                                            OF_EACH(sum, [DW_PERP]), OF_EACH(sum, [DW_RU])};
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
    interpolate(c, r, count, at->field);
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
