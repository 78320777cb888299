/* Checks the rows of a tabulated disk, and hands their logarithms to smoothing/. */
#include "solver/buffer.h"
#include "solver/message.h"
#include "solver/smoothing/smoothing.h"

#include <math.h>
#include <stdlib.h>

/* Smoothing takes a few seconds for this many. */
enum { MOST_ROWS = 200000 };

/* Radii that differ by less than this are the same. */
#define LEAST_STEP 1e-12

/* A disk that thick is a mistake of column or of unit. */
#define MOST_ASPECT_RATIO 100.0

typedef struct {
    const double *r, *density, *thickness;
    bool is_aspect_ratio;
    bool descends;
    size_t first, end; /* the rows that hold gas */
} columns;

static bool is_positive(double value) {
    return value > 0 && isfinite(value);
}

static bool is_empty(const columns *in, size_t row) {
    return in->density[row] == 0 || in->thickness[row] == 0;
}

/* Most steps decide, so that a single wrong radius is the one that gets the blame. */
static bool mostly_descends(const columns *in) {
    long balance = 0;
    for (size_t row = in->first + 1; row < in->end; row++)
        balance += in->r[row] < in->r[row - 1] ? 1 : -1;
    return balance > 0;
}

/* The cure for what is wrong with a row, or NULL. It also gives the column and its value. */
static const char *fault_of(const columns *in, size_t row, const char **name, double *value) {
    *name = "r";
    *value = in->r[row];
    if (!is_positive(*value))
        return "give a positive radius, in M";
    const double step = row > in->first ? *value / in->r[row - 1] - 1 : NAN;
    if (fabs(step) < LEAST_STEP)
        return "the row before has the same radius; remove one, or write more digits";
    if (in->descends ? step > 0 : step < 0)
        return "it is out of order; sort the rows by radius";

    static const char positive[] = "give a positive number, or remove the row";
    *name = "surface_density";
    *value = in->density[row];
    if (!is_positive(*value))
        return positive;

    *name = in->is_aspect_ratio ? "aspect_ratio" : "sound_speed";
    *value = in->thickness[row];
    if (!is_positive(*value))
        return positive;
    if (in->is_aspect_ratio)
        return *value > MOST_ASPECT_RATIO ? "give the scale height over the radius" : NULL;
    return *value >= 1 ? "give it in units of the speed of light" : NULL;
}

static dw_code check(const columns *in, size_t *bad_row, dw_message *why) {
    const size_t count = in->end - in->first;
    if (count < 2 || count > MOST_ROWS)
        return dw_bad_input(why, "the table has %zu row%s with gas: give from 2 to %d", count,
                            count == 1 ? "" : "s", MOST_ROWS);
    for (size_t row = in->first; row < in->end; row++) {
        const char *name = NULL;
        double value = 0;
        const char *cure = fault_of(in, row, &name, &value);
        if (!cure)
            continue;
        *bad_row = row;
        return dw_bad_input(why, "%s = %.10g: %s", name, value, cure);
    }
    return DW_SUCCESS;
}

static dw_disk_table *smooth(const columns *in) {
    const size_t count = in->end - in->first;
    dw_buffer memory = {0};
    dw_smoothing_row *rows = dw_reserve(&memory, count, sizeof *rows);
    if (!rows)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        const size_t row = in->descends ? in->end - 1 - i : in->first + i;
        const double r = in->r[row], thickness = in->thickness[row];
        rows[i] = (dw_smoothing_row){
            .x = log(r),
            .y = {[DW_DENSITY_CURVE] = log(in->density[row]),
                  [DW_THICKNESS_CURVE] = 2 * log(thickness)},
            .height = in->is_aspect_ratio ? thickness : thickness * sqrt(r),
        };
    }
    dw_disk_table *table = dw_smooth_table(rows, count);
    dw_release(&memory);
    if (table) {
        table->is_aspect_ratio = in->is_aspect_ratio;
        table->r_first = fmin(in->r[in->first], in->r[in->end - 1]);
        table->r_last = fmax(in->r[in->first], in->r[in->end - 1]);
    }
    return table;
}

dw_code dw_disk_table_new(dw_disk_table **table, size_t rows, const double *r,
                          const double *surface_density, const double *thickness, int thickness_is,
                          size_t *bad_row, dw_message *why) {
    size_t unread_row = 0;
    bad_row = bad_row ? bad_row : &unread_row;
    *table = NULL;
    *bad_row = rows;

    columns in = {r, surface_density, thickness, thickness_is == DW_ASPECT_RATIO, .end = rows};
    while (in.first < in.end && is_empty(&in, in.first))
        in.first++;
    while (in.first < in.end && is_empty(&in, in.end - 1))
        in.end--;
    in.descends = mostly_descends(&in);
    if (check(&in, bad_row, why) != DW_SUCCESS)
        return DW_BAD_INPUT;
    *table = smooth(&in);
    if (*table)
        return DW_SUCCESS;
    dw_bad_input(why, "out of memory");
    return DW_NO_MEMORY;
}

void dw_disk_table_free(dw_disk_table *table) {
    free(table);
}
