/* The modes (m, n) of an eccentric orbit. Equation numbers are those of docs/eccentric.md.
 *
 * A mode has the frequency m Omega_phi + n Omega_r, and its result is one number R. The work is
 * shared as widely as it can be:
 *
 *   motion, gas_grid   once for a disk: the orbit in time, and the gas on a coarse grid
 *   source_harmonics   once for each m: the source of every n
 *   wave               for each mode: its corotation, then
 *   boundary           its wave zones, and from them its boundary conditions
 *   kernel/            for each vector of modes: their paths, cells and block solve
 *
 * With these, eccentric.c solves modes to a given accuracy, and estimates the error. Above it:
 *
 *   budget, cost       the errors that the sum may have, and the work that it will take
 *   over_n             the sum at one m
 *   sampled_m          the m that are solved, and those between them
 *   over_m             the whole sum
 *   flags              whether the results depend on the gas at an edge
 *   kind               its dw_kind */
#ifndef DW_ECCENTRIC_ECCENTRIC_H
#define DW_ECCENTRIC_ECCENTRIC_H

#include "solver/eccentric/budget.h"
#include "solver/eccentric/gas_grid.h"
#include "solver/eccentric/kernel.h"
#include "solver/sum/summation.h"

/* The kind's own part of a dw_summation. */
typedef struct dw_eccentric {
    const dw_settings *settings;
    const dw_eccentric_kernel *kernel;
    dw_work *work;

    /* Of the disk at hand. */
    dw_motion motion;
    dw_gas_grid grid;
    dw_orbit_budget budget;

    /* Of the m at hand. */
    dw_source_harmonics harmonics;
    dw_eccentric_problem problem;

    dw_eccentric_job jobs[DW_MOST_LANES];
    dw_buffer wkb, terms; /* of dw_wkb_point and dw_term */
} dw_eccentric;

/* NULL without memory. */
dw_eccentric *dw_new_eccentric(const dw_settings *settings, dw_work *work);
void dw_release_eccentric(dw_summation *sum);

/* kind.c: the `take` of dw_kind. The sum will aim at this tolerance, if it is the rougher. */
bool dw_take_orbit(dw_summation *sum, double tolerance);

#define DW_NO_ECCENTRIC_PROFILES                                                                   \
    "an eccentric orbit has no steady wake and no radial profiles, since the disk's response "     \
    "changes with time: set e to 0"

/* Makes m the one at hand, with a source of this accuracy. False without memory. */
bool dw_prepare_m(dw_eccentric *self, int m, double accuracy);

/* One term of the sum over n. The source harmonics must hold its n. */
typedef struct {
    int n;
    double accuracy;
    dw_eccentric_response response; /* its error lacks those of the source and of the arc's fit */
} dw_term;

dw_code dw_solve_terms(dw_eccentric *self, dw_term *terms, size_t count);

/* ---- For the orbit at hand ---- */

/* over_n.c: gives the sum at one m in *total. If `keep` is set, it also appends the modes to
 * sum->terms. */
dw_code dw_sum_over_n(dw_summation *sum, int m, bool keep, dw_mode *total);

/* The same sum, bit for bit, from modes[0..count). They have one m and ascend in n. */
dw_mode dw_total_of_terms(const dw_mode *modes, size_t count);

/* over_m.c: the `plan` and the `sum` of dw_kind. known[0..count) are sums over n, or their modes.
 * With settings.modes, sum->terms then holds every mode of the sum. */
dw_code dw_plan_over_m(dw_summation *sum, size_t *count);
dw_code dw_sum_over_m(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result);

/* flags.c: its `find_flags`. */
dw_code dw_find_eccentric_flags(dw_summation *sum, dw_result *result);

/* A circular orbit of radius r, in the gas of the disk at hand. */
dw_disk dw_circular_orbit_at(const dw_summation *sum, double r);

#endif
