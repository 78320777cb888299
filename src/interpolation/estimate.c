/* The error in the middle of each cell, from each axis. It has two terms.
 *
 * The smooth term is that of a resolved function: the spline's distance from polynomials of higher
 * degree through the nodes nearby. A line of under five nodes has none of those, and takes its
 * highest difference.
 *
 * The rough term is for what the nodes do not resolve, such as echoes of waves. A resolved function
 * has nearly the same highest difference on adjacent lines, and an unresolved one has not.
 *
 * A difference is given as its amplitude: that of the zigzag 1, -1, 1, ... with the same divided
 * difference. The factors are calibrated against direct solves, which
 * tools/bench/interpolation_error.py repeats. */
#include "interpolation/spline.h"

#include <stdlib.h>

/* The factors on the smooth term. Two nodes give half their difference. */
#define OF_TWO_NODES 1
#define OF_FEW_NODES 2
#define OF_MANY_NODES 3
#define OF_PREDICTION 0.33

/* On a long line, the smooth term also goes as the root of the fourth difference over the third.
 * That ratio falls as the nodes get closer, and with it the need for a margin. */
#define LONG_LINE 7
#define USUAL_RATIO 0.15
#define LEAST_RATIO 0.03

/* The factor on the rough term, with two axes. It goes as the inverse square of the number of other
 * axes, since each adds lines on which an echo can show. A single line is compared with itself. */
#define OF_ROUGHNESS 30
#define OF_ROUGHNESS_ALONE 2

enum { TOP_ORDER = 4, HIGHEST_DEGREE = 5 };
_Static_assert(DW_LINE_WORK >= HIGHEST_DEGREE + TOP_ORDER + 2, "room for the differences");

/* A code c stands for unit * 2^(c / CODES_PER_DOUBLING), and 0 for no error. */
#define CODES_PER_DOUBLING 4
#define DOUBLINGS_ABOVE_LARGEST_VALUE 8

/* ---- One line ---- */

static double *differences(const dw_line *line, size_t order) {
    return line->work + order * line->count;
}

static double *zigzag_differences(const dw_line *line, size_t order) {
    return differences(line, HIGHEST_DEGREE + 1 + order);
}

static void take_differences(dw_line *line) {
    for (size_t i = 0; i < line->count; i++) {
        differences(line, 0)[i] = line->y[i];
        zigzag_differences(line, 0)[i] = 1;
    }
    for (size_t order = 1; order <= HIGHEST_DEGREE; order++) {
        const double *lower = differences(line, order - 1);
        const double *lower_zigzag = zigzag_differences(line, order - 1);
        for (size_t i = 0; i + order < line->count; i++) {
            const double scale = 1 / (line->x[i + order] - line->x[i]);
            differences(line, order)[i] = (lower[i + 1] - lower[i]) * scale;
            if (order <= TOP_ORDER)
                zigzag_differences(line, order)[i] =
                    (lower_zigzag[i + 1] + lower_zigzag[i]) * scale;
        }
    }
}

/* The first entry of a difference that begins `back` entries before a piece, or as near there as
 * the line allows. Like the spline, it leaves out a spike beyond that piece. */
static size_t first_entry(const dw_line *line, size_t order, size_t piece, size_t back) {
    size_t low = line->first_is_spike && piece > 0;
    size_t high = line->count - 1 - (line->last_is_spike && piece + 2 < line->count);
    if (high - low < order) {
        low = 0;
        high = line->count - 1;
    }
    const size_t first = piece > low + back ? piece - back : low;
    return first + order <= high ? first : high - order;
}

static double amplitude(const dw_line *line, size_t order, size_t piece, size_t back) {
    const size_t first = first_entry(line, order, piece, back);
    return differences(line, order)[first] / zigzag_differences(line, order)[first];
}

/* The largest among the differences that are centred within an entry of the piece. */
static double largest_amplitude(const dw_line *line, size_t order, size_t piece) {
    double largest = 0;
    for (size_t back = order - 3; back <= 2; back++)
        largest = fmax(largest, fabs(amplitude(line, order, piece, back)));
    return largest;
}

/* The spline's largest distance at x from the polynomials of degree 4 and 5 round the piece. */
static double distance_from_polynomials(const dw_line *line, size_t piece, double x) {
    const double spline = dw_line_piece(line, piece, x).value;
    double largest = 0;
    for (size_t degree = TOP_ORDER; degree <= HIGHEST_DEGREE && degree < line->count; degree++)
        for (size_t back = degree - 3; back <= 2; back++) {
            const size_t first = first_entry(line, degree, piece, back);
            double value = 0;
            for (size_t k = degree + 1; k-- > 0;)
                value = value * (x - line->x[first + k]) + differences(line, k)[first];
            largest = fmax(largest, fabs(value - spline));
        }
    return largest;
}

static double share(double part, double whole) {
    return part < whole ? part / whole : 1;
}

/* The product of the distances from x to the nodes, in units of their mean spacing. The error of
 * the polynomial through them goes as that: it is least in the middle, and most in a wide interval.
 */
static double distances_to_nodes(const dw_line *line, double x) {
    const size_t last = line->count - 1;
    double product = 1;
    for (size_t k = 0; k <= last; k++)
        product *= fabs(x - line->x[k]) * (double)last / (line->x[last] - line->x[0]);
    return product;
}

/* Five nodes have a single fourth difference, which may vanish by chance. This is what the second
 * and third differences predict for it. */
static double predicted_fourth(const dw_line *line, size_t piece) {
    const double third = largest_amplitude(line, 3, piece);
    double second = 0;
    for (size_t first = 0; first < 3; first++)
        second = fmax(second, fabs(amplitude(line, 2, first, 0)));
    return third * share(third, second);
}

static double smooth_term(const dw_line *line, size_t piece) {
    const size_t count = line->count;
    const double x = (line->x[piece] + line->x[piece + 1]) / 2;
    if (count <= TOP_ORDER) {
        const double shape = count == TOP_ORDER ? pow(distances_to_nodes(line, x), 2) : 1;
        return (count == 2 ? OF_TWO_NODES : OF_FEW_NODES) * shape *
               fabs(amplitude(line, count - 1, piece, 0));
    }
    const double term = OF_MANY_NODES * distance_from_polynomials(line, piece, x);
    if (count == TOP_ORDER + 1)
        return fmax(term,
                    OF_PREDICTION * distances_to_nodes(line, x) * predicted_fourth(line, piece));
    const double ratio =
        share(largest_amplitude(line, TOP_ORDER, piece), largest_amplitude(line, 3, piece));
    return term * (count < LONG_LINE ? 1 : sqrt(fmax(ratio, LEAST_RATIO) / USUAL_RATIO));
}

/* ---- One axis ---- */

/* The arrays have an entry for each node, which holds for the interval that begins there. Their
 * numbers are multiplied by `scale`, so that single precision can hold them. */
typedef struct {
    const dw_interpolator *grid;
    size_t axis;
    double scale;
    float *error;   /* the smooth term, and in the end the square of the whole */
    float *highest; /* the amplitude of the highest difference, with its sign */
    float *rough;
    uint8_t *orders; /* of that difference */
} axis_estimate;

static void estimate_line(axis_estimate *self, dw_line *line, size_t start) {
    const size_t stride = self->grid->node_strides[self->axis], count = line->count;
    const size_t order = count > TOP_ORDER ? TOP_ORDER : count - 1;
    take_differences(line);
    /* Beside a tiny e, the first interval is half of the piece that crosses 0. */
    const size_t first = line->axis->is_even ? (count - line->axis->has_tiny_e) / 2 : 0;
    for (size_t piece = first; piece + 1 < count; piece++) {
        const bool crosses_zero = line->axis->has_tiny_e && piece == first;
        const size_t node = start + (crosses_zero ? 0 : line->nodes[piece]) * stride;
        self->error[node] = (float)(self->scale * smooth_term(line, piece));
        self->highest[node] = (float)(self->scale * amplitude(line, order, piece, 2));
        self->orders[node] = (uint8_t)order;
    }
}

/* Raises `rough` to the amplitude of the second difference of `highest` along another axis. */
static void compare_across(axis_estimate *self, size_t other) {
    const dw_spline_axis *axis = &self->grid->axes[other];
    const size_t stride = self->grid->node_strides[other];
    const double *x = axis->coordinates;
    for (size_t line = 0; axis->count > 2 && line < self->grid->nodes / axis->count; line++) {
        const size_t start = dw_line_start(line, axis->count, stride);
        for (size_t i = 0; i < axis->count; i++) {
            const size_t middle = i + (i == 0) - (i == axis->count - 1);
            const size_t at = start + middle * stride, before = at - stride, after = at + stride;
            if (self->orders[before] != self->orders[at] || self->orders[after] != self->orders[at])
                continue;
            const double t = (x[middle] - x[middle - 1]) / (x[middle + 1] - x[middle - 1]);
            const double between = (1 - t) * self->highest[before] + t * self->highest[after];
            float *rough = &self->rough[start + i * stride];
            *rough = fmaxf(*rough, (float)fabs(between - self->highest[at]) / 2);
        }
    }
}

/* The share of the highest difference that is rough counts twice, which all but removes the term
 * for a smooth function. It may be small by chance, so each interval takes its neighbours' too. */
static void add_rough_term(axis_estimate *self) {
    const dw_interpolator *grid = self->grid;
    const size_t others = grid->axis_count - 1, stride = grid->node_strides[self->axis];
    const size_t count = grid->axes[self->axis].count;
    for (size_t other = 0; other < grid->axis_count; other++)
        if (other != self->axis || others == 0)
            compare_across(self, other);
    const double factor = others ? OF_ROUGHNESS / (double)(others * others) : OF_ROUGHNESS_ALONE;
    for (size_t node = 0; node < grid->nodes; node++) {
        const double highest = fabsf(self->highest[node]), part = share(self->rough[node], highest);
        self->rough[node] = (float)(factor * highest * part * part);
    }
    for (size_t node = 0; node < grid->nodes; node++) {
        const size_t i = node / stride % count;
        const float before = i > 0 ? self->rough[node - stride] : 0;
        const float after = i + 1 < count ? self->rough[node + stride] : 0;
        const float error = self->error[node] + fmaxf(self->rough[node], fmaxf(before, after));
        self->error[node] = error * error;
    }
}

/* Replaces each square by its mean with the next along another axis, if they are known. */
static void average_across(axis_estimate *self, size_t other) {
    const size_t count = self->grid->axes[other].count, stride = self->grid->node_strides[other];
    for (size_t line = 0; line < self->grid->nodes / count; line++) {
        float *square = self->error + dw_line_start(line, count, stride);
        for (size_t i = 0; i + 1 < count; i++, square += stride)
            if (!isnan(square[stride]))
                *square = isnan(*square) ? square[stride] : (*square + square[stride]) / 2;
    }
}

/* A cell gets the root mean square of the errors of its edges. */
static void estimate_axis(axis_estimate *self, const double *values, dw_line *line,
                          dw_cell_errors *errors) {
    const dw_interpolator *grid = self->grid;
    const dw_spline_axis *axis = &grid->axes[self->axis];
    const size_t stride = grid->node_strides[self->axis];
    for (size_t node = 0; node < grid->nodes; node++) {
        self->error[node] = self->highest[node] = NAN;
        self->rough[node] = 0;
        self->orders[node] = 0;
    }
    for (size_t k = 0; k < grid->nodes / axis->count; k++) {
        const size_t start = dw_line_start(k, axis->count, stride);
        if (dw_line_fit(line, axis, values + start, stride))
            estimate_line(self, line, start);
    }
    add_rough_term(self);
    for (size_t other = 0; other < grid->axis_count; other++)
        if (other != self->axis)
            average_across(self, other);
    for (size_t cell = 0; cell < grid->nodes; cell++) {
        const double error = sqrtf(self->error[cell]) / self->scale;
        const double code = round(CODES_PER_DOUBLING * log2(error / errors->unit));
        errors->codes[cell * grid->axis_count + self->axis] =
            (uint8_t)fmin(fmax(code, 0), UINT8_MAX);
    }
}

bool dw_estimate_cells(const dw_interpolator *self, const double *values, dw_line *line,
                       dw_cell_errors *errors) {
    const size_t nodes = self->nodes;
    double largest = 1e-250; /* so that the unit is not 0 */
    for (size_t node = 0; node < nodes; node++)
        largest = fmax(largest, fabs(values[node]));
    errors->unit =
        largest * exp2(DOUBLINGS_ABOVE_LARGEST_VALUE - (double)UINT8_MAX / CODES_PER_DOUBLING);
    if (nodes == 0)
        return false;
    errors->codes = calloc(nodes, self->axis_count);
    float *work = calloc(nodes, 3 * sizeof *work + 1);
    const bool ok = work && errors->codes;
    for (size_t axis = 0; ok && axis < self->axis_count; axis++) {
        axis_estimate state = {.grid = self,
                               .axis = axis,
                               .scale = 1 / largest,
                               .error = work,
                               .highest = work + nodes,
                               .rough = work + 2 * nodes,
                               .orders = (uint8_t *)(work + 3 * nodes)};
        estimate_axis(&state, values, line, errors);
    }
    free(work);
    return ok;
}

double dw_cell_error(const dw_interpolator *self, const dw_cell_errors *errors, size_t cell,
                     size_t axis) {
    const uint8_t code = errors->codes[cell * self->axis_count + axis];
    return code ? errors->unit * exp2((double)code / CODES_PER_DOUBLING) : 0;
}
