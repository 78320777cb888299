/* The softened distance of Eq. (6), in which the metric keeps its value at the orbit. It is right
 * to leading order in the distance. Several fields share it, as members of dw_perturber_type. */
#ifndef DW_PHYSICS_FIELD_FROZEN_DISTANCE_H
#define DW_PHYSICS_FIELD_FROZEN_DISTANCE_H

#include "physics/field/field.h"

void dw_frozen_distance2(const dw_model *model, number r, const double *haversine, int count,
                         number *s2) DW_PER_TYPE(frozen_distance2);

void dw_frozen_series(const dw_model *model, dw_perturber_series *series)
    DW_PER_TYPE(frozen_series);

/* Where A is far above B, as near an extremal horizon, 1/s has a second peak at r cos Psi = a. Its
 * branch points lie this far from the real axis. */
static inline double dw_frozen_angular_strip(const dw_orbit *orbit) {
    return atanh(fmin(sqrt(orbit->azimuthal_metric / orbit->radial_metric), 0.99));
}

#endif
