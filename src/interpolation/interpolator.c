/* The public calls. */
#include "interpolation/spline.h"
#include "solver/message.h"
#include "solver/simd/dispatch.h"

#include <stdlib.h>
#include <string.h>

DW_KERNEL_TABLE(dw_spline_kernel, spline_kernel);

/* Axes get their end knots from the first on, while the coefficients stay within this many times
 * the nodes, plus this many. So only a large grid of many axes lacks some. */
#define MOST_GROWTH 1.25
#define FREE_COEFFICIENTS 2e5

static dw_code check_axis(size_t number, const double *nodes, size_t count, dw_message *why) {
    if (count < 2 || !nodes)
        return dw_bad_input(why, "axis %zu has under two nodes: leave it out", number);
    for (size_t k = 0; k < count; k++)
        if (!isfinite(nodes[k]) || (k > 0 && !(nodes[k] > nodes[k - 1])))
            return dw_bad_input(why,
                                "node %zu of axis %zu is %g: give finite nodes in ascending order, "
                                "each once",
                                k, number, nodes[k]);
    return DW_SUCCESS;
}

static dw_code make_axes(dw_interpolator *self, const char *const *names, const size_t *counts,
                         const double *const *nodes) {
    double size = 1;
    for (size_t i = 0; i < self->axis_count; i++)
        size *= (double)counts[i];
    const double allowed = MOST_GROWTH * size + FREE_COEFFICIENTS;
    self->e_axis = self->axis_count;
    for (size_t i = 0; i < self->axis_count; i++) {
        const char *name = names ? names[i] : NULL;
        const double across = size / (double)counts[i];
        if (!dw_spline_axis_init(&self->axes[i], name, nodes[i], counts[i],
                                 size + 2 * across <= allowed))
            return DW_NO_MEMORY;
        size = across * (double)self->axes[i].b_spline_count;
        if (name && strcmp(name, "e") == 0)
            self->e_axis = i;
    }
    if (size * DW_MOST_AXES > (double)SIZE_MAX)
        return DW_NO_MEMORY;
    self->nodes = self->coefficients = 1;
    for (size_t i = self->axis_count; i-- > 0;) {
        self->node_strides[i] = self->nodes;
        self->strides[i] = self->coefficients;
        self->nodes *= self->axes[i].count;
        self->coefficients *= self->axes[i].b_spline_count;
    }
    return DW_SUCCESS;
}

static dw_code out_of_memory(dw_message *why) {
    (void)dw_bad_input(why, "out of memory for the interpolator: give it fewer nodes or columns");
    return DW_NO_MEMORY;
}

dw_code dw_interpolator_new(dw_interpolator **made, size_t axes, const char *const *names,
                            const size_t *counts, const double *const *nodes, dw_message *why) {
    *made = NULL;
    if (axes < 1 || axes > DW_MOST_AXES)
        return dw_bad_input(why, "there are %zu axes: give from 1 to %d", axes, DW_MOST_AXES);
    for (size_t i = 0; i < axes; i++)
        if (check_axis(i, nodes[i], counts[i], why) != DW_SUCCESS)
            return DW_BAD_INPUT;
    dw_interpolator *self = calloc(1, sizeof *self);
    if (!self)
        return out_of_memory(why);
    self->axis_count = axes;
    int simd = DW_SIMD_AUTO;
    (void)dw_choose_simd(&simd);
    self->kernel = spline_kernels[simd];
    if (make_axes(self, names, counts, nodes) != DW_SUCCESS) {
        dw_interpolator_free(self);
        return out_of_memory(why);
    }
    *made = self;
    return DW_SUCCESS;
}

void dw_interpolator_make_local(dw_interpolator *self) {
    self->is_local = true;
}

void dw_interpolator_free(dw_interpolator *self) {
    if (!self)
        return;
    for (size_t i = 0; i < self->axis_count; i++)
        dw_spline_axis_free(&self->axes[i]);
    for (size_t c = 0; c < self->column_count; c++)
        dw_spline_column_free(&self->columns[c]);
    free(self->columns);
    free(self);
}

dw_code dw_interpolator_add(dw_interpolator *self, const char *name, const double *values,
                            const double *errors, dw_message *why) {
    dw_spline_column *columns = realloc(self->columns, (self->column_count + 1) * sizeof *columns);
    if (!columns)
        return out_of_memory(why);
    self->columns = columns;
    dw_spline_column *column = &columns[self->column_count];
    const dw_code code = dw_spline_column_init(column, self, name ? name : "", values, errors);
    if (code == DW_SUCCESS) {
        self->column_count++;
        return code;
    }
    dw_spline_column_free(column);
    if (code == DW_NO_MEMORY)
        return out_of_memory(why);
    return dw_bad_input(why, "no row has a value of %s: leave it out", name ? name : "this column");
}

size_t dw_interpolator_at(const dw_interpolator *self, const double *point, double *values,
                          double *gradients) {
    return self->kernel->at(self, point, values, gradients, 1);
}

size_t dw_interpolator_batch(const dw_interpolator *self, size_t count, const double *const *points,
                             double *values, double *gradients) {
    size_t lacking = 0;
    for (size_t k = 0; k < count; k++) {
        double point[DW_MOST_AXES];
        for (size_t i = 0; i < self->axis_count; i++)
            point[i] = points[i][k];
        lacking +=
            self->kernel->at(self, point, values + k, gradients ? gradients + k : NULL, count);
    }
    return lacking;
}

/* An axis adds its whole error in the middle of a cell, and nothing on one of its nodes. */
static double error_share(const dw_spline_axis *axis, const dw_axis_place *place) {
    size_t below = 0, above = 0;
    dw_axis_ends(axis, place, &below, &above);
    const double t = place->fraction;
    if (axis->has_tiny_e && below == 0) /* e = 0 is the middle of the mirrored interval */
        return sqrt(1 - t * t);
    return above > below ? 2 * sqrt(t * (1 - t)) : 0;
}

/* Sets the parts of the error of a column whose value is `value`, and returns the whole. */
static double column_error(const dw_interpolator *self, const dw_spline_column *column, size_t cell,
                           const dw_axis_place *places, double value, double *parts) {
    const size_t axes = self->axis_count;
    double whole = parts[axes] = dw_corner_error(self, column, places);
    for (size_t i = 0; i < axes; i++) {
        parts[i] = error_share(&self->axes[i], &places[i]) *
                   dw_cell_error(self, &column->cell_errors, cell, i);
        whole = hypot(whole, parts[i]);
    }
    double scale = column->over_e_squared ? pow(places[self->e_axis].value, 2) : 1;
    if (column->sign != 0)
        scale = fabs(value) * (whole > 0 ? expm1(whole) / whole : 1);
    for (size_t i = 0; i <= axes; i++)
        parts[i] *= scale;
    return whole * scale;
}

size_t dw_interpolator_error(const dw_interpolator *self, const double *point, double *errors,
                             double *parts) {
    const size_t lacking = dw_interpolator_at(self, point, errors, NULL);
    dw_axis_place places[DW_MOST_AXES];
    const size_t cell = dw_locate(self, point, places), length = self->axis_count + 1;
    for (size_t c = 0; c < self->column_count; c++) {
        double unread[DW_MOST_AXES + 1];
        double *own = parts ? parts + c * length : unread;
        for (size_t i = 0; i < length; i++)
            own[i] = NAN;
        if (cell != SIZE_MAX && !isnan(errors[c]))
            errors[c] = column_error(self, &self->columns[c], cell, places, errors[c], own);
    }
    return lacking;
}

int dw_interpolator_cell(const dw_interpolator *self, const double *point, size_t *below,
                         size_t *above) {
    dw_axis_place places[DW_MOST_AXES];
    if (dw_locate(self, point, places) == SIZE_MAX)
        return 0;
    for (size_t i = 0; i < self->axis_count; i++) {
        const dw_spline_axis *axis = &self->axes[i];
        dw_axis_ends(axis, &places[i], &below[i], &above[i]);
        below[i] = dw_given_node(axis, below[i]);
        above[i] = dw_given_node(axis, above[i]);
    }
    return 1;
}

double dw_interpolator_middle(const dw_interpolator *self, size_t axis, size_t node) {
    if (axis >= self->axis_count || node >= self->axes[axis].count - self->axes[axis].added - 1)
        return NAN;
    return dw_axis_middle(&self->axes[axis], node + self->axes[axis].added);
}
