/* What an interpolator holds. The files of this folder, each of which uses those above it:
 *
 *   axis           the coordinate and the B-splines of one axis
 *   line           the spline along one line of nodes
 *   estimate       the error of each cell, from the differences along the lines
 *   column         chooses a column's form, and solves for its coefficients axis by axis
 *   evaluate       the sum over the B-splines at a point, for each vector path
 *   interpolator   the public calls */
#ifndef DW_INTERPOLATION_SPLINE_H
#define DW_INTERPOLATION_SPLINE_H

#include "interpolation/line.h"

#include <diskwake/interpolator.h>

#include <stdint.h>

/* The errors of all cells, in one byte for each cell and axis. A cell has the number of its lowest
 * corner. */
typedef struct {
    uint8_t *codes;
    double unit;
} dw_cell_errors;

/* What is missing at a node, and in the cell whose lowest corner it is. */
enum { DW_NODE_MISSING = 1, DW_CORNER_MISSING = 2 };

/* The spline is that of a column's form: its values, divided by e^2 if `over_e_squared`, and then
 * with a `sign` the logarithm of their size. The errors are those of the form too. */
typedef struct {
    double sign; /* 1, -1, or 0 for no logarithm */
    bool over_e_squared;
    double *coefficients;
    uint8_t *missing;   /* NULL if every node has a value */
    float *node_errors; /* NULL if none were given */
    dw_cell_errors cell_errors;
} dw_spline_column;

typedef struct {
    size_t (*at)(const dw_interpolator *self, const double *point, double *values,
                 double *gradients, size_t spacing); /* their entries are `spacing` apart */
} dw_spline_kernel;

struct dw_interpolator {
    size_t axis_count, column_count;
    dw_spline_axis axes[DW_MOST_AXES];
    size_t e_axis; /* axis_count if no axis is named e */
    bool is_local;
    /* Arrays of nodes and of coefficients: their sizes, and their steps along each axis. */
    size_t nodes, node_strides[DW_MOST_AXES];
    size_t coefficients, strides[DW_MOST_AXES];
    dw_spline_column *columns;
    const dw_spline_kernel *kernel;
};

/* For a table that is solved piece by piece, on evenly spaced nodes. Call it before adding columns.
 * Each coefficient then comes from three adjacent nodes, so a cell depends only on the six nearest
 * nodes of each axis. The splines of overlapping pieces then agree in their middle cells, and join
 * with two continuous derivatives. Such a spline is exact for cubics, but passes only close to its
 * nodes. It takes no logarithm, and its error estimate is that of the ordinary spline. */
void dw_interpolator_make_local(dw_interpolator *self);

/* ---- estimate.c ---- */

/* `values` has NaN where a node is missing. Sets errors->codes, which the caller frees. False if
 * memory runs out. */
bool dw_estimate_cells(const dw_interpolator *self, const double *values, dw_line *line,
                       dw_cell_errors *errors);

/* The error in the middle of a cell that comes from the spacing of one axis. */
double dw_cell_error(const dw_interpolator *self, const dw_cell_errors *errors, size_t cell,
                     size_t axis);

/* ---- column.c ---- */

/* DW_BAD_INPUT if no node has a value. Free the column whatever the answer. */
dw_code dw_spline_column_init(dw_spline_column *column, const dw_interpolator *self,
                              const char *name, const double *values, const double *errors);
void dw_spline_column_free(dw_spline_column *column);

/* The largest error of the nodes round a point, or NaN if one of them is missing. */
double dw_corner_error(const dw_interpolator *self, const dw_spline_column *column,
                       const dw_axis_place *places);

/* Sets the place on each axis, and returns the cell; or SIZE_MAX if the point is outside. */
static inline size_t dw_locate(const dw_interpolator *self, const double *point,
                               dw_axis_place *places) {
    size_t cell = 0;
    for (size_t i = 0; i < self->axis_count; i++) {
        if (!dw_axis_locate(&self->axes[i], point[i], &places[i]))
            return SIZE_MAX;
        cell += places[i].interval * self->node_strides[i];
    }
    return cell;
}

#endif
