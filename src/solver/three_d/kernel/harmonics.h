/* The harmonics I_mn of 1/s in azimuth and height, Eqs. (26) and (40), at the nodes of the path. */
#ifndef DW_THREE_D_KERNEL_HARMONICS_H
#define DW_THREE_D_KERNEL_HARMONICS_H

#include "solver/simd/arithmetic.h"
#include "solver/three_d/kernel.h"

/* Those of one mode. Each node has the real parts of all components, and then the imaginary parts.
 */
typedef struct {
    double *side[DW_SIDES];
    int components;
} harmonics;

INLINE vc harmonic_at(const harmonics *of_mode, dw_side side, int node, int component) {
    const double *real = of_mode->side[side] + (size_t)node * 2 * of_mode->components + component;
    return (vc){load(real), load(real + of_mode->components)};
}

/* Fills found[0..count), in memory that *memory holds. False without memory. */
bool find_harmonics(const dw_three_d_problem *problem, const dw_three_d_job *jobs, int count,
                    dw_buffer *memory, harmonics *found) DW_PER_TYPE(find_three_d_harmonics);

#endif
