/* The parts of a table, for table.c, table_read.c and wake_file.c. */
#ifndef DW_IO_TABLE_PARTS_H
#define DW_IO_TABLE_PARTS_H

#include "io/table.h"

/* A table in which nothing is open yet. */
static inline dw_table_file dw_table_blank(const char *path) {
    const dw_table_dataset closed = {.rows = H5I_INVALID_HID, .checksum_list = H5I_INVALID_HID};
    return (dw_table_file){.path = path,
                           .file = H5I_INVALID_HID,
                           .transfer = H5P_DEFAULT,
                           .writers = MPI_COMM_NULL,
                           .datasets = {closed, closed}};
}

/* table_identity.c */

bool dw_table_put_identity(hid_t file, const dw_identity *identity);

/* Gets all but the settings, which *identity holds already. Fails unless the whole makes sense for
 * a table of `rows` rows. */
bool dw_table_get_identity(hid_t file, uint64_t rows, dw_identity *identity);

/* table_checksums.c: a CRC-32 for each block of rows, in /checksums. They are of the rows' bytes as
 * the file holds them, which `stored` points to. */

enum { DW_CHECKSUM_ROWS = 4096 };

static inline size_t dw_table_blocks(uint64_t rows) {
    return (rows + DW_CHECKSUM_ROWS - 1) / DW_CHECKSUM_ROWS;
}

/* Each sets the dataset's checksums: to zero, or to those in the file. */
bool dw_table_checksums_create(dw_table_file *table, dw_row_kind kind);
bool dw_table_checksums_load(dw_table_file *table, dw_row_kind kind);

/* Adds rows that this process has written. Each row counts once, in any order and on any rank. */
void dw_table_checksums_add(const dw_table_file *table, dw_row_kind kind, uint64_t first,
                            const char *stored, size_t count);

/* Joins what all writers have added, and writes it. Collective in a shared table. */
bool dw_table_checksums_store(const dw_table_file *table, dw_row_kind kind);

/* Checks the block that begins at row `first`. True if the file has no checksums. */
bool dw_table_checksums_match(const dw_table_file *table, dw_row_kind kind, uint64_t first,
                              const char *stored, size_t bytes);

/* table_rows.c: the datasets /results and /modes. Close them whatever the answer. */

/* The HDF5 type of a row as this build stores it, for the caller to close. */
hid_t dw_table_row_type(dw_row_kind kind);

/* Reads rows [first, first + count) as `type`. */
bool dw_table_rows_read(const dw_table_file *table, dw_row_kind kind, hid_t type, uint64_t first,
                        size_t count, void *stored);

/* Makes room for table->counts[kind] rows, and for their checksums. */
bool dw_table_rows_create(dw_table_file *table, dw_row_kind kind);

/* Counts the rows, and loads their checksums if the file has any. Fails if a column of the first
 * release is missing. */
bool dw_table_rows_open(dw_table_file *table, dw_row_kind kind);

bool dw_table_rows_close(dw_table_file *table, dw_row_kind kind);

#endif
