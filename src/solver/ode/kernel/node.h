/* The master equations at one node of a cell. This is the only place where the kernel combines the
 * source with the equations. The cells and the block solve take any S and any integrand.
 *
 * A file works with one kind of cell, and states it before it includes this header:
 *
 *   CELL_STAGES   the number of nodes in a cell
 *   entry         the type of the equations' terms: vr or vc
 *   entry_of      the function that turns a vr into an entry
 *   position      the type of the radius: vr or vc
 *   PER_ENTRY     like DW_PER_TYPE, for a function that exists for both types of entry */
#ifndef DW_ODE_KERNEL_NODE_H
#define DW_ODE_KERNEL_NODE_H

#include "physics/master.h"
#include "solver/ode/kernel/family.h"

#ifndef CELL_STAGES
#error "State the kind of cell_map before including node.h."
#endif

/* Rows that act on (eta, U, 1). They include the factor dr/dt, where t runs from 0 to 1 over a
 * cell. */
typedef struct {
    entry slope[2][3]; /* y' = C y + S */
    entry integrand[INTEGRALS][2];
    vr flux_size; /* |DW_FLUX|, without dr/dt */
} node;

/* Sets C. `scale` is that of physics/master.h, and `step` is dr/dt. */
INLINE void set_gas_terms(vr scale, const entry term[DW_GAS_TERMS], position step, node *at) {
    at->slope[0][0] = TIMES(step, term[DW_C00]);
    at->slope[0][1] = TIMES(step, FUSED_ADD_TIMES(term[DW_C01], scale * scale, term[DW_C01_WAVE]));
    at->slope[1][0] = TIMES(step, term[DW_C10]);
    at->slope[1][1] = TIMES(step, term[DW_C11]);
    if (CELL_STAGES > 1)
        at->flux_size = SIZE(term[DW_FLUX]);
}

/* Sets S and the integrands. */
INLINE void set_source(bool has_exchange, const entry term[DW_SOURCE_TERMS], position action_factor,
                       position step, node *at) {
    at->slope[0][2] = TIMES(step, term[DW_S0]);
    at->slope[1][2] = TIMES(step, term[DW_S1]);
    at->integrand[TORQUE][0] = TIMES(step, term[DW_T0]);
    at->integrand[TORQUE][1] = TIMES(step, term[DW_T1]);
    if (!has_exchange)
        return;
    /* D of Eq. (16). */
    const position rest = PLUS(NEGATIVE(action_factor), splat(1));
    at->integrand[EXCHANGE][0] = TIMES(rest, at->integrand[TORQUE][0]);
    at->integrand[EXCHANGE][1] = MINUS(TIMES(rest, at->integrand[TORQUE][1]),
                                       TIMES(TIMES(action_factor, step), term[DW_BUOYANCY]));
}

#endif
