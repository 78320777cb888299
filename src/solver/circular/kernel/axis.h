/* What real_axis.c and cooling.c share: the gas and the source on the real axis, in a cell and at
 * the end of a path. It serves the kind of cell that node.h was given. */
#ifndef DW_CIRCULAR_KERNEL_AXIS_H
#define DW_CIRCULAR_KERNEL_AXIS_H

#include "solver/circular/kernel/sweep.h"
#include "solver/ode/kernel/cell_places.h"
#include "solver/ode/kernel/end_panel.h"

/* The mode at r = r_corotation + x. x is given besides r, because near corotation it cannot be
 * found accurately by subtraction. */
INLINE dw_local_mode mode_on_axis(const circular_context *c, const dw_gas *gas, vr x) {
    const dw_pattern *pattern = c->pattern;
    const vr doppler = pick(
        vabs(x) < pattern->near_distance,
        dw_doppler_near(gas, x, pattern->at_corotation.shear, pattern->at_corotation.shear_slope),
        dw_doppler(gas, pattern->speed));
    return dw_local_mode_of(gas, 1, 1, doppler, 1 / doppler);
}

/* The nodes of the cell between two distances from corotation. */
INLINE void evaluate_cell(const circular_context *c, dw_side side, vr from, vr to,
                          cell_places *places, circular_batch *at) {
    const double r_c = c->pattern->r_corotation, sign = dw_sign(side);
    place_nodes(&c->rules->spectral, splat(sign), from, to - from, places);
    vr r[DW_STAGES];
    /* Far inside the orbit r_c + x would cancel, so r is counted from the cell's edge. */
    for (int j = 0; j < DW_STAGES; j++)
        r[j] = pick(from > r_c / 2, (r_c + sign * from) + places->from_start[j],
                    r_c + places->from_pole[j]);
    evaluate_batch(c, r, DW_STAGES, at);
}

/* Sets `count` nodes of a panel, from node `first` on. They are the batch *at, which lies at the
 * distances x from corotation. */
typedef void panel_filler(const circular_context *c, circular_batch *at, const vr *x, int first,
                          int count, end_panel *p);

/* Fills the first `count` nodes of a panel that begins at `radius`. *first receives the batch that
 * begins there. */
INLINE void evaluate_panel(const circular_context *c, vr radius, int count, panel_filler *fill,
                           end_panel *p, circular_batch *first) {
    vr r[PANEL_ROOM], x[PANEL_ROOM];
    c->work->activity = DW_IN_ENDS;
    place_panel(p, c->model, radius, splat(0), count, r);
    for (int j = 0; j < PANEL_ROOM; j++)
        x[j] = r[j] - c->pattern->r_corotation;
    /* Backwards, so that the batch of the end itself is the one that is kept. */
    int j = (count - 1) / DW_BATCH * DW_BATCH;
    do {
        const int left = count - j < DW_BATCH ? count - j : DW_BATCH;
        evaluate_batch(c, r + j, left, first);
        fill(c, first, x + j, j, left, p);
        for (int i = 0; p->has_exchange && i < left; i++) {
            const dw_gas *gas = &first->gas[i];
            p->flux_weight[j + i] =
                action_factor(c, gas) * dw_flux_term(gas, 1 / dw_doppler(gas, c->pattern->speed));
        }
        j -= DW_BATCH;
    } while (j >= 0);
    c->work->activity = DW_IN_ENDS;
}

INLINE end_choice end_choice_at(const circular_context *c, dw_side side) {
    return (end_choice){OF_JOBS(c, path[side].end), OF_JOBS(c, path[side].no_wave_zone) > 0};
}

/* The end of each lane's path, which stands at `radius`. p->has_exchange and p->gain are set. */
INLINE end end_on_panel(const circular_context *c, dw_side side, vr radius, panel_filler *fill,
                        end_panel *p) {
    const end_choice choice = end_choice_at(c, side);
    const mask with_panel = needs_panel(&choice);
    p->rule = c->problem->end_panel;
    p->accuracy = OF_JOBS(c, accuracy);
    p->radiative_node = 0;
    p->e_folds = pick(with_panel, OF_JOBS(c, path[side].panel), splat(0));
    circular_batch first;
    evaluate_panel(c, radius, any(with_panel) ? p->rule->nodes : 1, fill, p, &first);
    const end_point at = {.equations = p->nodes,
                          .gas = first.gas,
                          .scale = c->m,
                          .doppler = dw_doppler(first.gas, c->pattern->speed),
                          .m_over_scale = 1,
                          .potential = potential_at(&first, 0),
                          .action_factor = action_factor(c, first.gas)};
    return end_from(p, &at, side, &choice);
}

#endif
