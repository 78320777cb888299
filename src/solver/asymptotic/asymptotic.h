/* An eccentric orbit by the method `asymptotic`, Eq. (44) of docs/eccentric.md.
 *
 * The cost of a sum of modes grows as x^2, where x = e / (b h0). But the modes that make it grow
 * are short waves, whose force is local friction. So the result is made of three parts:
 *
 *   friction       at the true softening length
 *   a sum          at a length that is affordable, less the friction at that length
 *   mode (1, -1)   where that sum fades out; it is resonant with the precession of the gas, and no
 *                  local formula holds it
 *
 * In this folder:
 *
 *   shares   how much of each part an orbit takes
 *   limit    the mean of friction over the orbit, and its error
 *   kind     its dw_kind, which adds them up. ../eccentric solves the modes. */
#ifndef DW_ASYMPTOTIC_ASYMPTOTIC_H
#define DW_ASYMPTOTIC_ASYMPTOTIC_H

#include "solver/eccentric/budget.h"

/* All are smooth in every parameter. */
typedef struct {
    double of_sum;            /* from 0 to 1; the mode (1, -1) has the rest */
    double softening_of_sum;  /* at least the true one */
    double softening_of_mode; /* likewise */
    double of_error;          /* the part of the limit's error that is left; 0 for the plain sum */
} dw_shares;

/* For a model that has passed dw_orbit_status. */
dw_shares dw_shares_of(const dw_model *model);

typedef struct {
    dw_sums value;
    double error; /* of `radial`, over its size */
} dw_limit;

/* The motion is that of the model's orbit, with any softening. */
dw_limit dw_limit_of(const dw_model *model, const dw_motion *motion);

/* The largest error that a limit leaves in any of these results, over max(1, |result|). */
double dw_worst_error_of_limit(const dw_orbit_budget *budget, const dw_limit *limit, dw_sums value);

#endif
