/* How fast the orbit changes, Eq. (35). */
#ifndef DW_SUM_RATES_H
#define DW_SUM_RATES_H

#include "physics/model.h"

/* A quantity that is linear in the sums of m R and of n R. */
typedef struct {
    double per_torque, per_radial;
} dw_rate;

/* a_rate over the torque, for a circular orbit. */
double dw_circular_a_rate(const dw_model *model);

/* For an eccentricity e > 0, with means over `samples` points of half the orbit. The factor of
 * `radial` in *e_rate is multiplied by e^2. */
void dw_orbit_rates(const dw_model *model, double e, int samples, dw_rate *a_rate, dw_rate *e_rate);

#endif
