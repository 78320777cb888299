#include "interpolation/axis.h"

#include <stdlib.h>
#include <string.h>

/* The lowest e serves down to 0 if it is at most this, and at most this fraction of the next. */
#define TINY_E 1e-3
#define TINY_E_OVER_NEXT 0.1

/* Two nodes count as geometric if their ratio is above this. */
#define TWO_NODES_LOG_RATIO 3

/* The variance of the logarithms of the widths of the intervals. A tiny e is left out. */
static double unevenness(const dw_spline_axis *axis) {
    double before = dw_coordinate(axis, axis->nodes[0]), mean = 0, squares = 0, count = 0;
    for (size_t i = axis->has_tiny_e ? 2 : 1; i < axis->count; i++) {
        const double coordinate = dw_coordinate(axis, axis->nodes[i]);
        const double step = log(coordinate - before) - mean;
        count++;
        mean += step / count;
        squares += step * step * (count - 1) / count;
        before = coordinate;
    }
    return squares / count;
}

/* Takes a scale in place of the axis's own, if that makes the nodes more even. */
static void offer_scale(dw_spline_axis *axis, dw_scale scale, double unit) {
    dw_spline_axis other = *axis;
    other.scale = scale;
    other.unit = unit;
    if (unevenness(&other) < unevenness(axis))
        *axis = other;
}

static void choose_scale(dw_spline_axis *axis, const char *name) {
    const double *nodes = axis->nodes;
    if (axis->is_even) {
        /* asinh is odd, is linear near 0, and suits geometric nodes further out. On a long axis,
         * some 64 of the nodes are tried as its unit. */
        for (size_t i = axis->has_tiny_e ? 2 : 1; i < axis->count; i += 1 + axis->count / 64)
            offer_scale(axis, DW_ASINH_SCALE, nodes[i]);
    } else if (nodes[0] > 0) {
        if (strcmp(name, "beta_cool") == 0 ||
            (axis->count == 2 && nodes[1] > TWO_NODES_LOG_RATIO * nodes[0]))
            axis->scale = DW_LOG_SCALE;
        else
            offer_scale(axis, DW_LOG_SCALE, 0);
    }
}

/* The number of nodes that a line along the axis has before node 0, once it is mirrored, less one
 * if the line leaves node 0 out. */
static size_t mirrored_nodes(const dw_spline_axis *axis) {
    return axis->is_even ? axis->count - 1 - axis->has_tiny_e : 0;
}

bool dw_is_knot(const dw_spline_axis *axis, size_t node) {
    const size_t before = mirrored_nodes(axis), length = before + axis->count;
    const size_t from_end = axis->has_end_knots && length > DW_CUBIC_TERMS ? 1 : 2;
    return node > 0 && before + node >= from_end && node + from_end < axis->count;
}

/* The recurrence of Cox and de Boor, on polynomials in t. knots[0] is the first knot of the
 * interval's first B-spline. */
static void expand_b_splines(const dw_spline_axis *axis, const size_t *knots, size_t node,
                             dw_interval *interval) {
    const double *x = axis->coordinates, width = x[node + 1] - x[node];
    double terms[DW_CUBIC_TERMS + 1][DW_CUBIC_TERMS] = {{0}};
    terms[axis->order - 1][0] = 1;
    for (size_t degree = 1; degree < axis->order; degree++)
        for (size_t k = axis->order - 1 - degree; k < axis->order; k++) {
            const double left = x[knots[k]], right = x[knots[k + degree + 1]];
            const double rise = x[knots[k + degree]] - left, fall = right - x[knots[k + 1]];
            const double up = rise > 0 ? 1 / rise : 0, down = fall > 0 ? 1 / fall : 0;
            for (size_t p = degree + 1; p-- > 0;)
                terms[k][p] = up * (x[node] - left) * terms[k][p] +
                              down * (right - x[node]) * terms[k + 1][p] +
                              (p ? width * (up * terms[k][p - 1] - down * terms[k + 1][p - 1]) : 0);
        }
    for (size_t k = 0; k < axis->order; k++)
        for (size_t p = 0; p < DW_CUBIC_TERMS; p++)
            interval->powers[p][k] = terms[k][p];
}

/* `knots` are those of this B-spline. */
static dw_b_spline describe_b_spline(const dw_spline_axis *axis, const size_t *knots) {
    const double *x = axis->coordinates;
    const size_t degree = axis->order - 1, last = knots[axis->order];
    const double at = x[knots[(degree + 1) / 2]];
    const double before = x[knots[1]] - at, after = x[knots[degree]] - at;
    return (dw_b_spline){.at = at,
                         .slope = (before + after) / (double)degree,
                         .curvature = before * after / 6,
                         .first_node = knots[0] + (knots[0] > 0),
                         .last_node = last - (last + 1 < axis->count)};
}

static bool make_b_splines(dw_spline_axis *axis) {
    const size_t length = mirrored_nodes(axis) + axis->count, last = axis->count - 1;
    axis->order = length < DW_CUBIC_TERMS ? length : DW_CUBIC_TERMS;
    size_t *knots =
        calloc(axis->count + 2 * axis->order, sizeof *knots); /* as nodes; each end repeats */
    axis->intervals = calloc(axis->count, sizeof *axis->intervals);
    axis->b_splines = calloc(axis->count + axis->order, sizeof *axis->b_splines);
    const bool ok = knots && axis->intervals && axis->b_splines;
    if (ok) {
        size_t count = axis->order;
        for (size_t node = 0; node < last; node++) {
            if (dw_is_knot(axis, node))
                knots[count++] = node;
            const double start = axis->coordinates[node];
            axis->intervals[node] =
                (dw_interval){.start = start,
                              .inverse_width = 1 / (axis->coordinates[node + 1] - start),
                              .first = count - axis->order};
        }
        axis->b_spline_count = count;
        for (size_t k = 0; k < axis->order; k++)
            knots[count + k] = last;
        for (size_t node = 0; node < last; node++)
            expand_b_splines(axis, knots + axis->intervals[node].first, node,
                             &axis->intervals[node]);
        for (size_t k = 0; k < count; k++)
            axis->b_splines[k] = describe_b_spline(axis, knots + k);
    }
    free(knots);
    return ok;
}

bool dw_spline_axis_init(dw_spline_axis *axis, const char *name, const double *nodes, size_t count,
                         bool has_end_knots) {
    *axis = (dw_spline_axis){.has_end_knots = has_end_knots};
    name = name ? name : "";
    if (strcmp(name, "e") == 0 && nodes[0] >= 0) {
        const size_t lowest = nodes[0] == 0;
        axis->has_tiny_e = lowest + 1 < count &&
                           nodes[lowest] <= fmin(TINY_E, TINY_E_OVER_NEXT * nodes[lowest + 1] *
                                                             (1 + DW_SAME_VALUE));
        axis->is_even = lowest || axis->has_tiny_e;
        axis->added = axis->is_even && !lowest;
    }
    axis->count = count + axis->added;
    axis->nodes = calloc(axis->count, sizeof *axis->nodes);
    axis->coordinates = calloc(axis->count, sizeof *axis->coordinates);
    if (!axis->nodes || !axis->coordinates)
        return false;
    memcpy(axis->nodes + axis->added, nodes, count * sizeof *nodes);
    choose_scale(axis, name);
    for (size_t i = 0; i < axis->count; i++)
        axis->coordinates[i] = dw_coordinate(axis, axis->nodes[i]);
    return make_b_splines(axis);
}

void dw_spline_axis_free(dw_spline_axis *axis) {
    free(axis->nodes);
    free(axis->coordinates);
    free(axis->intervals);
    free(axis->b_splines);
}

double dw_axis_middle(const dw_spline_axis *axis, size_t node) {
    const double middle = (axis->coordinates[node] + axis->coordinates[node + 1]) / 2;
    if (axis->scale == DW_LINEAR_SCALE)
        return middle;
    return axis->scale == DW_LOG_SCALE ? exp(middle) : axis->unit * sinh(middle);
}

void dw_axis_ends(const dw_spline_axis *axis, const dw_axis_place *place, size_t *below,
                  size_t *above) {
    const double low = axis->nodes[place->interval], high = axis->nodes[place->interval + 1];
    const double slack = DW_SAME_VALUE * fmax(fabs(place->value), high - low);
    *below = place->interval + (high - place->value <= slack);
    *above = place->value - low <= slack ? *below : place->interval + 1;
}
