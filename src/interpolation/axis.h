/* One axis of a grid: the coordinate in which the spline runs along it, and its B-splines. */
#ifndef DW_INTERPOLATION_AXIS_H
#define DW_INTERPOLATION_AXIS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Values that differ by less than this fraction are the same. */
#define DW_SAME_VALUE 1e-12

enum { DW_CUBIC_TERMS = 4 };

typedef enum { DW_LINEAR_SCALE, DW_LOG_SCALE, DW_ASINH_SCALE } dw_scale;

/* From one node to the next. */
typedef struct {
    double start, inverse_width; /* in the coordinate */
    size_t first;                /* of the B-splines that are not zero here */
    /* powers[p][k] is the factor of t^p in B-spline first + k, where t runs from 0 to 1. */
    double powers[DW_CUBIC_TERMS][DW_CUBIC_TERMS];
} dw_interval;

/* A spline f has the coefficient f + slope f' + curvature f'' for this B-spline, all taken at the
 * coordinate `at` (de Boor & Fix 1973, J. Approx. Theory 8, 19). */
typedef struct {
    double at, slope, curvature;
    size_t first_node, last_node; /* where it is not zero */
} dw_b_spline;

typedef struct {
    size_t count;
    double *nodes, *coordinates;
    dw_scale scale;
    double unit; /* of the asinh scale, whose coordinate is asinh(value / unit) */

    /* Every column is even in e. An even axis has its node 0 at e = 0, and lines along it are
     * mirrored there. The solver's errors at e = 0 and at a tiny e would make a steep slope between
     * the two. So if node 1 is tiny, node 0 only repeats its rows, and no spline passes through it.
     */
    bool is_even, has_tiny_e;
    size_t added; /* 1 if node 0 is not among the caller's nodes, and otherwise 0 */

    /* The second and the last but one node are knots only with `has_end_knots`. They let a spike at
     * an end stay in its interval (line.h), and cost two more coefficients. */
    bool has_end_knots;
    size_t order; /* the number of B-splines in an interval: 4, or fewer on an axis of few nodes */
    size_t b_spline_count;
    dw_b_spline *b_splines;
    dw_interval *intervals;
} dw_spline_axis;

/* `name` may be NULL. False if memory runs out; free it whatever the answer. */
bool dw_spline_axis_init(dw_spline_axis *axis, const char *name, const double *nodes, size_t count,
                         bool has_end_knots);
void dw_spline_axis_free(dw_spline_axis *axis);

bool dw_is_knot(const dw_spline_axis *axis, size_t node);

/* The value halfway between a node and the next, in the coordinate. */
double dw_axis_middle(const dw_spline_axis *axis, size_t node);

/* The place among the caller's nodes of the one whose rows `node` has. */
static inline size_t dw_given_node(const dw_spline_axis *axis, size_t node) {
    return (node == 0 && axis->has_tiny_e ? 1 : node) - axis->added;
}

static inline double dw_coordinate(const dw_spline_axis *axis, double value) {
    if (axis->scale == DW_LINEAR_SCALE)
        return value;
    return axis->scale == DW_LOG_SCALE ? log(value) : asinh(value / axis->unit);
}

static inline double dw_coordinate_slope(const dw_spline_axis *axis, double value) {
    if (axis->scale == DW_LINEAR_SCALE)
        return 1;
    return 1 / (axis->scale == DW_LOG_SCALE ? value : hypot(value, axis->unit));
}

/* The place of the last of `count` ascending numbers that is at most x, or else 0. The number of
 * steps of this bisection is fixed, so that the CPU has no branch to predict. */
static inline size_t dw_last_at_most(const double *numbers, size_t count, double x) {
    size_t below = 0;
    for (size_t left = count; left > 1; left -= left / 2)
        below += numbers[below + left / 2] <= x ? left / 2 : 0;
    return below;
}

/* Where a value lies on an axis. */
typedef struct {
    double value;    /* moved onto the axis, if rounding had left it outside */
    size_t interval; /* also the node below */
    double fraction; /* of the way to the next node, in the coordinate */
} dw_axis_place;

/* False if the value is outside the axis. */
static inline bool dw_axis_locate(const dw_spline_axis *axis, double value, dw_axis_place *place) {
    const double low = axis->nodes[0], high = axis->nodes[axis->count - 1];
    if (!(value >= low && value <= high)) {
        const double end = value < low ? low : high;
        if (!(fabs(value - end) <= DW_SAME_VALUE * (end != 0 ? fabs(end) : high - low)))
            return false;
        value = end;
    }
    const size_t below = dw_last_at_most(axis->nodes, axis->count - 1, value);
    const dw_interval *interval = &axis->intervals[below];
    *place = (dw_axis_place){
        value, below, (dw_coordinate(axis, value) - interval->start) * interval->inverse_width};
    return true;
}

/* Sets the nodes on the two sides of a place. One that is within rounding of a node has it twice.
 */
void dw_axis_ends(const dw_spline_axis *axis, const dw_axis_place *place, size_t *below,
                  size_t *above);

#endif
