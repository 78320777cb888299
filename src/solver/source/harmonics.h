/* The harmonics of the field's moments, with one mode in each lane. physics/master.h defines
 * them. */
#ifndef DW_SOURCE_HARMONICS_H
#define DW_SOURCE_HARMONICS_H

#include "solver/simd/arithmetic.h"
#include "solver/source/source.h"

typedef struct {
    const dw_source *source;
    const dw_model *model;
    const vr *chebyshev[DW_MOMENTS]; /* each moment's coefficients, laid out like the radii */
    vr taylor[DW_SERIES_TERMS];      /* the same for dw_perturber_series */
    mask odd;                        /* the lanes with an odd m */
} dw_harmonics;

/* Makes the series of the modes m, and keeps them in *memory. `made` says that they are there
 * already. False without memory. */
bool dw_harmonics_init(dw_harmonics *harmonics, const dw_source *source, const dw_model *model,
                       vr m, dw_buffer *memory, bool made) DW_PER_TYPE(harmonics_init);

/* The field's moments at real radii. */
void dw_harmonics_at(const dw_harmonics *harmonics, const vr r[DW_BATCH],
                     vr value[DW_BATCH][DW_MOMENTS]) DW_PER_TYPE(harmonics_at);

/* The same at complex radii, which all lanes share, given as arguments of the arc's panel. */
void dw_harmonics_off_axis(const dw_harmonics *harmonics, const double complex argument[DW_BATCH],
                           vc value[DW_BATCH][DW_MOMENTS]) DW_PER_TYPE(harmonics_off_axis);

/* The relative error that the series leave in a torque. */
vr dw_harmonics_error(const dw_harmonics *harmonics) DW_PER_TYPE(harmonics_error);

#endif
