/* How a sweep crosses each kind of cell. */
#ifndef DW_CIRCULAR_KERNEL_CELLS_H
#define DW_CIRCULAR_KERNEL_CELLS_H

#include "solver/circular/kernel/cell_block.h"

/* Spectral cells on the real axis. */
void cross_axis_cells(const circular_context *c, const cell_block *cells, solution_family *family)
    DW_PER_TYPE(cross_axis_cells);

/* The cell from the real axis to the top of the arc. */
void cross_arc(const circular_context *c, dw_side side, solution_family *family)
    DW_PER_TYPE(cross_arc);

/* Carries *y from the top of the arc down to corotation. Returns the EXCHANGE integral on the
 * way. */
vc cross_descent(const circular_context *c, state *y) DW_PER_TYPE(cross_descent);

/* Cells of the midpoint method. */
void cross_midpoint_cells(const circular_context *c, const cell_block *cells,
                          solution_family *family) DW_PER_TYPE(cross_midpoint_cells);

#endif
