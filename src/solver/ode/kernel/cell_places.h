/* Where the nodes of a spectral cell lie on the real axis. */
#ifndef DW_ODE_KERNEL_CELL_PLACES_H
#define DW_ODE_KERNEL_CELL_PLACES_H

#include "solver/ode/rules.h"
#include "solver/simd/lanes.h"

/* The cell's variable is the square root of the distance from the pole at corotation.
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

#endif
