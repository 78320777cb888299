/* The cubic spline along one line of a grid, through the nodes that have a value.
 *
 * Its ends are not-a-knot, and it bridges missing nodes. With three or two nodes it is a parabola
 * or a straight line. Some columns diverge at the ISCO, and such a spike at the end of a line would
 * make the whole spline oscillate. So the spline of the other nodes is then made without it, and
 * reaches it with a cubic of its own. */
#ifndef DW_INTERPOLATION_LINE_H
#define DW_INTERPOLATION_LINE_H

#include "interpolation/axis.h"

/* The arrays have an entry for each node with a value, and on an even axis for its mirror image. */
typedef struct {
    const dw_spline_axis *axis;
    size_t count;
    bool first_is_spike, last_is_spike;
    size_t *nodes; /* their numbers on the axis */
    double *x, *y, *curvatures;
    double *work; /* DW_LINE_WORK numbers for each entry */
} dw_line;

enum { DW_LINE_WORK = 11 };

typedef struct {
    double value, slope, curvature;
} dw_line_point;

/* Makes room for a line along any axis of up to `nodes` nodes. Free it whatever the answer. */
bool dw_line_init(dw_line *line, size_t nodes);
void dw_line_free(dw_line *line);

/* Fits the values that are not NaN among values[node * stride]. False if there are none. */
bool dw_line_fit(dw_line *line, const dw_spline_axis *axis, const double *values, size_t stride);

/* The cubic from entry `piece` to the next, at any coordinate x. */
dw_line_point dw_line_piece(const dw_line *line, size_t piece, double x);

/* The spline at x. Past an end, its last piece goes on. */
dw_line_point dw_line_at(const dw_line *line, double x);

/* The parabola through the entry at x and its two neighbours, or else through the nearest three. */
dw_line_point dw_line_parabola_at(const dw_line *line, double x);

/* Where line number `line` begins, in an array whose lines have `count` entries `stride` apart. */
static inline size_t dw_line_start(size_t line, size_t count, size_t stride) {
    return line / stride * stride * count + line % stride;
}

#endif
