/* The spectral method's kind of cell on the real axis, where every term is real. */
#ifndef DW_ODE_KERNEL_REAL_CELL_H
#define DW_ODE_KERNEL_REAL_CELL_H

#include "solver/ode/work.h"
#include "solver/simd/arithmetic.h"

#define CELL_STAGES DW_STAGES
#define entry_of same_r
typedef vr entry;
typedef vr position;
#include "solver/ode/kernel/node.h"

/* The node at a real radius, where dr/dt = step. */
INLINE void set_real_node(vr scale, bool has_exchange, const dw_gas *gas, const dw_local_mode *mode,
                          const dw_perturber_harmonics *field, vr action_factor, vr step,
                          node *at) {
    vr gas_term[DW_GAS_TERMS], term[DW_SOURCE_TERMS];
    dw_gas_terms(gas, mode, gas_term);
    set_gas_terms(scale, gas_term, step, at);
    dw_source_terms(gas, mode, field, term);
    set_source(has_exchange, term, action_factor, step, at);
}

/* The nodes of a cell. Its variable is the square root of the distance from the pole at corotation.
 * In it the pole is further from the cell, so cells near it can be longer. */
typedef struct {
    vr from_pole[DW_STAGES];  /* r - r_corotation */
    vr from_start[DW_STAGES]; /* r, less that at the cell's start */
    vr step[DW_STAGES];       /* dr/dt */
} cell_places;

/* The cell starts at a distance from the pole, on its side `sign`. That distance grows by `growth`
 * over the cell. */
INLINE void place_nodes(const dw_gauss *rule, vr sign, vr distance, vr growth, cell_places *at) {
    const vr start = vsqrt(distance), change = growth / (vsqrt(distance + growth) + start);
    for (int j = 0; j < DW_STAGES; j++) {
        const vr along = rule->node[j] * change, root = start + along;
        at->from_pole[j] = sign * root * root;
        at->from_start[j] = sign * along * (start + root);
        at->step[j] = 2 * sign * root * change;
    }
}

/* Carries a family across the cell with these nodes. The lanes `idle` keep their bits. */
void cross_real_cell(const dw_gauss *rule, bool has_exchange, const node *nodes, mask idle,
                     solution_family *restrict family, dw_work *work) DW_PER_TYPE(cross_real_cell);

#endif
