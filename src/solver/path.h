/* The real part of a mode's path on one side of corotation: its cell edges, and how it ends. */
#ifndef DW_SOLVER_PATH_H
#define DW_SOLVER_PATH_H

#include "solver/buffer.h"

#include <stdbool.h>

/* A point of a smooth map from the number of an edge to its distance. */
typedef struct {
    double number, distance, step;
    double per_cell; /* 1 over the number of cells to the next knot */
} dw_knot;

/* Edges are distances from corotation, numbered outward. The first `listed` stand in a list.
 * Those of the midpoint method go on along a map, since they can run to millions. */
typedef struct {
    size_t count, listed;
    dw_buffer list; /* of double */
    size_t knot_count;
    dw_buffer knots; /* of dw_knot */

    bool radiative; /* otherwise the path ends in the eigenvector condition */
    double least;   /* it reaches at least this far */
    double most;    /* neither it nor its panel reaches further */
    double panel;   /* a radiative end's panel runs over this change in log(r - r_light) */
    bool stranded;  /* a radiative end found no wave zone */
} dw_path;

/* Edge i. *knot remembers the place in the map, for calls with falling i. */
static inline double dw_path_edge(const dw_path *path, size_t i, size_t *knot) {
    if (i < path->listed)
        return ((const double *)path->list.data)[i];

    const dw_knot *knots = path->knots.data;
    const double number = (double)(ptrdiff_t)i;
    while (*knot > 1 && knots[*knot - 1].number >= number)
        --*knot;
    /* Cubic Hermite interpolation. */
    const dw_knot *low = &knots[*knot - 1], *high = low + 1;
    const double width = high->number - low->number, t = (number - low->number) * low->per_cell;
    const double rise = high->distance - low->distance;
    const double early = width * low->step - rise, late = rise - width * high->step;
    return low->distance + t * (rise + (1 - t) * (early + t * (late - early)));
}

#endif
