/* The real part of a mode's path on one side of corotation: its cell edges, and how it ends. */
#ifndef DW_SOLVER_PATH_H
#define DW_SOLVER_PATH_H

#include "solver/buffer.h"

#include <stdbool.h>

/* A point of a smooth map from the number of an edge to its distance. */
typedef struct {
    double number, distance, step;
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

/* The cubic between two knots, in powers of the edge's number less `number`. */
typedef struct {
    size_t knot;
    double number, coefficient[4];
} dw_piece;

/* Edge i, for calls with falling i. *piece starts at the last knot, with an infinite number. */
static inline double dw_path_edge(const dw_path *path, size_t i, dw_piece *piece) {
    if (i < path->listed)
        return ((const double *)path->list.data)[i];

    const double number = (double)(ptrdiff_t)i, *c = piece->coefficient;
    while (__builtin_expect(number <= piece->number, 0)) {
        const dw_knot *low = (const dw_knot *)path->knots.data + --piece->knot, *high = low + 1;
        const double width = high->number - low->number,
                     mean = (high->distance - low->distance) / width;
        *piece =
            (dw_piece){piece->knot,
                       low->number,
                       {low->distance, low->step, (3 * mean - 2 * low->step - high->step) / width,
                        (low->step + high->step - 2 * mean) / (width * width)}};
    }
    const double t = number - piece->number;
    return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

#endif
