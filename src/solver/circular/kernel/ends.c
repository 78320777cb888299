#include "solver/circular/kernel/ends.h"

#include "solver/circular/kernel/axis.h"

/* Fills the first `count` nodes of a panel that begins at `radius`. *first receives the batch that
 * begins there. */
static void evaluate_panel(const context *c, vr radius, int count, end_panel *p, batch *first) {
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

end end_at(const context *c, dw_side side, vr radius) {
    const end_choice choice = {OF_JOBS(c, path[side].end), OF_JOBS(c, path[side].no_wave_zone) > 0};
    const mask with_panel = needs_panel(&choice);
    end_panel p;
    p.rule = c->problem->end_panel;
    p.sweeps = c->problem->end_sweeps;
    p.accuracy = OF_JOBS(c, accuracy);
    p.radiative_node = 0;
    p.has_exchange = c->has_exchange;
    p.e_folds = pick(with_panel, OF_JOBS(c, path[side].panel), splat(0));
    batch first;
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
