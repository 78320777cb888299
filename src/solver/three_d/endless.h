/* The sum of all modes from some first one to infinity, in three dimensions.
 *
 * With no softening, the torque of a mode falls only as 1 / m^2, so the sum cannot be cut off. The
 * first few modes are added one by one. The rest is an integral over m, by Gauss-Legendre
 * quadrature in a variable 0 < x < 1, plus the end term of Euler and Maclaurin. */
#ifndef DW_THREE_D_ENDLESS_H
#define DW_THREE_D_ENDLESS_H

#include "solver/sum/summation.h"

enum { DW_MOST_DIRECT_MODES = 48, DW_MOST_MODE_NODES = 96 };

typedef struct {
    double sum;
    double mode_error, sampling_error; /* the modes' own, and that of solving only some of them */

    int first, direct, nodes;
    double running[DW_MOST_DIRECT_MODES]; /* the sum up to each direct mode */
    double before_integral;               /* the last of them, plus the end term */
    double scale;                         /* of the map from x to m */
    double legendre[DW_MOST_MODE_NODES];  /* the series of the integrand in x */
} dw_endless;

static inline double dw_endless_error(const dw_endless *endless) {
    return endless->mode_error + endless->sampling_error;
}

/* For the disk at hand. */
dw_code dw_sum_endless(dw_summation *sum, int first, dw_endless *endless);

/* The first m at which the running sum reaches `target`, coming from zero. It need not fit in an
 * int. */
double dw_endless_crossing(const dw_endless *endless, double target);

/* The m past which the running sum stays within `margin` of the whole. */
double dw_endless_settled(const dw_endless *endless, double margin);

#endif
