#include "solver/circular/kernel/axis.h"

#include "solver/circular/kernel/cells.h"

FLATTENED void axis_nodes(const context *c, const batch *at, int count, const vr x[DW_BATCH],
                          const vr step[DW_BATCH], node *restrict nodes) {
    const dw_pattern *pattern = c->pattern;
    for (int j = 0; j < count; j++) {
        const dw_gas *gas = &at->gas[j];
        const vr doppler = pick(vabs(x[j]) < pattern->near_distance,
                                dw_doppler_near(gas, x[j], pattern->at_corotation.shear,
                                                pattern->at_corotation.shear_slope),
                                dw_doppler(gas, pattern->speed));
        const dw_local_mode mode = dw_local_mode_of(gas, 1, 1, doppler, 1 / doppler);
        vr gas_term[DW_GAS_TERMS], term[DW_SOURCE_TERMS];
        dw_gas_terms(gas, &mode, gas_term);
        set_gas_terms(c->m, gas_term, step[j], &nodes[j]);
        dw_source_terms(gas, &mode, &at->field[j], term);
        set_source(c->has_exchange, term, action_factor(c, gas), step[j], &nodes[j]);
    }
}

/* The nodes of the cell between two distances from corotation. This is a function of its own so
 * that the collocation can use the batch's stack again, which keeps a cell's work within the CPU's
 * first cache. */
static FLATTENED void cell_nodes(const context *c, dw_side side, vr from, vr to,
                                 node *restrict nodes) {
    const double r_c = c->pattern->r_corotation, sign = dw_sign(side);
    cell_places places;
    place_nodes(&c->rules->spectral, splat(sign), from, to - from, &places);
    vr r[DW_STAGES];
    /* Far inside the orbit r_c + x would cancel, so r is counted from the cell's edge. */
    for (int j = 0; j < DW_STAGES; j++)
        r[j] = pick(from > r_c / 2, (r_c + sign * from) + places.from_start[j],
                    r_c + places.from_pole[j]);
    batch at;
    evaluate_batch(c, r, DW_STAGES, &at);
    axis_nodes(c, &at, DW_STAGES, places.from_pole, places.step, nodes);
}

void cross_axis_leg(const context *c, const leg *cells, line *l) {
    for (int j = 0; j < cells->count; j++) {
        node nodes[DW_STAGES];
        cell_nodes(c, cells->side, cells->edge[j], cells->edge[j + 1], nodes);
        cross_real_cell(&c->rules->spectral, c->has_exchange, nodes, is_idle(cells, j), l, c->work);
        if (c->problem->radii.count)
            record_radii(c, cells, j, l);
    }
}
