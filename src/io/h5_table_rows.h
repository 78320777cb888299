/* The datasets /results and /modes of a table or a wake's file: their type, their checksums, and
 * moving their rows. */
#ifndef DW_IO_H5_TABLE_ROWS_H
#define DW_IO_H5_TABLE_ROWS_H

#include "io/h5_table.h"

/* A table in which nothing is open yet. */
static inline dw_h5_table dw_h5_table_closed(const char *path) {
    const dw_h5_dataset closed = {.rows = H5I_INVALID_HID, .checksum_list = H5I_INVALID_HID};
    return (dw_h5_table){.path = path,
                         .file = H5I_INVALID_HID,
                         .transfer = H5P_DEFAULT,
                         .writers = MPI_COMM_NULL,
                         .datasets = {closed, closed}};
}

/* There is a CRC-32 for each block of rows, in /checksums. They are of the rows' bytes as
 * the file holds them, which `stored` points to. */

enum { DW_CHECKSUM_ROWS = 4096 };

/* Joins what all writers have added, and writes it. Collective in a shared table. */
bool dw_h5_checksums_store(const dw_h5_table *table, dw_row_kind kind);

/* Checks the block that begins at row `first`. True if the file has no checksums. */
bool dw_h5_checksums_match(const dw_h5_table *table, dw_row_kind kind, uint64_t first,
                           const char *stored, size_t bytes);

/* The HDF5 type of a row as this build stores it, for the caller to close. */
hid_t dw_h5_row_type(dw_row_kind kind);

/* Reads rows [first, first + count) as `type`. */
bool dw_h5_rows_read(const dw_h5_table *table, dw_row_kind kind, hid_t type, uint64_t first,
                     size_t count, void *stored);

/* Makes room for table->counts[kind] rows, and for their checksums. */
bool dw_h5_rows_create(dw_h5_table *table, dw_row_kind kind);

/* Counts the rows, and loads their checksums if the file has any. Fails if a column of the first
 * release is missing. */
bool dw_h5_rows_open(dw_h5_table *table, dw_row_kind kind);

/* Call it whatever the answer of those two. */
bool dw_h5_rows_close(dw_h5_table *table, dw_row_kind kind);

#endif
