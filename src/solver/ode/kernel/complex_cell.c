#include "solver/ode/kernel/complex_cell.h"

#include "solver/ode/kernel/collocation.h"

FLATTENED void reduce_complex_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                                   cell *restrict out, dw_work *work) {
    work->activity = DW_IN_CELLS;
    collocate(has_exchange, rule, nodes, out);
    work->contour_cells++;
}

FLATTENED void cross_quarter_circle(const dw_gauss *rule, bool has_exchange, const node *nodes,
                                    line *l, dw_work *work) {
    cell step;
    reduce_complex_cell(rule, has_exchange, nodes, &step, work);
    work->activity = DW_IN_BLOCK_SOLVE;
    step.flux_size *= DW_ARC_ERROR_WEIGHT;
    advance(has_exchange, &step, l);
    orthonormalise(l, step.balance);
}
