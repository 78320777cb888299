#include "solver/circular/kernel/axis.h"
#include "solver/circular/kernel/sweep.h"

/* The first `count` nodes of a batch, which lie at r = r_corotation + x, with dr/dt = step. x is
 * given besides r, because near corotation it cannot be found accurately by subtraction. */
static FLATTENED void axis_nodes(const circular_context *c, const circular_batch *at, int count,
                                 const vr x[DW_BATCH], const vr step[DW_BATCH],
                                 node *restrict nodes) {
    const dw_pattern *pattern = c->pattern;
    for (int j = 0; j < count; j++) {
        const dw_gas *gas = &at->gas[j];
        const vr doppler = pick(vabs(x[j]) < pattern->near_distance,
                                dw_doppler_near(gas, x[j], pattern->at_corotation.shear,
                                                pattern->at_corotation.shear_slope),
                                dw_doppler(gas, pattern->speed));
        const dw_local_mode mode = dw_local_mode_of(gas, 1, 1, doppler, 1 / doppler);
        set_real_node(c->m, c->has_exchange, gas, &mode, &at->field[j], action_factor(c, gas),
                      step[j], &nodes[j]);
    }
}

/* The nodes of the cell between two distances from corotation. This is a function of its own so
 * that the collocation can use the batch's stack again, which keeps a cell's work within the CPU's
 * first cache. */
static FLATTENED void cell_nodes(const circular_context *c, dw_side side, vr from, vr to,
                                 node *restrict nodes) {
    const double r_c = c->pattern->r_corotation, sign = dw_sign(side);
    cell_places places;
    place_nodes(&c->rules->spectral, splat(sign), from, to - from, &places);
    vr r[DW_STAGES];
    /* Far inside the orbit r_c + x would cancel, so r is counted from the cell's edge. */
    for (int j = 0; j < DW_STAGES; j++)
        r[j] = pick(from > r_c / 2, (r_c + sign * from) + places.from_start[j],
                    r_c + places.from_pole[j]);
    circular_batch at;
    evaluate_batch(c, r, DW_STAGES, &at);
    axis_nodes(c, &at, DW_STAGES, places.from_pole, places.step, nodes);
}

void cross_axis_cells(const circular_context *c, const cell_block *cells, solution_family *family) {
    for (int j = 0; j < cells->count; j++) {
        node nodes[DW_STAGES];
        cell_nodes(c, cells->side, cells->edge[j], cells->edge[j + 1], nodes);
        cross_real_cell(&c->rules->spectral, c->has_exchange, nodes, is_idle(cells, j), family,
                        c->work);
        if (c->problem->radii.count)
            record_radii(c, cells, j, family);
    }
}

/* Fills the first `count` nodes of a panel that begins at `radius`. *first receives the batch that
 * begins there. */
static void evaluate_panel(const circular_context *c, vr radius, int count, end_panel *p,
                           circular_batch *first) {
    vr r[PANEL_ROOM], x[PANEL_ROOM], one[DW_BATCH];
    c->work->activity = DW_IN_ENDS;
    place_panel(p, c->model, radius, splat(0), count, r);
    for (int j = 0; j < PANEL_ROOM; j++) {
        x[j] = r[j] - c->pattern->r_corotation;
        one[j % DW_BATCH] = splat(1);
    }
    /* Backwards, so that the batch of the end itself is the one that is kept. */
    for (int j = (count - 1) / DW_BATCH * DW_BATCH; j >= 0; j -= DW_BATCH) {
        const int left = count - j < DW_BATCH ? count - j : DW_BATCH;
        evaluate_batch(c, r + j, left, first);
        axis_nodes(c, first, left, x + j, one, p->nodes + j);
        for (int i = 0; p->has_exchange && i < left; i++) {
            const dw_gas *gas = &first->gas[i];
            p->flux_weight[j + i] =
                action_factor(c, gas) * dw_flux_term(gas, 1 / dw_doppler(gas, c->pattern->speed));
        }
    }
    c->work->activity = DW_IN_ENDS;
}

end end_at(const circular_context *c, dw_side side, vr radius) {
    const end_choice choice = {OF_JOBS(c, path[side].end), OF_JOBS(c, path[side].no_wave_zone) > 0};
    const mask with_panel = needs_panel(&choice);
    end_panel p;
    p.rule = c->problem->end_panel;
    p.accuracy = OF_JOBS(c, accuracy);
    p.radiative_node = 0;
    p.has_exchange = c->has_exchange;
    p.e_folds = pick(with_panel, OF_JOBS(c, path[side].panel), splat(0));
    circular_batch first;
    evaluate_panel(c, radius, any(with_panel) ? p.rule->nodes : 1, &p, &first);
    const end_point at = {.equations = p.nodes,
                          .gas = first.gas,
                          .scale = c->m,
                          .doppler = dw_doppler(first.gas, c->pattern->speed),
                          .m_over_scale = 1,
                          .potential = potential_at(&first, 0),
                          .action_factor = action_factor(c, first.gas)};
    return end_from(&p, &at, side, &choice);
}
