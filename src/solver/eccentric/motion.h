/* The secondary's motion in time, and the scales of its field along the way. */
#ifndef DW_ECCENTRIC_MOTION_H
#define DW_ECCENTRIC_MOTION_H

#include "physics/field/moving.h"
#include "physics/geodesic.h"
#include "solver/ode/pattern.h"

enum { DW_MOST_MOTION_TERMS = 384 };

typedef struct {
    const dw_model *model;
    dw_geodesic geodesic; /* a tiny e is raised, so that rounding does not hide its effect */
    double apsis[DW_SIDES];
    double azimuthal_frequency, radial_frequency;

    /* Rates are per radian of the mean anomaly, Omega_r t. */
    double angular_spread[2]; /* how far dphi/dt falls below its mean, and rises above it */
    double radial_speed;      /* the largest |dr/dt| */
    double strip; /* the source is analytic this far from the real axis of that anomaly */

    /* As in dw_secondary_field, each with its least value along the orbit. */
    double branch_height, decay, angular_strip;
    /* The n at which a wave's radial wavenumber is 1 / branch_height, in the hottest gas. */
    double sound_reach;
    double stretch; /* the largest sqrt(B) */

    /* Sine series in xi, from the first harmonic on: Omega_r t - xi, and phi - Omega_phi t. */
    int terms;
    double delay[DW_MOST_MOTION_TERMS], lead[DW_MOST_MOTION_TERMS];
} dw_motion;

/* For a model with e > 0 whose periapsis lies outside the ISCO. */
void dw_motion_init(dw_motion *motion, const dw_model *model);

/* The secondary at a mean anomaly from 0 to pi. *anomaly holds a guess of xi, and receives its
 * value. *lead receives phi - Omega_phi t. */
dw_secondary dw_motion_at(const dw_motion *motion, double mean_anomaly, double *anomaly,
                          double *lead);

/* How far a real radius lies outside the range of the orbit. */
static inline double dw_distance_to_orbit(const dw_motion *motion, double r) {
    return fmax(fmax(motion->apsis[DW_INNER] - r, r - motion->apsis[DW_OUTER]), 0);
}

/* And how far from the branch points of the source. */
static inline double dw_source_distance(const dw_motion *motion, double r) {
    const double outside = dw_distance_to_orbit(motion, r);
    return sqrt(outside * outside + motion->branch_height * motion->branch_height);
}

#endif
