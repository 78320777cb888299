/* The results of an eccentric orbit, and how they share the tolerance.
 *
 * Each result is linear in two sums over the modes: `torque` of m R, and `radial` of n R. */
#ifndef DW_ECCENTRIC_BUDGET_H
#define DW_ECCENTRIC_BUDGET_H

#include "solver/eccentric/motion.h"
#include "solver/sum/budget.h"
#include "solver/sum/rates.h"

/* Those two sums, or their errors. */
typedef struct {
    double torque, radial;
} dw_sums;

/* x + factor y */
static inline dw_sums dw_plus(dw_sums x, double factor, dw_sums y) {
    return (dw_sums){x.torque + factor * y.torque, x.radial + factor * y.radial};
}

static inline dw_sums dw_magnitudes(dw_sums x) {
    return (dw_sums){fabs(x.torque), fabs(x.radial)};
}

/* What missed its budget is solved again, with an aim of this part of it. */
#define DW_AIM_OF_RETRY 0.38

/* Rounding allows no finer accuracy of the source. */
#define DW_FINEST_SOURCE 1e-12

enum { DW_TORQUE, DW_RADIAL, DW_POWER, DW_A_RATE, DW_E_RATE, DW_RESULTS };

typedef struct {
    const dw_motion *motion;
    dw_budget shares;
    dw_rate rate[DW_RESULTS];
    /* A mode's R is that of the motion times this to the power |n|. It is below 1 for a tiny e. */
    double shrink;
    dw_sums allowed; /* with errors below these, every result should meet the tolerance */
} dw_orbit_budget;

/* Modes that the user will see need a strict budget. */
dw_orbit_budget dw_orbit_budget_of(const dw_motion *motion, double tolerance, bool strict);

static inline double dw_rate_of(dw_rate rate, dw_sums sums) {
    return rate.per_torque * sums.torque + rate.per_radial * sums.radial;
}

/* The share of `allowed` that these errors use. */
static inline double dw_budget_used(const dw_orbit_budget *budget, dw_sums error) {
    return error.torque / budget->allowed.torque + error.radial / budget->allowed.radial;
}

/* The largest error of any result, over max(1, |result|). */
double dw_worst_error(const dw_orbit_budget *budget, dw_sums value, dw_sums error);

/* The same for a known change of the sums, whose parts may cancel. */
double dw_worst_change(const dw_orbit_budget *budget, dw_sums total, dw_sums change);

/* Sets the five results. */
void dw_report_rates(const dw_orbit_budget *budget, dw_sums value, dw_result *result);

/* A model of the sum over n of m times the modes' sizes. */
double dw_expected_size(const dw_orbit_budget *budget, double m);

/* The accuracy that the source of m needs. */
double dw_source_accuracy(const dw_orbit_budget *budget, double m);

#endif
