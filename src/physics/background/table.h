/* The profile of a tabulated disk. solver/smoothing makes it from the table's rows: one analytic
 * function of x = ln r, which is kept as polynomial pieces that agree with it nearly to rounding.
 */
#ifndef DW_PHYSICS_BACKGROUND_TABLE_H
#define DW_PHYSICS_BACKGROUND_TABLE_H

#include <diskwake/diskwake.h>

#include <stdbool.h>

/* ln of the surface density, and ln of the square of the table's thickness. */
enum { DW_DENSITY_CURVE, DW_THICKNESS_CURVE, DW_CURVES };

enum { DW_PIECE_TERMS = 12 };

/* The first and the last piece reach to infinity, and are power laws. */
typedef struct {
    double start, end; /* in x */
    double centre;
    double power[DW_PIECE_TERMS][DW_CURVES]; /* coefficients of (x - centre)^k */
    double steepness;                        /* in x; see dw_background_type */
    double uncertainty; /* of the slopes here; see solver/smoothing/local_fit.h */
} dw_disk_table_piece;

struct dw_disk_table {
    bool is_aspect_ratio;
    double r_first, r_last; /* of its rows */
    size_t count;
    dw_disk_table_piece piece[];
};

/* A binary search among `count` structs of this size, which ascend in the double at `key_offset`.
 * Returns the number of the last whose key is at or below x, or else 0. */
static inline size_t dw_last_at_or_below(const void *items, size_t count, size_t size,
                                         size_t key_offset, double x) {
    size_t first = 0;
    for (; count > 1; count -= count / 2) {
        const char *middle = (const char *)items + (first + count / 2) * size;
        first += *(const double *)(middle + key_offset) <= x ? count / 2 : 0;
    }
    return first;
}

static inline const dw_disk_table_piece *dw_disk_table_piece_at(const dw_disk_table *table,
                                                                double x) {
    return table->piece + dw_last_at_or_below(table->piece, table->count, sizeof *table->piece,
                                              offsetof(dw_disk_table_piece, start), x);
}

/* Whether r lies within the rows, but for rounding. */
static inline bool dw_disk_table_holds(const dw_disk_table *table, double r) {
    return r >= table->r_first * (1 - 1e-12) && r <= table->r_last * (1 + 1e-12);
}

#endif
