/* The radial solver's work space. */
#include "solver/circular/radial.h"

DW_KERNEL_TABLE(dw_circular_kernel, kernel);

void dw_radial_init(dw_radial *radial, const dw_settings *settings, dw_work *work) {
    radial->settings = settings;
    radial->kernel = kernels[settings->simd];
    radial->work = work;
}

void dw_radial_free(dw_radial *radial) {
    for (int i = 0; i < DW_MOST_LANES; i++)
        for (dw_side side = 0; side < DW_SIDES; side++) {
            dw_release(&radial->jobs[i].path[side].list);
            dw_release(&radial->jobs[i].path[side].knots);
        }
    dw_release(&radial->job_samples);
    dw_midpoint_grid_free(&radial->grid);
}
