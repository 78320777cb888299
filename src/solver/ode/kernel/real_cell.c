#include "solver/ode/kernel/real_cell.h"

#include "solver/ode/kernel/collocation.h"

static FLATTENED void reduce(const dw_gauss *rule, bool has_exchange, const node *nodes,
                             cell *restrict out) {
    collocate(has_exchange, rule, nodes, out);
}

FLATTENED void cross_real_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                               mask idle, line *restrict l, dw_work *work) {
    cell step;
    work->activity = DW_IN_CELLS;
    reduce(rule, has_exchange, nodes, &step);
    work->axis_cells++;

    work->activity = DW_IN_BLOCK_SOLVE;
    const line before = *l;
    advance(has_exchange, &step, l);
    orthonormalise(l, step.balance);
    if (any(idle))
        take_lanes(idle, &before, l);
}
