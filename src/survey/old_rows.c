/* Reads matched rows from the old tables. Rank 0 has verified those whole, so a worker checks only
 * that each row still has the checksum which it had then. */
#include "io/memory.h"
#include "survey/reuse.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_OPEN = 16,   /* tables; a survey may have more shards than a process may open files */
    ROWS_AT_ONCE = 64 /* a read costs about as much as unpacking these */
};

typedef struct dw_open_table {
    size_t last_use; /* 0 if no table is open here */
    uint32_t number;
    dw_h5_table table;
    uint64_t first, count; /* of the rows in memory */
    dw_result_row rows[ROWS_AT_ONCE];
} open_table;

static void close_table(open_table *open) {
    if (open->last_use)
        (void)dw_h5_table_close(&open->table, &(dw_error){0});
    open->last_use = open->count = 0;
}

/* It takes the place of the table that was used longest ago. NULL on failure. */
static open_table *table_numbered(dw_old_rows *self, uint32_t number, dw_error *error) {
    if (!self->open)
        self->open = dw_must_alloc(MOST_OPEN, sizeof *self->open);
    open_table *oldest = self->open;
    for (open_table *open = self->open; open < self->open + MOST_OPEN; open++) {
        if (open->last_use && open->number == number) {
            open->last_use = ++self->uses;
            return open;
        }
        oldest = open->last_use < oldest->last_use ? open : oldest;
    }
    close_table(oldest);
    if (!dw_h5_table_open(&oldest->table, self->tables.paths[number], error))
        return NULL;
    oldest->number = number;
    oldest->last_use = ++self->uses;
    return oldest;
}

static bool read_row(open_table *open, uint64_t number, dw_result_row *row) {
    const uint64_t rows = open->table.counts[DW_RESULT_ROWS];
    if (number >= rows)
        return false;
    if (number < open->first || number >= open->first + open->count) {
        open->first = number - number % ROWS_AT_ONCE;
        open->count = rows - open->first < ROWS_AT_ONCE ? rows - open->first : ROWS_AT_ONCE;
        if (!dw_h5_table_read(&open->table, DW_RESULT_ROWS, open->first, open->count, open->rows)) {
            open->count = 0;
            return false;
        }
    }
    memcpy(row, &open->rows[number - open->first], sizeof *row);
    return true;
}

static bool is_same_disk(const dw_disk *one, const dw_disk *other) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (!dw_same_real(dw_field_get(field, one), dw_field_get(field, other)))
            return false;
    return true;
}

bool dw_old_rows_copy(dw_old_rows *self, const dw_match *match, const dw_disk *disk,
                      dw_row_buffer *rows, dw_error *error) {
    open_table *open = table_numbered(self, match->table, error);
    if (!open)
        return false;
    dw_result_row row = {0};
    bool is_intact = read_row(open, match->row, &row);
    const size_t count = open->table.identity.settings.modes ? (size_t)row.result.modes : 0;
    is_intact = is_intact && count <= open->table.counts[DW_MODE_ROWS];
    dw_mode_row *modes = dw_must_alloc(is_intact ? count : 0, sizeof *modes);
    is_intact = is_intact &&
                dw_h5_table_read(&open->table, DW_MODE_ROWS, match->first_mode, count, modes) &&
                dw_rows_checksum(dw_rows_checksum(0, DW_RESULT_ROWS, &row, 1), DW_MODE_ROWS, modes,
                                 count) == match->checksum;
    const bool serves = is_intact && is_same_disk(&row.disk, disk);
    if (serves) {
        row.index = match->index;
        for (size_t i = 0; i < count; i++)
            modes[i].index = match->index;
        dw_row_buffer_collect(rows, DW_RESULT_ROWS, &row, 1);
        dw_row_buffer_collect(rows, DW_MODE_ROWS, modes, count);
    }
    free(modes);
    if (!is_intact)
        dw_error_fail(error,
                      "%s has changed during the run, or cannot be read. Finished work is kept: "
                      "run the same command again",
                      open->table.path);
    return serves;
}

void dw_old_rows_free(dw_old_rows *self) {
    for (size_t i = 0; self->open && i < MOST_OPEN; i++)
        close_table(&self->open[i]);
    free(self->open);
}
