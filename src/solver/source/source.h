/* The source: the harmonics I_m(r) of the secondary's field, at any radius of a path.
 *
 * They are found in steps, so that the costly part is shared:
 *
 *   panels.c       once for a range of modes, cuts the radii into panels
 *   quadrature.c   and tabulates 1/s on a grid of angles and of each panel's Chebyshev radii
 *   harmonics.c    for each mode, a matrix product over the angles gives I_m at those radii, and a
 *                  Chebyshev series then gives it anywhere in a panel
 *
 * The radial solver sees only the values, so another kind of source can take this place. */
#ifndef DW_SOURCE_SOURCE_H
#define DW_SOURCE_SOURCE_H

#include "physics/field/field.h"
#include "solver/buffer.h"
#include "solver/source/angle_rule.h"

#include <complex.h>

/* A range of modes that share a table of the source, and a contour round corotation. */
typedef struct {
    int first, last;
    double accuracy; /* the finest that any of its modes aims at */
} dw_source_group;

static inline bool dw_group_holds(const dw_source_group *group, double m) {
    return m >= group->first && m <= group->last;
}

/* What a table must serve. */
typedef struct {
    dw_source_group group;
    double r_min, r_max;             /* real radii */
    double r_corotation, arc_radius; /* complex radii lie within that distance of corotation */
} dw_source_range;

/* All that a table depends on. Disks that differ only in their gas mostly have the same request,
 * because its values are rounded, and then they share the table. It holds only doubles, so that its
 * bytes can be compared. */
typedef struct {
    double first, last;
    double r_min, r_max, r_corotation, arc_radius; /* they cover those of the range */
    double e_folds, arc_e_folds;                   /* of accuracy */
    dw_perturber_key field;
} dw_source_request;

/* The first three have the variable asinh((r - a) / branch_height), which crowds their nodes near
 * the orbit. The inner and the outer one meet near corotation: two short series cost far less than
 * one that passes the branch points. The deep one has the variable ln(r - field.r_singular). */
enum { DW_ARC_PANEL, DW_OUTER_PANEL, DW_INNER_PANEL, DW_DEEP_PANEL, DW_SOURCE_PANELS };

/* The most terms of a series, and of that for the arc. */
#define DW_MOST_CHEBYSHEV_TERMS 400
#define DW_MOST_ARC_TERMS 48

/* The table of cosines has three periods, so that the transform seldom has to wrap an index. */
enum { DW_COSINES_PER_TERM = 6 };

typedef struct {
    /* The series' argument, from -1 to 1, is (variable - centre) * scale. */
    double centre, scale;
    int first, terms; /* its radii in the table */
    double fall;      /* the ratio of one term to the one before it, on average */
} dw_source_panel;

/* I_m(radius i) = sum over j of cos(m angle[j]) weighted[j * stride + i], times the mode's window
 * if that is its own. Start from zero, and release `memory` at the end. */
typedef struct {
    dw_source_request request;
    size_t edition; /* counts the tables that it has held */
    dw_source_panel panel[DW_SOURCE_PANELS];
    int panels; /* the deep one may be missing */
    /* The inner panel lies between these. r_deep is 0 if no path goes further in than it reaches.
     */
    double r_deep, r_corotation;

    dw_angle_rule rule;
    int stride;              /* the radii of all panels, padded to whole vectors */
    const double *cosines;   /* from DW_COSINES_PER_TERM * first on: cos(pi i / (terms - 1)) */
    const double *angle;     /* Psi */
    const double *haversine; /* sin^2(Psi / 2) */
    const double *weighted;  /* the quadrature's weight over s */

    /* Whether radii inside r_deep take the Taylor series, and whether any of this table's modes
     * have terms in it. Higher modes count as zero there. */
    bool uses_series, has_terms;
    dw_perturber_series series;
    dw_buffer memory;
} dw_source;

dw_source_request dw_source_request_for(const dw_model *model, const dw_source_range *range);

/* Sets the panels, r_deep, r_corotation, and whether the Taylor series is used, from its request.
 */
void dw_lay_source_panels(dw_source *source, const dw_model *model);

/* Fills *source, unless it already holds that table. False without memory. */
bool dw_source_tabulate(dw_source *source, const dw_model *model, const dw_source_range *range)
    DW_PER_TYPE(source_tabulate);

#endif
