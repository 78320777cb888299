#include "interpolation/line.h"

#include <stdlib.h>

/* An end is a spike if its third difference is this many times those of the next two nodes. */
#define SPIKE 5

bool dw_line_init(dw_line *line, size_t nodes) {
    const size_t room = 2 * nodes;
    *line = (dw_line){.nodes = calloc(room, sizeof *line->nodes),
                      .x = calloc(room, (3 + DW_LINE_WORK) * sizeof *line->x)};
    if (!line->nodes || !line->x)
        return false;
    line->y = line->x + room;
    line->curvatures = line->y + room;
    line->work = line->curvatures + room;
    return true;
}

void dw_line_free(dw_line *line) {
    free(line->nodes);
    free(line->x);
}

static void take(dw_line *line, size_t node, double side, double value) {
    if (isnan(value))
        return;
    line->nodes[line->count] = node;
    line->x[line->count] = side * line->axis->coordinates[node];
    line->y[line->count++] = value;
}

/* Divided differences, which begin at entry i. */
static double first_difference(const dw_line *line, size_t i) {
    return (line->y[i + 1] - line->y[i]) / (line->x[i + 1] - line->x[i]);
}

static double second_difference(const dw_line *line, size_t i) {
    return (first_difference(line, i + 1) - first_difference(line, i)) /
           (line->x[i + 2] - line->x[i]);
}

static double third_difference(const dw_line *line, size_t i) {
    return (second_difference(line, i + 1) - second_difference(line, i)) /
           (line->x[i + 3] - line->x[i]);
}

/* The curvatures of the one polynomial through the entries from `first` to `last`, at most four. */
static void solve_polynomial(dw_line *line, size_t first, size_t last) {
    const double *x = line->x;
    const double second = last >= first + 2 ? second_difference(line, first) : 0;
    const double third = last == first + 3 ? third_difference(line, first) : 0;
    const double sum = last == first + 3 ? x[first] + x[first + 1] + x[first + 2] : 0;
    for (size_t i = first; i <= last; i++)
        line->curvatures[i] = 2 * (second + third * (3 * x[i] - sum));
}

/* The curvatures of the not-a-knot spline through those entries. The slope is continuous at each
 * inner one, which gives a tridiagonal system once the two end conditions are put in. */
static void solve_spline(dw_line *line, size_t first, size_t last) {
    if (last < first + DW_CUBIC_TERMS) {
        solve_polynomial(line, first, last);
        return;
    }
    const double *x = line->x;
    double *m = line->curvatures, *ratio = line->work;
    const double head = (x[first + 1] - x[first]) / (x[first + 2] - x[first + 1]);
    const double tail = (x[last] - x[last - 1]) / (x[last - 1] - x[last - 2]);
    m[first] = ratio[first] = 0;
    for (size_t i = first + 1; i < last; i++) {
        double below = x[i] - x[i - 1], above = x[i + 1] - x[i], middle = 2 * (below + above);
        if (i == first + 1) {
            middle += below * (1 + head);
            above -= below * head;
        } else if (i == last - 1) {
            middle += above * (1 + tail);
            below -= above * tail;
        }
        const double bend = 6 * (first_difference(line, i) - first_difference(line, i - 1));
        const double scale = 1 / (middle - below * ratio[i - 1]);
        ratio[i] = above * scale;
        m[i] = (bend - below * m[i - 1]) * scale;
    }
    for (size_t i = last - 2; i > first; i--)
        m[i] -= ratio[i] * m[i + 1];
    m[first] = m[first + 1] + head * (m[first + 1] - m[first + 2]);
    m[last] = m[last - 1] + tail * (m[last - 1] - m[last - 2]);
}

/* `end` and the next two say where the third differences begin. `joint` is the entry next to it. */
static bool is_spike(const dw_line *line, size_t joint, size_t end, size_t next, size_t last) {
    return dw_is_knot(line->axis, line->nodes[joint]) &&
           fabs(third_difference(line, end)) >
               SPIKE * fmax(fabs(third_difference(line, next)), fabs(third_difference(line, last)));
}

/* The curvature at the end beside `joint` that makes the slope continuous there. */
static void join_spike(dw_line *line, size_t end, size_t joint, size_t inner) {
    const double *x = line->x;
    double *m = line->curvatures;
    const double outside = fabs(x[end] - x[joint]), inside = fabs(x[inner] - x[joint]);
    const double bend = 6 * (first_difference(line, joint) - first_difference(line, joint - 1));
    m[end] = (bend - 2 * (outside + inside) * m[joint] - inside * m[inner]) / outside;
}

bool dw_line_fit(dw_line *line, const dw_spline_axis *axis, const double *values, size_t stride) {
    line->axis = axis;
    line->count = 0;
    for (size_t node = axis->is_even ? axis->count - 1 : 0; node > 0; node--)
        take(line, node, -1, values[node * stride]);
    for (size_t node = axis->has_tiny_e; node < axis->count; node++)
        take(line, node, 1, values[node * stride]);
    if (line->count == 0)
        return false;

    const size_t last = line->count - 1;
    const size_t reach = line->count > 5 ? 2 : 1;
    const bool is_long = line->count > DW_CUBIC_TERMS;
    line->first_is_spike = is_long && is_spike(line, 1, 0, 1, reach);
    line->last_is_spike = is_long && is_spike(line, last - 1, last - 3, last - 4, last - 3 - reach);
    solve_spline(line, line->first_is_spike, last - line->last_is_spike);
    if (line->first_is_spike)
        join_spike(line, 0, 1, 2);
    if (line->last_is_spike)
        join_spike(line, last, last - 1, last - 2);
    return true;
}

dw_line_point dw_line_piece(const dw_line *line, size_t piece, double x) {
    const double *m = line->curvatures + piece;
    const double width = line->x[piece + 1] - line->x[piece], u = x - line->x[piece];
    const double slope = first_difference(line, piece) - width * (2 * m[0] + m[1]) / 6;
    const double third = (m[1] - m[0]) / width;
    return (dw_line_point){line->y[piece] + u * (slope + u * (m[0] / 2 + u * third / 6)),
                           slope + u * (m[0] + u * third / 2), m[0] + u * third};
}

dw_line_point dw_line_at(const dw_line *line, double x) {
    if (line->count == 1)
        return (dw_line_point){line->y[0], 0, 0};
    return dw_line_piece(line, dw_last_at_most(line->x, line->count - 1, x), x);
}

dw_line_point dw_line_parabola_at(const dw_line *line, double x) {
    if (line->count < 3)
        return dw_line_at(line, x);
    const size_t middle = dw_last_at_most(line->x, line->count - 1, x), i = middle ? middle - 1 : 0;
    const double first = first_difference(line, i), second = second_difference(line, i);
    const double u = x - line->x[i], v = x - line->x[i + 1];
    return (dw_line_point){line->y[i] + u * (first + v * second), first + (u + v) * second,
                           2 * second};
}
