#include "solver/ode/kernel/real_cell.h"

#include "solver/ode/kernel/collocation.h"

FLATTENED void reduce_real_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                                cell_map *restrict out, dw_work *work) {
    work->activity = DW_IN_CELLS;
    collocate(has_exchange, rule, nodes, out);
    work->axis_cells++;
}

FLATTENED void cross_real_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                               mask idle, solution_family *restrict family, dw_work *work) {
    cell_map step;
    reduce_real_cell(rule, has_exchange, nodes, &step, work);
    work->activity = DW_IN_BLOCK_SOLVE;
    advance_unless_idle(has_exchange, &step, idle, family);
}
