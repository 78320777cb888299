/* The gas on a coarse grid of radii. From it, each mode finds its corotation and its wave zones. */
#ifndef DW_ECCENTRIC_GAS_GRID_H
#define DW_ECCENTRIC_GAS_GRID_H

#include "physics/cold_edge.h"
#include "solver/buffer.h"
#include "solver/eccentric/motion.h"

typedef struct {
    dw_gas gas;
    double source_distance;    /* dw_source_distance */
    double end_room[DW_SIDES]; /* the length that a radiative end would have about it */
} dw_gas_grid_node;

/* Start from zero, and release `memory` at the end. */
typedef struct {
    const dw_motion *motion;
    const dw_pattern *pattern; /* of the modes with n = 0 */
    double limit[DW_SIDES];    /* the gas continues past the edges to these radii */
    dw_cold_edge cold_edge;

    /* The nodes ascend, and go on past an edge where a radiative end may need that. Both edges and
     * apsides are nodes. The edges are those of the modes with n other than 0. For the others, the
     * first node is the inner edge. */
    const dw_gas_grid_node *node;
    int count, edge[DW_SIDES], apsis[DW_SIDES];
    dw_buffer memory;
} dw_gas_grid;

/* *status becomes DW_OK, DW_INSIDE_ISCO or DW_NO_EQUILIBRIUM. False without memory. */
bool dw_fill_gas_grid(dw_gas_grid *grid, const dw_motion *motion, const dw_pattern *pattern,
                      int *status);

/* Moves the inner edge out to r, which lies inside the periapsis. False without memory. */
bool dw_raise_inner_edge(dw_gas_grid *grid, double r);

#endif
