/* The state of a sum: the disk at hand, and work space that is used again for the next one. */
#ifndef DW_SUM_SUMMATION_H
#define DW_SUM_SUMMATION_H

#include "solver/circular/layout.h"
#include "solver/circular/radial.h"
#include "solver/eccentric/eccentric.h"
#include "solver/eccentric/orbit_budget.h"
#include "solver/smoothing/doubt.h"
#include "solver/sum/solved.h"
#include "solver/three_d/vertical.h"

enum { DW_NOT_POSED = -1 };

/* The limits of h0. */
#define DW_THINNEST 1e-4
#define DW_THICKEST 0.3

typedef struct {
    dw_radial radial;
    dw_vertical vertical;
    dw_eccentric eccentric;
    const dw_settings *settings;
    const dw_disk_table *table; /* or NULL */
    dw_span_rules span_rules;

    /* The disk at hand. These do not change while it is solved. */
    dw_model model;
    dw_pattern pattern;
    int status; /* DW_OK, or why the disk has no torque */
    dw_table_doubt doubt;
    dw_budget budget;
    dw_orbit_budget orbit_budget; /* in its place, if the orbit is eccentric */
    dw_radii radii;
    dw_layout layout; /* for a circular orbit in two dimensions */

    /* The last problem is kept, since the next modes often belong to the same band. */
    dw_problem problem;
    int posed_after; /* how many failed tries it allows for, or DW_NOT_POSED */

    dw_problem check; /* for the comparisons that decide the flags */

    dw_solved solved;                     /* for an eccentric orbit, the sums over n */
    dw_solved terms;                      /* and the modes (m, n) that are kept */
    dw_buffer spans, wanted, fresh, walk; /* of dw_span, double, dw_mode and dw_term */
} dw_summation;

/* As for dw_radial_init. */
bool dw_summation_init(dw_summation *sum, const dw_settings *settings);
void dw_summation_free(dw_summation *sum);

/* DW_OK, or what is wrong with the gas along the orbit itself. */
int dw_orbit_status(const dw_model *model);

/* A circular orbit of radius r, in the gas of the disk at hand. */
dw_disk dw_disk_at_radius(const dw_summation *sum, double r);

/* Makes *disk the disk at hand. The radii are those of its profiles, and must outlive their use.
 * False without memory. */
bool dw_take_disk(dw_summation *sum, const dw_disk *disk, dw_radii radii);

#endif
