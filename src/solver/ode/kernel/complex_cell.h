/* The spectral method's kind of cell off the real axis, where every term is complex. */
#ifndef DW_ODE_KERNEL_COMPLEX_CELL_H
#define DW_ODE_KERNEL_COMPLEX_CELL_H

#include "solver/ode/work.h"
#include "solver/simd/arithmetic.h"

#define CELL_STAGES DW_STAGES
#define entry_of complex_of
typedef vc entry;
typedef vc position;
#include "solver/ode/kernel/cell.h"

/* Reduces the cell with these nodes. */
void reduce_complex_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                         cell_map *restrict out, dw_work *work) DW_PER_TYPE(reduce_complex_cell);

/* Carries a family across a quarter of the circle round corotation, which has these nodes. */
void cross_quarter_circle(const dw_gauss *rule, bool has_exchange, const node *nodes,
                          solution_family *family, dw_work *work) DW_PER_TYPE(cross_quarter_circle);

#endif
