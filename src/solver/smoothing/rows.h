/* The rows of a table, while they are smoothed. */
#ifndef DW_SMOOTHING_ROWS_H
#define DW_SMOOTHING_ROWS_H

#include "physics/background/table.h"
#include "solver/buffer.h"

typedef struct {
    double x, y[DW_CURVES];
    double height; /* the aspect ratio, which is the scale height in x */

    /* Set by the steps of smoothing: */
    double weight;    /* the length in x that the row stands for */
    double narrowest; /* width of a fit here */
    double width;     /* the one chosen */
} dw_smoothing_row;

/* y = value + slope (x - x0) */
typedef struct {
    double x0, value[DW_CURVES], slope[DW_CURVES];
} dw_power_law;

/* Start from zero, and release `memory` at the end. */
typedef struct {
    dw_smoothing_row *row;
    size_t count;
    dw_power_law below, above; /* x0 is the first or the last row that was given */
    /* Outside these, the profile is the power law to rounding. */
    double x_low, x_high;
    dw_buffer memory;
} dw_rows;

/* The last row at or below x, or the first of all. */
static inline size_t dw_row_at(const dw_rows *rows, double x) {
    return dw_last_at_or_below(rows->row, rows->count, sizeof *rows->row,
                               offsetof(dw_smoothing_row, x), x);
}

#endif
