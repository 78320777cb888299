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
#include "solver/simd/dispatch.h"

/* The kind's own part of a dw_summation. Start from zero. */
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

void dw_eccentric_init(dw_eccentric *self, const dw_settings *settings, dw_work *work);
void dw_eccentric_free(dw_eccentric *self);

/* Makes m the one at hand, with a source of this accuracy. False without memory. */
bool dw_prepare_m(dw_eccentric *self, int m, double accuracy);

/* One term of the sum over n. The source harmonics must hold its n. */
typedef struct {
    int n;
    double accuracy;
    dw_eccentric_response response; /* its error lacks those of the source and of the arc's fit */
} dw_term;

dw_code dw_solve_terms(dw_eccentric *self, dw_term *terms, size_t count);

#endif
