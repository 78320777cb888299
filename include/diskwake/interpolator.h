/* A cubic tensor-product spline of the columns of a table on a full grid, with its first
 * derivatives and an estimate of its error. It takes arrays, and reads no files.
 *
 * Threads: once its columns are added, any number of threads may evaluate one interpolator. */
#ifndef DISKWAKE_INTERPOLATOR_H
#define DISKWAKE_INTERPOLATOR_H

#include <diskwake/diskwake.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { DW_MOST_AXES = 16 };

typedef struct dw_interpolator dw_interpolator;

/** Makes an interpolator without columns. Axis i has counts[i] >= 2 ascending nodes[i], which are
 * copied. `names` may be NULL. An axis named "beta_cool" is logarithmic, and so is any other if
 * that makes its nodes more even. Along one named "e" that starts at or near 0, every column is
 * even. On failure *made is NULL, and *why (or NULL) gives the reason. */
DW_API dw_code dw_interpolator_new(dw_interpolator **made, size_t axes, const char *const *names,
                                   const size_t *counts, const double *const *nodes,
                                   dw_message *why);
DW_API void dw_interpolator_free(dw_interpolator *self);

/** Adds a column. `values` has one number for each node, with the last axis running fastest, as the
 * rows of a survey do. `errors` (or NULL) has the error of each, as a share of max(1, |value|): for
 * a survey, torque_error / max(1, |torque|). A value that is not finite, or whose share is above 1,
 * counts as missing. `name` may be NULL. The columns "radial" and "e_rate" get their limits at
 * e = 0. Neither array is needed afterwards. */
DW_API dw_code dw_interpolator_add(dw_interpolator *self, const char *name, const double *values,
                                   const double *errors, dw_message *why);

/** Sets values[c] to column c at `point`, which has a number for each axis. Unless `gradients` is
 * NULL, gradients[c * axes + i] is its derivative by axis i. They are NaN outside the grid, and in
 * a cell with a corner where the column is missing. Returns the number of columns that are NaN. */
DW_API size_t dw_interpolator_at(const dw_interpolator *self, const double *point, double *values,
                                 double *gradients);

/** The same for the estimate of each column's absolute error. Unless `parts` is NULL,
 * parts[c * (axes + 1) + i] is the part from the spacing of axis i, or for i = axes from the errors
 * of the nodes. The error is the root of the sum of their squares. */
DW_API size_t dw_interpolator_error(const dw_interpolator *self, const double *point,
                                    double *errors, double *parts);

/** dw_interpolator_at for `count` points. points[i] has their values on axis i. Each number that
 * the single call gives becomes `count` adjacent ones: values[c * count + k] belongs to point k. */
DW_API size_t dw_interpolator_batch(const dw_interpolator *self, size_t count,
                                    const double *const *points, double *values, double *gradients);

/** Finds the cell of a point, for example to look up the flags of its rows. On axis i it reaches
 * from node below[i] to node above[i], which are the same if the point is on that node. Returns 0
 * if the point is outside the grid. */
DW_API int dw_interpolator_cell(const dw_interpolator *self, const double *point, size_t *below,
                                size_t *above);

/** The value halfway between nodes `node` and `node` + 1 of an axis, in the coordinate in which the
 * spline runs along it. NaN if there are no such nodes. */
DW_API double dw_interpolator_middle(const dw_interpolator *self, size_t axis, size_t node);

#ifdef __cplusplus
}
#endif
#endif
