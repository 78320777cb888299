/* What a table leaves uncertain in the torque of one orbit. */
#ifndef DW_SMOOTHING_UNCERTAINTY_H
#define DW_SMOOTHING_UNCERTAINTY_H

#include "physics/model.h"

/* In Gamma0. */
typedef struct {
    double smoothing;    /* with another width of the fits */
    double continuation; /* with slopes that differ by 1 past the table's ends */
} dw_table_uncertainty;

/* Both are zero for a background that is no table. */
dw_table_uncertainty dw_table_uncertainty_of(const dw_model *model);

#endif
