/* The master equations at real radii. */
#ifndef DW_ECCENTRIC_EQUATIONS_H
#define DW_ECCENTRIC_EQUATIONS_H

#include "solver/eccentric/kernel/context.h"
#include "solver/ode/kernel/real_cell.h"

/* What the equations were made from. */
typedef struct {
    dw_gas gas[DW_BATCH];
    dw_perturber_harmonics field[DW_BATCH];
    vr doppler[DW_BATCH];
} eccentric_batch;

/* The nodes at r[0..count), for a count up to DW_BATCH. `step` is dr/dt, or NULL for 1. */
void evaluate_nodes(eccentric_context *c, const vr *r, const vr *step, int count,
                    eccentric_batch *restrict at, node *restrict nodes) DW_PER_TYPE(evaluate_nodes);

#endif
