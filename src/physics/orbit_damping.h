/* The damping of a small eccentricity and inclination, Eq. (41), for a point mass in a thin disk
 * that is isothermal in height. It is local, and of leading order in h0. */
#ifndef DW_PHYSICS_ORBIT_DAMPING_H
#define DW_PHYSICS_ORBIT_DAMPING_H

#include "physics/model.h"

typedef struct {
    double e_rate, i_rate; /* d ln e / dt and d ln i / dt, in Gamma0 / (mu a^2 Omega) */

    /* The rates are local only while these are small: */
    double isco_nearness; /* y: the reach of the waves over the distance from the ISCO */
    double warp_width;    /* that of the bending wave with m = 1, over a; infinite if chi is 0 */
} dw_orbit_damping;

/* For an orbit outside the ISCO. */
dw_orbit_damping dw_orbit_damping_of(const dw_model *model);

/* The b with which a flat disk has that e_rate. It reads only a, chi and the gravity. An orbit
 * inside the ISCO gets the value at the ISCO. */
double dw_matched_softening(const dw_model *model);

#endif
