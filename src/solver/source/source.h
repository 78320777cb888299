/* The source: the harmonics I_m(r) of the secondary's field, at any radius of a path.
 *
 * They are found in two steps, so that the costly part is shared:
 *
 *   quadrature.c   once for a range of modes, 1/s on a grid of angles and Chebyshev radii
 *   harmonics.c    for each mode, a matrix product over the angles gives I_m at those radii, and a
 *                  Chebyshev series then gives it anywhere, also a little off the real axis
 *
 * The series is in the variable asinh((r - a) / branch_height), which crowds its nodes round the
 * orbit. The radial solver sees only the values, so another kind of source can take this place. */
#ifndef DW_SOURCE_SOURCE_H
#define DW_SOURCE_SOURCE_H

#include "physics/field/field.h"
#include "solver/buffer.h"

#include <complex.h>

/* What a table must serve. */
typedef struct {
    int first, last;     /* modes */
    double r_min, r_max; /* radii */
    double accuracy;
} dw_source_range;

/* I_m(radius i) = sum over j of cos(m angle[j]) weighted[j * stride + i]. Start from zero, and
 * release `memory` at the end. */
typedef struct {
    /* The series' argument, from -1 to 1, is (asinh((r - a) / branch_height) - centre) * scale. */
    double centre, scale;
    int radii, angles;
    int stride;              /* `radii`, padded to whole vectors */
    const double *cosines;   /* cos(pi i / (radii - 1)), over a whole period */
    const double *angle;     /* Psi */
    const double *haversine; /* sin^2(Psi / 2) */
    const double *weighted;  /* the quadrature's weight over s */

    /* Whether radii inside DW_SERIES_RADIUS take the Taylor series, and whether this table's modes
     * have any terms in it. Higher modes count as zero there. */
    bool uses_series, has_terms;
    dw_field_series series;
    dw_buffer memory;
} dw_source;

/* Fills *source. False without memory. */
bool dw_source_tabulate(dw_source *source, const dw_model *model, const dw_source_range *range)
    DW_PER_TYPE(source_tabulate);

/* The argument of the Chebyshev series at a complex radius. */
double complex dw_source_argument(const dw_source *source, const dw_model *model, double complex r);

#endif
