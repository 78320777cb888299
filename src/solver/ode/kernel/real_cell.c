#include "solver/ode/kernel/real_cell.h"

#include "solver/ode/kernel/collocation.h"

static FLATTENED void reduce(const dw_gauss *rule, bool has_exchange, const node *nodes,
                             cell_map *restrict out) {
    collocate(has_exchange, rule, nodes, out);
}

FLATTENED void cross_real_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                               mask idle, solution_family *restrict family, dw_work *work) {
    cell_map step;
    work->activity = DW_IN_CELLS;
    reduce(rule, has_exchange, nodes, &step);
    work->axis_cells++;

    work->activity = DW_IN_BLOCK_SOLVE;
    advance_unless_idle(has_exchange, &step, idle, family);
}
