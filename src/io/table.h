/* The result file of a survey. docs/results.md gives its layout. */
#ifndef DW_IO_TABLE_H
#define DW_IO_TABLE_H

#include "io/columns.h"
#include "io/error.h"
#include "io/identity.h"

#include <hdf5.h>

#define DW_TABLE_FORMAT "diskwake survey"

enum {
    DW_TABLE_VERSION = 1,
    DW_TABLE_CHUNK = 16384 /* how many rows to move at a time */
};

typedef struct {
    const char *path; /* borrowed */
    dw_identity identity;
    uint64_t counts[DW_ROW_KINDS];
    hid_t file, transfer, datasets[DW_ROW_KINDS];
} dw_table_file;

/* What a new table holds besides its rows. */
typedef struct {
    dw_identity identity;
    uint64_t modes; /* rows of /modes */
    const char *spec;
    int simd, ranks;
    const dw_table_file *shard; /* if not NULL, its provenance stands for simd and ranks */
} dw_table_heading;

/* About how large a table is. */
double dw_table_bytes(double results, double modes);

/* Makes a table whose rows have their space on the disk but are yet to be written. Not collective.
 * After a failure of this or the next two calls there is nothing to close. */
bool dw_table_create(dw_table_file *table, const char *path, const dw_table_heading *heading,
                     dw_error *error);

/* Opens a table for reading, or says why `path` is none. */
bool dw_table_open(dw_table_file *table, const char *path, dw_error *error);

/* Opens a created and closed table on all `ranks`. Writing and closing are then collective. */
bool dw_table_share(dw_table_file *table, const char *path, MPI_Comm ranks, dw_error *error);

/* Rows [first, first + count). Writing also reads them back, since MPI-IO may hide a failure. */
bool dw_table_write(const dw_table_file *table, dw_row_kind kind, uint64_t first, const void *rows,
                    size_t count, dw_error *error);
bool dw_table_read(const dw_table_file *table, dw_row_kind kind, uint64_t first, void *rows,
                   size_t count, dw_error *error);

/* Shows `visit` all rows of a kind. False if they cannot be read, or if it asked to stop. */
bool dw_table_visit(const dw_table_file *table, dw_row_kind kind, dw_row_visitor visit,
                    void *context, dw_error *error);

bool dw_table_close(dw_table_file *table, dw_error *error);

#endif
