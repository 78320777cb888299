/* The result file of a survey. docs/results.md gives its layout.
 *
 * Opening checks the checksum in the trailer (trailer.h), and then the checksums of the identity,
 * settings, spec and disk table. Reading checks the checksum of each block of rows before anyone
 * sees them. Tables of the first release have no checksums, and only their rows' order and names
 * are checked.
 *
 * A table may have fewer or more columns than this build. Rows in memory always have the build's:
 * a missing parameter or setting has its default, and a missing result is NaN. */
#ifndef DW_IO_H5_TABLE_H
#define DW_IO_H5_TABLE_H

#include "io/axes.h"
#include "io/columns.h"
#include "io/disk_rows.h"
#include "io/files.h"
#include "io/identity.h"

#include <hdf5.h>

#define DW_H5_TABLE_FORMAT "diskwake survey"

enum { DW_H5_TABLE_VERSION = 1 };

typedef struct {
    hid_t rows, checksum_list;
    uint32_t *checksums; /* one for each block of rows; NULL if the file has none */
} dw_h5_dataset;

typedef struct {
    const char *path; /* borrowed */
    dw_identity identity;
    dw_disk_rows disk_table; /* of a table that is open for reading */
    uint64_t counts[DW_ROW_KINDS];
    dw_file_fault fault; /* why opening or verifying failed; it outlasts closing */
    dw_message unknown;  /* the file's columns and settings that this build lacks, or "" */
    bool lacks_columns;  /* that this build has */
    hid_t file, transfer;
    dw_h5_dataset datasets[DW_ROW_KINDS];
    bool writing;
    MPI_Comm writers; /* of a shared table, and otherwise MPI_COMM_NULL */
    int rank;         /* among the writers, or 0 */
} dw_h5_table;

/* What a new table holds besides its rows. */
typedef struct {
    dw_identity identity;
    uint64_t modes; /* rows of /modes */
    const char *spec;
    dw_disk_rows disk_table; /* borrowed */
    dw_axes axes;
    int simd, ranks;
    const dw_h5_table *shard; /* if not NULL, it supplies the axes and the provenance */
} dw_h5_metadata;

/* About how large a table is, with its spec and its disk table. */
double dw_h5_table_bytes(double results, double modes, const char *spec, size_t disk_rows);

/* Writing. After a failure to create or share a table there is nothing to close. */

/* Makes a table whose rows have their space on the disk but are yet to be written. Not collective.
 */
bool dw_h5_table_create(dw_h5_table *table, const char *path, const dw_h5_metadata *metadata,
                        dw_error *error);

/* The same, but it leaves the table closed, for dw_h5_table_open_shared. */
bool dw_h5_table_prepare(const char *path, const dw_h5_metadata *metadata, dw_error *error);

/* Opens a prepared table on all `ranks`. Writing and closing are then collective. False if MPI-IO
 * cannot open it. */
bool dw_h5_table_open_shared(dw_h5_table *table, const char *path, MPI_Comm ranks);

/* Writes rows [first, first + count), and reads them back, since MPI-IO may hide a failure. Write
 * each row once. */
bool dw_h5_table_write(const dw_h5_table *table, dw_row_kind kind, uint64_t first, const void *rows,
                       size_t count, dw_error *error);

/* Reading. */

/* Opens a table and checks all but its rows. If it fails there is nothing to close, and
 * table->fault tells a damaged table from a foreign file or a newer format. */
bool dw_h5_table_open(dw_h5_table *table, const char *path, dw_error *error);

/* Reads and checks every row of an open table. If it fails, table->fault says why. */
bool dw_h5_table_verify_rows(dw_h5_table *table, dw_error *error);

/* Whether an open table can be taken as finished work, or merged. Besides checking its rows, this
 * refuses unknown columns and settings as DW_FILE_NEWER: they cannot be compared or copied. */
bool dw_h5_table_verify(dw_h5_table *table, dw_error *error);

/* Shows `visit` all rows of a kind, checked. False if they are damaged, or if it asked to stop. */
bool dw_h5_table_visit(const dw_h5_table *table, dw_row_kind kind, dw_row_visitor visit,
                       void *context, dw_error *error);

/* Reads rows [first, first + count) of a kind, without the checksums of their blocks. */
bool dw_h5_table_read(const dw_h5_table *table, dw_row_kind kind, uint64_t first, size_t count,
                      void *rows);

/* Whether its spec gives this parameter. A table of the first release does not say. */
bool dw_h5_table_has_input(const dw_h5_table *table, const char *name);

/* Whether its spec has several cases, which are listed or sampled. */
bool dw_h5_table_has_cases(const dw_h5_table *table);

/* Closes any table. One that was written gets its checksums and trailer, unless *error is set. */
bool dw_h5_table_close(dw_h5_table *table, dw_error *error);

#endif
