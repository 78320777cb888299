/* The real part of a mode's path on one side of corotation: its cell edges, and how it ends. */
#ifndef DW_ODE_PATH_H
#define DW_ODE_PATH_H

#include "solver/buffer.h"

#include <math.h>
#include <stdbool.h>

/* The sizes of cells in kernel/lay_path.c hold at the reference accuracy, and go as this power of
 * the accuracy: a cell's error goes nearly as its length to the power 12. They stop growing at the
 * coarsest. */
#define DW_REFERENCE_ACCURACY 1e-7
#define DW_COARSEST_CELL_ACCURACY 1e-3
#define DW_CELL_POWER 0.086

/* A cell's length over its distance from the background's singular point shrinks by the steepness
 * over this, if that is above 1. */
#define DW_STEEP_STEEPNESS 3

/* A point of the smooth map from an edge's number to its distance; `step` is the map's slope. */
typedef struct {
    double number, distance, step;
} dw_knot;

/* The boundary condition in which a path ends. */
typedef enum { DW_EIGENVECTOR_END, DW_RADIATIVE_END, DW_OPEN_END, DW_SONIC_END } dw_end;

/* Edges are distances from corotation, numbered outward. The first `listed` are stored. The
 * midpoint method can have millions more, which are interpolated between knots. */
typedef struct {
    size_t count, listed;
    dw_buffer list; /* of double */
    size_t knot_count;
    dw_buffer knots; /* of dw_knot */

    dw_end end;   /* only a radiative end chooses its own place; the others stand at `most` */
    double least; /* the path reaches at least this distance */
    double most;  /* neither it nor a radiative end's panel reaches further than this */
    double panel; /* the end's panel runs over this change in log(r - r_singular) */
    double phase, wavenumber; /* of the last wave zone up to the end, and near the end */
    bool no_wave_zone;        /* a radiative end was wanted, but no place for it was found */
} dw_path;

static inline double dw_listed_edge(const dw_path *path, size_t i) {
    return ((const double *)path->list.data)[i];
}

/* The cubic between two knots, in powers of the edge's number less `number`. */
typedef struct {
    size_t knot;
    double number, coefficient[4];
} dw_edge_cubic;

/* Moves *cubic inward until it holds the edge `number`, which is not one of the listed. */
static inline void dw_path_seek(const dw_path *path, double number, dw_edge_cubic *cubic) {
    while (number <= cubic->number) {
        const dw_knot *low = (const dw_knot *)path->knots.data + --cubic->knot, *high = low + 1;
        const double width = high->number - low->number,
                     mean = (high->distance - low->distance) / width;
        *cubic = (dw_edge_cubic){cubic->knot,
                                 low->number,
                                 {low->distance, low->step,
                                  (3 * mean - 2 * low->step - high->step) / width,
                                  (low->step + high->step - 2 * mean) / (width * width)}};
    }
}

/* Gives the `count` edges inside edge `above`, from the outermost inward. Successive calls must
 * also go inward. *cubic starts at the last knot, with an infinite number. */
static inline void dw_path_edges(const dw_path *path, size_t above, int count, dw_edge_cubic *cubic,
                                 double *restrict edge) {
    int done = 0;
    while (done < count && above - done > path->listed) {
        const double number = (double)(ptrdiff_t)(above - done - 1), *c = cubic->coefficient;
        dw_path_seek(path, number, cubic);
        const double top = number - cubic->number;
        const int run = top < count - done ? (int)ceil(top) : count - done;
        for (int j = 0; j < run; j++) {
            const double t = top - j;
            edge[done + j] = c[0] + t * (c[1] + t * (c[2] + t * c[3]));
        }
        done += run;
    }
    for (; done < count; done++)
        edge[done] = dw_listed_edge(path, above - done - 1);
}

static inline double dw_path_edge(const dw_path *path, size_t i, dw_edge_cubic *cubic) {
    double edge = 0;
    dw_path_edges(path, i + 1, 1, cubic, &edge);
    return edge;
}

#endif
