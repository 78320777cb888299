/* A survey's points: a grid, crossed with listed or sampled cases. */
#ifndef DW_SURVEY_SPEC_POINTS_H
#define DW_SURVEY_SPEC_POINTS_H

#include "io/axes.h"

#include <diskwake/fields.h>

#include <stdbool.h>
#include <stdint.h>

/* Parameters are numbered as in DW_DISK_FIELDS. */
enum {
    DW_RADIUS = offsetof(dw_disk, a) / sizeof(double),
    DW_SPIN = offsetof(dw_disk, chi) / sizeof(double),
    DW_ECCENTRICITY = offsetof(dw_disk, e) / sizeof(double),
    DW_COOLING_TIME = offsetof(dw_disk, beta_cool) / sizeof(double)
};

typedef enum {
    DW_AXIS_UNSET, /* not an input: NaN at every point */
    DW_AXIS_FIXED, /* `from` at every point */
    DW_AXIS_LIST,  /* `count` values from values[start] */
    DW_AXIS_LINSPACE,
    DW_AXIS_GEOMSPACE,
    DW_AXIS_CASES,   /* case i has values[start + i * stride] */
    DW_AXIS_UNIFORM, /* the next dimension of the Sobol sequence */
    DW_AXIS_LOG
} dw_axis_kind;

/* Where one parameter's values come from. */
typedef struct {
    dw_axis_kind kind;
    uint64_t count; /* its factor in the size of the grid */
    uint64_t start, stride;
    double from, to; /* the ends of a range; the least and the greatest listed value */
} dw_axis;

/* Holds no pointer but `values`, so that it can be sent as bytes. */
typedef struct {
    dw_axis axes[DW_PARAMETERS];
    uint64_t cases; /* listed or sampled; 1 if there are none */
    bool over_isco; /* the radius axis holds a / r_isco */
    size_t value_count;
    double *values;
} dw_points;

uint64_t dw_points_count(const dw_points *points);

/* Point `index`, in constant time. A parameter that is not an input is NaN. */
dw_disk dw_points_at(const dw_points *points, uint64_t index);

/* Value `step` of a parameter's axis in the grid. */
double dw_points_value(const dw_points *points, size_t parameter, uint64_t step);

/* The same points with their ranges written out as lists, which makes dw_points_at several times
 * faster. A very long range stays one. The caller frees the `values`. */
dw_points dw_points_listed(const dw_points *points);

/* Mixes the bits of a number into a hash. */
uint64_t dw_hash_real(uint64_t hash, double value);

/* A hash of the points in their order, without expanding them. Comments, spelling and the
 * settings play no part. */
uint64_t dw_points_hash(const dw_points *points);

dw_axes dw_points_axes(const dw_points *points);

#endif
