#include "solver/ode/kernel/complex_cell.h"

#include "solver/error_estimate.h"
#include "solver/ode/kernel/collocation.h"

FLATTENED void reduce_complex_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                                   cell_map *restrict out, dw_work *work) {
    work->activity = DW_IN_CELLS;
    collocate(has_exchange, rule, nodes, out);
    work->contour_cells++;
}

FLATTENED void cross_complex_cell(const dw_gauss *rule, const node *nodes, vc self_torque,
                                  mask idle, solution_family *restrict family, dw_work *work) {
    cell_map step;
    reduce_complex_cell(rule, false, nodes, &step, work);
    work->activity = DW_IN_BLOCK_SOLVE;
    step.integral[TORQUE][2] = PLUS(step.integral[TORQUE][2], self_torque);
    advance_unless_idle(false, &step, idle, family);
}

FLATTENED void cross_quarter_circle(const dw_gauss *rule, bool has_exchange, const node *nodes,
                                    solution_family *family, dw_work *work) {
    cell_map step;
    reduce_complex_cell(rule, has_exchange, nodes, &step, work);
    work->activity = DW_IN_BLOCK_SOLVE;
    step.flux_size *= DW_ARC_ERROR_WEIGHT;
    advance(has_exchange, &step, family);
    orthonormalise(family, step.balance);
}
