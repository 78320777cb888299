/* The equatorial plane of the Kerr metric, in Boyer-Lindquist coordinates. */
#ifndef DW_PHYSICS_SPACETIME_H
#define DW_PHYSICS_SPACETIME_H

#include "physics/number.h"

/* The t and phi components of a vector or covector, and of a symmetric tensor. */
typedef struct {
    number t, phi;
} dw_vector;

typedef struct {
    number tt, tphi, phiphi;
} dw_tensor;

/* Contracts a tensor with the vector (1, omega). */
static inline dw_vector dw_contract(dw_tensor g, number omega) {
    return (dw_vector){g.tt + omega * g.tphi, g.tphi + omega * g.phiphi};
}

/* g + factor h */
static inline dw_tensor dw_tensor_sum(dw_tensor g, number factor, dw_tensor h) {
    return (dw_tensor){g.tt + factor * h.tt, g.tphi + factor * h.tphi,
                       g.phiphi + factor * h.phiphi};
}

static inline number dw_delta(double chi, number r) {
    return r * (r - 2) + chi * chi;
}

/* The proper radial distance, up to a constant. */
static inline number dw_proper_length(number r, number root_delta) {
    return root_delta + number_log(r - 1 + root_delta);
}

typedef struct {
    dw_tensor g, first_derivative, second_derivative; /* with respect to r */
    number delta;
} dw_metric;

/* Eq. (1), where u is 1/r. */
static inline dw_metric dw_metric_at(double chi, number r, number u) {
    const double chi2 = chi * chi;
    const number u2 = u * u, u3 = u2 * u;
    return (dw_metric){
        .g = {2 * u - 1, -2 * chi * u, r * r + chi2 + 2 * chi2 * u},
        .first_derivative = {-2 * u2, 2 * chi * u2, 2 * r - 2 * chi2 * u2},
        .second_derivative = {4 * u3, -4 * chi * u3, 2 + 4 * chi2 * u3},
        .delta = dw_delta(chi, r),
    };
}

static inline double dw_horizon(double chi) {
    return 1 + sqrt(1 - chi * chi);
}

#endif
