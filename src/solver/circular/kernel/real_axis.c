/* The spectral cells and the ends on the real axis, where the equations are real. */
#include "solver/ode/kernel/real_cell.h"

#include "solver/circular/kernel/axis.h"

/* The first `count` nodes of a batch, which lie at r = r_corotation + x, with dr/dt = step. */
static FLATTENED void axis_nodes(const circular_context *c, const circular_batch *at, int count,
                                 const vr x[DW_BATCH], const vr step[DW_BATCH],
                                 node *restrict nodes) {
    for (int j = 0; j < count; j++) {
        const dw_gas *gas = &at->gas[j];
        const dw_local_mode mode = mode_on_axis(c, gas, x[j]);
        set_real_node(c->m, c->has_exchange, gas, &mode, &at->field[j], action_factor(c, gas),
                      step[j], &nodes[j]);
    }
}

/* This is a function of its own so that the collocation can use the batch's stack again, which
 * keeps a cell's work within the CPU's first cache. */
static FLATTENED void cell_nodes(const circular_context *c, dw_side side, vr from, vr to,
                                 node *restrict nodes) {
    cell_places places;
    circular_batch at;
    evaluate_cell(c, side, from, to, &places, &at);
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

static void fill_panel(const circular_context *c, circular_batch *at, const vr *x, int first,
                       int count, end_panel *p) {
    vr one[DW_BATCH];
    for (int j = 0; j < DW_BATCH; j++)
        one[j] = splat(1);
    axis_nodes(c, at, count, x, one, p->nodes + first);
}

end end_at(const circular_context *c, dw_side side, vr radius) {
    end_panel p;
    p.has_exchange = c->has_exchange;
    p.gain = NULL;
    return end_on_panel(c, side, radius, fill_panel, &p);
}
