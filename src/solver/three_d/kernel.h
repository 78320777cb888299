/* The interface of the hot kernel in kernel/, which is compiled once for each vector path.
 *
 *   harmonics     I_mn at the nodes, for several modes at once
 *   equations     the 2 x 2 system of each component, at the nodes of a cell
 *   ends          the boundary conditions, and the closing cells
 *   modes         the entry
 *
 * hermite/ and polytrope/ each have, for one vertical basis:
 *
 *   collocation   solves the system on one cell
 *   coupling      the source of the second solve
 *   solve         both solves along the path */
#ifndef DW_THREE_D_KERNEL_H
#define DW_THREE_D_KERNEL_H

#include "solver/ode/work.h"
#include "solver/three_d/nodes.h"
#include "solver/three_d/vertical.h"

/* All that the modes of one disk and level have in common. It does not change while they are
 * solved. */
typedef struct {
    dw_level level;
    const dw_vertical_basis *basis; /* of the modes that are being solved */
    const dw_gauss *rule;
    dw_three_d_path path[DW_SIDES];
    dw_buffer nodes[DW_SIDES]; /* of dw_three_d_node */
} dw_three_d_problem;

static inline const dw_three_d_node *dw_nodes_of(const dw_three_d_problem *problem, dw_side side,
                                                 int cell) {
    return (const dw_three_d_node *)problem->nodes[side].data + (size_t)cell * DW_STAGES;
}

/* One mode. */
typedef struct {
    double m;
    int components;      /* of the harmonics, in whole groups */
    int cells[DW_SIDES]; /* if these are all of a path's, the last is its closing cell */
    double damping[DW_MOST_COMPONENTS];  /* dw_damping */
    double integral[DW_MOST_COMPONENTS]; /* the answer: T_mn over m torque_unit */
} dw_three_d_job;

/* The modes of one call share most of the work on their harmonics. */
enum { DW_MODES_AT_ONCE = 32 };

typedef struct {
    dw_code (*solve)(const dw_three_d_problem *problem, dw_three_d_job *jobs, int count,
                     dw_work *work);
} dw_three_d_kernel;

#endif
