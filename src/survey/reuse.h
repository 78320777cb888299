/* Rows that a run copies from old tables, in place of solving them.
 *
 * Rank 0 verifies the tables and matches their rows with the run's points (reuse.c). Each task then
 * carries the matches of its points, and the worker reads those rows itself (old_rows.c). It logs
 * them like solved ones, so the journal and the table cannot tell the two apart. */
#ifndef DW_SURVEY_REUSE_H
#define DW_SURVEY_REUSE_H

#include "io/h5_table.h"
#include "survey/spec/spec.h"

typedef struct {
    const char *const *paths;
    size_t count;
    size_t named; /* the user gave the first so many; a fault in any other only leaves it out */
} dw_old_tables;

/* An old row that has the same point as a new one. */
typedef struct {
    uint32_t index; /* of the new point */
    uint32_t table, row;
    uint32_t checksum; /* dw_rows_checksum of the row and then of its modes */
    uint64_t first_mode;
} dw_match;

_Static_assert(DW_MOST_POINTS <= UINT32_MAX, "a match holds the number of a point");

/* In ascending order of their index. */
typedef struct {
    dw_match *items;
    size_t count;
} dw_matches;

/* Matches the points of `identity`, which is the spec or a shard of it. It tells `notes` how many
 * rows each named table gives, or why none. It refuses a named table that is not finished and
 * intact. A request to stop (stop.h) ends it early. Free matches->items whatever the answer. */
bool dw_reuse_match(dw_matches *matches, const dw_old_tables *old, const dw_spec *spec,
                    const dw_solver *solver, const dw_identity *identity, FILE *notes,
                    dw_error *error);

/* Those of the points [from, to). It borrows the items. */
dw_matches dw_matches_between(const dw_matches *matches, uint64_t from, uint64_t to);

/* Continues a CRC-32 over rows as they are in memory. */
uint32_t dw_rows_checksum(uint32_t before, dw_row_kind kind, const void *rows, size_t count);

/* ---- old_rows.c ---- */

/* A worker's view of the old tables. Set `tables`, and leave the rest zero. */
typedef struct {
    dw_old_tables tables;
    struct dw_open_table *open;
    size_t uses;
} dw_old_rows;

/* Appends the matched row and its modes to `rows`, as point match->index. False if the row is not
 * that of `disk` after all, and also if it cannot be read, which sets *error. */
bool dw_old_rows_copy(dw_old_rows *self, const dw_match *match, const dw_disk *disk,
                      dw_row_buffer *rows, dw_error *error);
void dw_old_rows_free(dw_old_rows *self);

#endif
