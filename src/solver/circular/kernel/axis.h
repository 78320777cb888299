/* The equations of a circular orbit's modes on the real axis. */
#ifndef DW_CIRCULAR_KERNEL_AXIS_H
#define DW_CIRCULAR_KERNEL_AXIS_H

#include "solver/circular/kernel/context.h"
#include "solver/ode/kernel/real_cell.h"

/* The first `count` nodes of a batch, which lie at r = r_corotation + x, with dr/dt = step. x is
 * given besides r, because near corotation it cannot be found accurately by subtraction. */
void axis_nodes(const context *c, const batch *at, int count, const vr x[DW_BATCH],
                const vr step[DW_BATCH], node *restrict nodes) DW_PER_TYPE(axis_nodes);

#endif
