/* Lays the cells of the spectral method, from the foot of the arc outward on both sides. A cell is
 * short against the wavelength, and against its distance from every singular point. A path ends at
 * the edge of the disk, or where its wave has run far enough for the radiative condition. */
#ifndef DW_KERNEL_LAY_PATH_H
#define DW_KERNEL_LAY_PATH_H

#include "solver/radial/kernel/context.h"

/* See dw_kernel. */
bool lay_paths(const dw_problem *problem, dw_job *jobs, int count, dw_work *work)
    DW_PER_TYPE(lay_paths);

#endif
