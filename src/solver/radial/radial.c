/* The radial solver's work space. */
#include "solver/radial/radial.h"

/* kernel/solve.c defines these, with the names that DW_PER_TYPE gives. */
extern const dw_kernel dw_portable_kernel, dw_scalar_kernel, dw_avx2_kernel, dw_avx512_kernel;

static const dw_kernel *const kernels[] = {
    [DW_SIMD_PORTABLE] = &dw_portable_kernel,
    [DW_SIMD_SCALAR] = &dw_scalar_kernel,
#ifdef DW_AVX_PATHS
    [DW_SIMD_AVX2] = &dw_avx2_kernel,
    [DW_SIMD_AVX512] = &dw_avx512_kernel,
#endif
};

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
    dw_midpoint_grid_free(&radial->grid);
    gsl_root_fsolver_free(radial->roots);
}
