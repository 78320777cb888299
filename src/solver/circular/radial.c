/* The radial solver's work space. */
#include "solver/circular/radial.h"

DW_KERNEL_TABLE(dw_kernel, kernel);

bool dw_radial_init(dw_radial *radial, const dw_settings *settings) {
    radial->settings = *settings;
    radial->kernel = kernels[settings->simd];
    dw_rules_init(&radial->rules, settings->tolerance);
    radial->roots = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    return radial->roots;
}

void dw_radial_free(dw_radial *radial) {
    for (int i = 0; i < DW_MOST_LANES; i++)
        for (dw_side side = 0; side < DW_SIDES; side++) {
            dw_release(&radial->jobs[i].path[side].list);
            dw_release(&radial->jobs[i].path[side].knots);
        }
    dw_release(&radial->job_samples);
    dw_release(&radial->work.harmonics);
    dw_release(&radial->work.records);
    for (int i = 0; i < DW_KEPT_SERIES; i++)
        dw_release(&radial->work.kept[i].memory);
    dw_midpoint_grid_free(&radial->grid);
    gsl_root_fsolver_free(radial->roots);
}
