/* The columns at one point. This file is compiled for each vector path. */
#include "interpolation/spline.h"
#include "physics/number.h"
#include "solver/simd/lanes.h"

/* The four B-splines of an interval, side by side. On the last axis their coefficients are too. */
typedef double four __attribute__((vector_size(DW_CUBIC_TERMS * sizeof(double))));

enum { INNER_AXES = 3 }; /* the last axes, whose sums are written out */

/* The sum along one axis. Where there are fewer than four B-splines, the other weights are 0. */
typedef struct {
    four weights;
    size_t order;
    size_t offsets[DW_CUBIC_TERMS]; /* of their coefficients, from the first */
} axis_sum;

INLINE void weigh(axis_sum *sum, const dw_interval *interval, double t) {
    four p[DW_CUBIC_TERMS];
    memcpy(p, interval->powers, sizeof p);
    sum->weights = p[0] + t * (p[1] + t * (p[2] + t * p[3]));
}

/* The weights that give the derivative by the axis's own value. */
INLINE void weigh_slope(axis_sum *sum, const dw_spline_axis *axis, const dw_axis_place *place) {
    const dw_interval *interval = &axis->intervals[place->interval];
    const double t = place->fraction;
    four p[DW_CUBIC_TERMS];
    memcpy(p, interval->powers, sizeof p);
    sum->weights = (p[1] + t * (2 * p[2] + 3 * t * p[3])) *
                   (interval->inverse_width * dw_coordinate_slope(axis, place->value));
}

INLINE double inner_sum(const axis_sum sums[INNER_AXES], const double *coefficients) {
    four total = {0};
    UNROLLED for (int i = 0; i < DW_CUBIC_TERMS; i++) {
        four plane = {0};
        UNROLLED for (int j = 0; j < DW_CUBIC_TERMS; j++) {
            four row;
            memcpy(&row, coefficients + sums[0].offsets[i] + sums[1].offsets[j], sizeof row);
            plane += sums[1].weights[j] * row;
        }
        total += sums[0].weights[i] * plane;
    }
    total *= sums[2].weights;
    return (total[0] + total[2]) + (total[1] + total[3]);
}

/* The sum over `outer` axes and then the inner ones. It recurses at most DW_MOST_AXES deep. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static double whole_sum(const axis_sum *sums, size_t outer, const double *coefficients) {
    if (outer == 0)
        return inner_sum(sums, coefficients);
    double total = 0;
    for (size_t k = 0; k < sums->order; k++) {
        const double *part = coefficients + sums->offsets[k];
        total += sums->weights[k] *
                 (outer == 1 ? inner_sum(sums + 1, part) : whole_sum(sums + 1, outer - 1, part));
    }
    return total;
}

/* All sums at one point. A grid of few axes has further ones in front, with a single weight. */
typedef struct {
    axis_sum sums[DW_MOST_AXES];
    size_t in_front, outer;
    size_t first; /* coefficient */
} point_sums;

INLINE void prepare(point_sums *at, const dw_interpolator *self, const dw_axis_place *places) {
    at->in_front = self->axis_count < INNER_AXES ? INNER_AXES - self->axis_count : 0;
    at->outer = at->in_front + self->axis_count - INNER_AXES;
    at->first = 0;
    for (size_t i = 0; i < at->in_front; i++)
        at->sums[i] = (axis_sum){.weights = {1}};
    for (size_t i = 0; i < self->axis_count; i++) {
        const dw_spline_axis *axis = &self->axes[i];
        const dw_interval *interval = &axis->intervals[places[i].interval];
        axis_sum *sum = &at->sums[at->in_front + i];
        weigh(sum, interval, places[i].fraction);
        sum->order = axis->order;
        UNROLLED for (size_t k = 0; k < DW_CUBIC_TERMS; k++) {
            sum->offsets[k] = k < axis->order ? k * self->strides[i] : 0;
        }
        at->first += interval->first * self->strides[i];
    }
}

/* `value` is the column's, still divided by e^2 if its form is. */
static void differentiate(const dw_interpolator *self, const dw_spline_column *column,
                          point_sums *at, const dw_axis_place *places, double value,
                          double *gradient, size_t spacing) {
    for (size_t i = 0; i < self->axis_count; i++) {
        axis_sum *sum = &at->sums[at->in_front + i];
        const axis_sum kept = *sum;
        weigh_slope(sum, &self->axes[i], &places[i]);
        double slope = whole_sum(at->sums, at->outer, column->coefficients + at->first);
        *sum = kept;
        slope *= column->sign != 0 ? value : 1;
        if (column->over_e_squared) {
            const double e = places[self->e_axis].value;
            slope = e * (e * slope + (i == self->e_axis ? 2 * value : 0));
        }
        gradient[i * spacing] = slope;
    }
}

/* A point on a node needs no row beside that node, so only its own corners count. */
INLINE bool lacks_corner(const dw_interpolator *self, const dw_spline_column *column, size_t cell,
                         const dw_axis_place *places) {
    return column->missing && column->missing[cell] & DW_CORNER_MISSING &&
           isnan(dw_corner_error(self, column, places));
}

static size_t columns_at(const dw_interpolator *self, const double *point, double *values,
                         double *gradients, size_t spacing) {
    dw_axis_place places[DW_MOST_AXES];
    point_sums at;
    const size_t cell = dw_locate(self, point, places);
    if (cell != SIZE_MAX)
        prepare(&at, self, places);
    size_t lacking = 0;
    for (size_t c = 0; c < self->column_count; c++) {
        const dw_spline_column *column = &self->columns[c];
        double *gradient = gradients ? gradients + c * self->axis_count * spacing : NULL;
        if (cell == SIZE_MAX || lacks_corner(self, column, cell, places)) {
            values[c * spacing] = NAN;
            for (size_t i = 0; gradient && i < self->axis_count; i++)
                gradient[i * spacing] = NAN;
            lacking++;
            continue;
        }
        double value = whole_sum(at.sums, at.outer, column->coefficients + at.first);
        if (column->sign != 0)
            value = column->sign * exp(value);
        if (gradient)
            differentiate(self, column, &at, places, value, gradient, spacing);
        if (column->over_e_squared)
            value *= places[self->e_axis].value * places[self->e_axis].value;
        values[c * spacing] = value;
    }
    return lacking;
}

extern const dw_spline_kernel spline_kernel DW_PER_TYPE(spline_kernel);
const dw_spline_kernel spline_kernel = {columns_at};
