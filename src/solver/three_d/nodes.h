/* The terms of the equations at the nodes of a path. They are the same for all m and n. */
#ifndef DW_THREE_D_NODES_H
#define DW_THREE_D_NODES_H

#include "physics/master.h"
#include "solver/three_d/path.h"

/* Each term of physics/master.h is linear in 1, doppler and 1 / doppler. The damping makes the
 * Doppler shift differ among the components, so a node keeps the three factors. */
typedef struct {
    double complex one, doppler, inverse;
} dw_linear;

/* The first group includes the factor dr/dt, where t runs from 0 to 1 over a cell. */
typedef struct {
    dw_linear gas_term[DW_GAS_TERMS];
    dw_linear source_term[DW_SOURCE_TERMS]; /* for I_mn = 1 */
    double complex stiffness;               /* 1 / H^2, of the term that is new in C10 */
    double complex self_torque;             /* the part of dT/dr that has no y, for I_mn = 1 */
    double complex step;                    /* dr/dt itself */

    double complex doppler, i_ut; /* without damping, and the factor of dw_damping */
    double complex potential;     /* Phi for I_mn = 1 */
    double complex gap, thickness, inverse_root_Q; /* of dw_ring_distance */

    /* For the coupling: */
    dw_linear k;
    double complex coriolis, vorticity, g_rr, inverse_c2;
    double complex inverse_height, flaring, vertical_shear, vertical_coriolis, vertical_vorticity;
    double complex rw, entropy_gradient, polytropic_shear; /* only a polytrope reads these */
} dw_three_d_node;

/* Fills DW_STAGES nodes for each cell of the path, in the order of its cells. */
void dw_fill_nodes(const dw_pattern *pattern, const dw_three_d_path *path, dw_three_d_node *nodes);

#endif
