/* The spectral method's kind of cell where every term is complex: off the real axis, and on it if
 * the gas has a cooling time. */
#ifndef DW_ODE_KERNEL_COMPLEX_CELL_H
#define DW_ODE_KERNEL_COMPLEX_CELL_H

#include "solver/ode/work.h"
#include "solver/simd/arithmetic.h"

#define CELL_STAGES DW_STAGES
#define PER_ENTRY(name) DW_PER_TYPE(complex_##name)
#define entry_of complex_of
typedef vc entry;
typedef vc position;
#include "solver/ode/kernel/cell.h"

/* Reduces the cell with these nodes. */
void reduce_complex_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                         cell_map *restrict out, dw_work *work) DW_PER_TYPE(reduce_complex_cell);

/* Carries a family across a cell on the real axis, as cross_real_cell does. `self_torque` is the
 * cell's torque that has no y. */
void cross_complex_cell(const dw_gauss *rule, const node *nodes, vc self_torque, mask idle,
                        solution_family *restrict family, dw_work *work)
    DW_PER_TYPE(cross_complex_cell);

/* Carries a family across a quarter of the circle round corotation, which has these nodes. */
void cross_quarter_circle(const dw_gauss *rule, bool has_exchange, const node *nodes,
                          solution_family *family, dw_work *work) DW_PER_TYPE(cross_quarter_circle);

#endif
