/* One column: its form, its errors, and the coefficients of its spline. */
#include "interpolation/spline.h"

#include <stdlib.h>
#include <string.h>

/* If the lowest two e are close, leaving one out changes the limit at e = 0 too little. */
#define LIMIT_MARGIN 2

typedef struct {
    const dw_interpolator *grid;
    dw_spline_column *column;
    const double *values, *errors; /* the caller's */
    bool has_limit;                /* at e = 0, the rows give no value but the others imply one */
    double *form;                  /* at each node; NaN where it is missing */
    dw_line line;
} column_builder;

/* Steps to the next node, with the last axis running fastest. */
static void next_node(const dw_interpolator *grid, size_t *index) {
    for (size_t i = grid->axis_count; i-- > 0 && ++index[i] == grid->axes[i].count;)
        index[i] = 0;
}

/* Sets the form of each node and its error, from the caller's arrays. */
static void take_values(column_builder *self, double sign) {
    const dw_interpolator *grid = self->grid;
    size_t index[DW_MOST_AXES] = {0};
    for (size_t node = 0; node < grid->nodes; node++, next_node(grid, index)) {
        size_t row = 0;
        double e = 1;
        for (size_t i = 0; i < grid->axis_count; i++) {
            const dw_spline_axis *axis = &grid->axes[i];
            const size_t given = dw_given_node(axis, index[i]);
            row = row * (axis->count - axis->added) + given;
            e = i == grid->e_axis ? axis->nodes[given + axis->added] : e;
        }
        const double share = self->errors ? fmax(self->errors[row], 0) : 0;
        double value = self->values[row] / (self->column->over_e_squared ? e * e : 1);
        if (!isfinite(value) || share > 1 || (self->has_limit && e == 0))
            value = NAN;
        self->form[node] = sign != 0 ? log(sign * value) : value;
        if (self->column->node_errors)
            self->column->node_errors[node] =
                (float)(share * fmax(1, fabs(value)) / (sign != 0 ? fabs(value) : 1));
    }
}

/* Gives each node at e = 0 its limit. The error comes from leaving out the lowest e. */
static void take_limits(column_builder *self, double sign) {
    const dw_interpolator *grid = self->grid;
    const dw_spline_axis *axis = &grid->axes[grid->e_axis];
    const size_t stride = grid->node_strides[grid->e_axis];
    for (size_t line = 0; line < grid->nodes / axis->count; line++) {
        const size_t start = dw_line_start(line, axis->count, stride);
        double *form = self->form + start;
        const double lowest = form[stride];
        if (isnan(lowest) || !dw_line_fit(&self->line, axis, form, stride))
            continue;
        const double limit = dw_line_at(&self->line, 0).value;
        double miss = sign != 0 ? M_LN2 : fabs(limit); /* as large as itself */
        form[stride] = NAN;
        if (dw_line_fit(&self->line, axis, form, stride))
            miss = fabs(dw_line_at(&self->line, 0).value - limit);
        form[stride] = lowest;
        form[0] = limit;
        float *errors = self->column->node_errors + start;
        errors[0] = errors[stride] + (float)(LIMIT_MARGIN * miss);
    }
}

static void take_form(column_builder *self, double sign) {
    take_values(self, sign);
    if (self->has_limit)
        take_limits(self, sign);
}

/* 1 or -1 if all values have that sign, 0 if they have not, and NaN if there are none. */
static double common_sign(const column_builder *self) {
    double least = NAN, most = NAN;
    for (size_t node = 0; node < self->grid->nodes; node++) {
        least = fmin(least, self->form[node]);
        most = fmax(most, self->form[node]);
    }
    return isnan(least) ? NAN : (double)((least > 0) - (most < 0));
}

/* The sum of the errors of all cells, each as a share of the column's value. */
static double summed_error(const column_builder *self, const dw_cell_errors *errors, double sign) {
    double sum = 0;
    for (size_t cell = 0; cell < self->grid->nodes; cell++) {
        double error = 0;
        for (size_t i = 0; i < self->grid->axis_count; i++)
            error += dw_cell_error(self->grid, errors, cell, i);
        if (!isnan(self->form[cell]))
            sum += sign != 0 ? expm1(error) : error / fabs(self->form[cell]);
    }
    return sum;
}

/* With two nodes on each axis, the estimate says nothing about the form. */
static bool can_compare_forms(const dw_interpolator *grid) {
    bool has_three = false;
    for (size_t i = 0; i < grid->axis_count; i++)
        has_three |= grid->axes[i].order > 2;
    return has_three && !grid->is_local;
}

/* A column of one sign may span decades. Its logarithm is taken if that has the smaller error. */
static dw_code choose_form(column_builder *self) {
    dw_spline_column *column = self->column;
    take_values(self, 0);
    const double sign = common_sign(self);
    if (isnan(sign))
        return DW_BAD_INPUT;
    if (self->has_limit)
        take_limits(self, 0);
    if (!dw_estimate_cells(self->grid, self->form, &self->line, &column->cell_errors))
        return DW_NO_MEMORY;
    if (sign == 0 || !can_compare_forms(self->grid))
        return DW_SUCCESS;

    const double plain = summed_error(self, &column->cell_errors, 0);
    dw_cell_errors other = {0};
    take_form(self, sign);
    const bool ok = dw_estimate_cells(self->grid, self->form, &self->line, &other);
    if (ok && summed_error(self, &other, sign) < plain) {
        free(column->cell_errors.codes);
        column->cell_errors = other;
        column->sign = sign;
    } else {
        free(other.codes);
        take_form(self, 0);
    }
    return ok ? DW_SUCCESS : DW_NO_MEMORY;
}

static bool mark_missing(const column_builder *self) {
    const dw_interpolator *grid = self->grid;
    uint8_t *missing = NULL;
    for (size_t node = 0; node < grid->nodes; node++) {
        if (!isnan(self->form[node]))
            continue;
        if (!missing && !(missing = self->column->missing = calloc(grid->nodes, 1)))
            return false;
        missing[node] = DW_NODE_MISSING | DW_CORNER_MISSING;
    }
    /* The last node of a line is the lowest corner of no cell, so its mark does not matter. */
    for (size_t i = 0; missing && i < grid->axis_count; i++)
        for (size_t node = 0; node + grid->node_strides[i] < grid->nodes; node++)
            missing[node] |= missing[node + grid->node_strides[i]] & DW_CORNER_MISSING;
    return true;
}

/* Replaces the values on a line by the coefficients of its spline. A B-spline that is zero at all
 * the nodes with a value gets NaN, so that later axes do not take an extrapolation for a value. */
static void solve_line(column_builder *self, const dw_spline_axis *axis, double *numbers,
                       size_t stride) {
    dw_line *line = &self->line;
    if (!dw_line_fit(line, axis, numbers, stride))
        return;
    size_t next = axis->is_even ? line->count / 2 : 0; /* the first entry that is no mirror image */
    for (size_t k = 0; k < axis->b_spline_count; k++) {
        const dw_b_spline *b = &axis->b_splines[k];
        while (next < line->count && line->nodes[next] < b->first_node)
            next++;
        const size_t last_node = b->last_node == 0 && axis->has_tiny_e ? 1 : b->last_node;
        numbers[k * stride] = NAN;
        if (next == line->count || line->nodes[next] > last_node)
            continue;
        const dw_line_point f =
            self->grid->is_local ? dw_line_parabola_at(line, b->at) : dw_line_at(line, b->at);
        numbers[k * stride] = f.value + b->slope * f.slope + b->curvature * f.curvature;
    }
}

/* The coefficients of a tensor-product spline follow from solving along one axis after another. */
static bool solve(column_builder *self) {
    const dw_interpolator *grid = self->grid;
    /* evaluate.c reads four coefficients at a time, even on a last axis that has fewer. */
    const size_t room = grid->coefficients + DW_CUBIC_TERMS;
    double *numbers = self->column->coefficients = malloc(room * sizeof *numbers);
    if (!numbers)
        return false;
    for (size_t k = 0; k < room; k++)
        numbers[k] = NAN;
    size_t index[DW_MOST_AXES] = {0};
    for (size_t node = 0; node < grid->nodes; node++, next_node(grid, index)) {
        size_t k = 0;
        for (size_t i = 0; i < grid->axis_count; i++)
            k += index[i] * grid->strides[i];
        numbers[k] = self->form[node];
    }
    for (size_t i = 0; i < grid->axis_count; i++) {
        const size_t count = grid->axes[i].b_spline_count, stride = grid->strides[i];
        for (size_t line = 0; line < grid->coefficients / count; line++)
            solve_line(self, &grid->axes[i], numbers + dw_line_start(line, count, stride), stride);
    }
    for (size_t k = 0; k < room; k++)
        numbers[k] = isnan(numbers[k]) ? 0 : numbers[k];
    return true;
}

dw_code dw_spline_column_init(dw_spline_column *column, const dw_interpolator *self,
                              const char *name, const double *values, const double *errors) {
    const dw_spline_axis *e = self->e_axis < self->axis_count ? &self->axes[self->e_axis] : NULL;
    *column = (dw_spline_column){.over_e_squared = e && strcmp(name, "radial") == 0};
    column_builder builder = {
        .grid = self,
        .column = column,
        .values = values,
        .errors = errors,
        .has_limit = e && e->is_even && !e->has_tiny_e &&
                     (column->over_e_squared || strcmp(name, "e_rate") == 0),
        .form = calloc(self->nodes, sizeof *builder.form),
    };
    size_t longest = 0;
    for (size_t i = 0; i < self->axis_count; i++)
        longest = self->axes[i].count > longest ? self->axes[i].count : longest;
    const bool has_errors = errors || builder.has_limit;
    column->node_errors = has_errors ? calloc(self->nodes, sizeof *column->node_errors) : NULL;
    dw_code code = DW_NO_MEMORY;
    if (dw_line_init(&builder.line, longest) && builder.form &&
        (column->node_errors || !has_errors))
        code = choose_form(&builder);
    if (code == DW_SUCCESS && !(mark_missing(&builder) && solve(&builder)))
        code = DW_NO_MEMORY;
    dw_line_free(&builder.line);
    free(builder.form);
    return code;
}

void dw_spline_column_free(dw_spline_column *column) {
    free(column->coefficients);
    free(column->missing);
    free(column->node_errors);
    free(column->cell_errors.codes);
}

double dw_corner_error(const dw_interpolator *self, const dw_spline_column *column,
                       const dw_axis_place *places) {
    size_t lowest = 0, steps[DW_MOST_AXES], spanned = 0;
    for (size_t i = 0; i < self->axis_count; i++) {
        size_t below = 0, above = 0;
        dw_axis_ends(&self->axes[i], &places[i], &below, &above);
        lowest += below * self->node_strides[i];
        if (above > below)
            steps[spanned++] = self->node_strides[i];
    }
    double largest = 0;
    /* In the order of a Gray code, each corner is one step from the one before. */
    for (size_t corner = 1, node = lowest;; corner++) {
        if (column->missing && column->missing[node] & DW_NODE_MISSING)
            return NAN;
        if (column->node_errors && column->node_errors[node] > largest)
            largest = column->node_errors[node];
        const size_t axis = (size_t)__builtin_ctzll(corner);
        if (axis >= spanned)
            return largest;
        node = corner >> axis & 2U ? node - steps[axis] : node + steps[axis];
    }
}
