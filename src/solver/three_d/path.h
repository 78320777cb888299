/* The path of three dimensions. The field has a kink at the orbit, so the path touches the real
 * axis there. It rises on both sides as a V with a flat top, and so passes above corotation:
 *
 *   ln((r - r_e) / (a - r_e)) = +-x + i min(slope x, top)
 *
 * r_e is a cold inner edge, or else 0. Outgoing waves die away on the path, so they need no cells.
 * At each end a closing cell runs down to the real axis.
 *
 * The torques of the two sides cancel to a part in 1 / h0. Both sides have their vertices at the
 * same x, so that their errors cancel in the same way. */
#ifndef DW_THREE_D_PATH_H
#define DW_THREE_D_PATH_H

#include "solver/buffer.h"
#include "solver/three_d/scales.h"

#include <complex.h>

typedef struct {
    double x;
    double complex r;
} dw_vertex;

/* One side of the V. Cell i runs from vertex i + 1 towards the orbit, to vertex i. The last is
 * the closing cell. Start from zero, and release `memory` at the end. */
typedef struct {
    double centre; /* r_e */
    int cells;
    const dw_vertex *vertex;
    dw_buffer memory;
} dw_three_d_path;

/* False without memory. */
bool dw_lay_three_d_path(dw_three_d_path *path, const dw_scales *scales, const dw_level *level,
                         dw_side side);

/* How many cells mode m needs, from the orbit. Its field is negligible past them. */
int dw_cells_in_reach(const dw_three_d_path *path, const dw_scales *scales, const dw_level *level,
                      double m);

/* The path stops where a profile is too rough for its cells to follow. This is about the distance
 * in M from the orbit to the nearest such place, or infinity. */
double dw_rough_distance(const dw_scales *scales);

/* About the torque, in Gamma0, of the Lindblad resonances that lie past such places. The modes lack
 * it. */
double dw_torque_past_rough_gas(const dw_scales *scales);

#endif
