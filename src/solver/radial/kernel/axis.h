/* The spectral method's kind of cell on the real axis, where every term is real. */
#ifndef DW_KERNEL_AXIS_H
#define DW_KERNEL_AXIS_H

#include "solver/simd/arithmetic.h"

#define CELL_STAGES DW_STAGES
#define entry_of same_r
typedef vr entry;
typedef vr position;
#include "solver/radial/kernel/node.h"

/* The first `count` nodes of a batch, which lie at r = r_corotation + x, with dr/dt = step. x is
 * given besides r, because near corotation it cannot be found accurately by subtraction. */
void axis_nodes(const context *c, const batch *at, int count, const vr x[DW_BATCH],
                const vr step[DW_BATCH], node *restrict nodes) DW_PER_TYPE(axis_nodes);

#endif
