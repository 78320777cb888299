/* The circular, equatorial orbit of the secondary, whose four-velocity is v. */
#ifndef DW_PHYSICS_ORBIT_H
#define DW_PHYSICS_ORBIT_H

typedef struct {
    double a;
    double frequency; /* d phi / dt */
    /* A and B of Eq. (6). In the secondary's rest frame, a small step has the squared length
     * A dr^2 + B a^2 dphi^2. */
    double radial_metric, azimuthal_metric;
    double azimuthal_power; /* kappa of Eq. (25): how B a^2 grows with the radius */

    /* Only in Kerr: */
    double time_dilation2;     /* (v^t)^2 */
    double lower_t, lower_phi; /* v_t / v^t and v_phi / v^t */
    double proper_length;      /* dw_proper_length at the orbit */
} dw_orbit;

dw_orbit dw_kerr_orbit(double a, double chi);
dw_orbit dw_newtonian_orbit(double a);

/* The radius of the circular photon orbit. The ISCO is dw_isco of the public header. */
double dw_photon_orbit(double chi);

/* Omega - kappa: the rate at which the periapsis of a nearly circular geodesic turns. */
double dw_precession_frequency(double r, double chi);

#endif
