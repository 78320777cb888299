/* Ranks write pieces that begin and end anywhere in a block. A CRC is linear, so that of a block is
 * the exclusive or of its pieces' CRCs, each shifted by the number of bytes that follow the piece.
 * No rank needs another's rows, and the result does not depend on how the rows were cut. */
#include "io/h5_table_rows.h"

#include "io/h5.h"
#include "io/memory.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static size_t count_blocks(uint64_t rows) {
    return (rows + DW_CHECKSUM_ROWS - 1) / DW_CHECKSUM_ROWS;
}

static uint64_t smaller(uint64_t one, uint64_t other) {
    return one < other ? one : other;
}

static bool read_checksums(const dw_h5_dataset *dataset, uint32_t *checksums) {
    return H5Dread(dataset->checksum_list, H5T_NATIVE_UINT32, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                   checksums) >= 0;
}

static bool create_checksums(dw_h5_table *table, dw_row_kind kind) {
    dw_h5_dataset *dataset = &table->datasets[kind];
    const hsize_t blocks = count_blocks(table->counts[kind]);
    const hid_t group = H5Gopen2(table->file, DW_H5_CHECKSUMS, H5P_DEFAULT);
    dataset->checksum_list =
        dw_h5_list(group, dw_row_layout_of(kind)->name, H5T_NATIVE_UINT32, blocks);
    dw_h5_release(group);
    dataset->checksums = dw_must_alloc(blocks, sizeof *dataset->checksums);
    return dataset->checksum_list >= 0;
}

static bool load_checksums(dw_h5_table *table, dw_row_kind kind) {
    dw_h5_dataset *dataset = &table->datasets[kind];
    const size_t blocks = count_blocks(table->counts[kind]);
    const hid_t group = H5Gopen2(table->file, DW_H5_CHECKSUMS, H5P_DEFAULT);
    dataset->checksum_list = H5Dopen2(group, dw_row_layout_of(kind)->name, H5P_DEFAULT);
    dw_h5_release(group);
    const hid_t space = H5Dget_space(dataset->checksum_list);
    const bool fits = H5Sget_simple_extent_npoints(space) == (hssize_t)blocks;
    dw_h5_release(space);
    if (!fits)
        return false;
    dataset->checksums = dw_must_alloc(blocks, sizeof *dataset->checksums);
    /* The writers of a shared table start from zero, and need not read. */
    return table->writers != MPI_COMM_NULL || read_checksums(dataset, dataset->checksums);
}

/* Adds rows that this process has written. Each row counts once, in any order and on any rank. */
static void add_to_checksums(const dw_h5_table *table, dw_row_kind kind, uint64_t first,
                             const char *stored, size_t count) {
    const size_t size = dw_row_layout_of(kind)->stored_size;
    for (uint64_t row = first; row < first + count;) {
        const uint64_t block = row / DW_CHECKSUM_ROWS;
        const uint64_t block_end = smaller((block + 1) * DW_CHECKSUM_ROWS, table->counts[kind]);
        const uint64_t end = smaller(block_end, first + count);
        const uLong crc =
            crc32_z(0, (const Bytef *)stored + (row - first) * size, (end - row) * size);
        table->datasets[kind].checksums[block] ^=
            (uint32_t)crc32_combine(crc, 0, (z_off_t)((block_end - end) * size));
        row = end;
    }
}

bool dw_h5_checksums_store(const dw_h5_table *table, dw_row_kind kind) {
    const dw_h5_dataset *dataset = &table->datasets[kind];
    const size_t blocks = count_blocks(table->counts[kind]);
    if (table->writers != MPI_COMM_NULL)
        MPI_Allreduce(MPI_IN_PLACE, dataset->checksums, (int)blocks, MPI_UINT32_T, MPI_BXOR,
                      table->writers);
    if (table->rank != 0)
        return true;
    uint32_t *read_back = dw_must_alloc(blocks, sizeof *read_back);
    const bool ok = H5Dwrite(dataset->checksum_list, H5T_NATIVE_UINT32, H5S_ALL, H5S_ALL,
                             H5P_DEFAULT, dataset->checksums) >= 0 &&
                    read_checksums(dataset, read_back) &&
                    memcmp(read_back, dataset->checksums, blocks * sizeof *read_back) == 0;
    free(read_back);
    return ok;
}

bool dw_h5_checksums_match(const dw_h5_table *table, dw_row_kind kind, uint64_t first,
                           const char *stored, size_t bytes) {
    const uint32_t *checksums = table->datasets[kind].checksums;
    return !checksums ||
           crc32_z(0, (const Bytef *)stored, bytes) == checksums[first / DW_CHECKSUM_ROWS];
}

static hid_t column_type(const dw_column *column) {
    if (!column->field->names)
        return H5Tcopy(column->field->type == DW_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT);
    const hid_t type = H5Tcopy(H5T_C_S1);
    (void)H5Tset_size(type, column->width);
    (void)H5Tset_strpad(type, H5T_STR_NULLPAD);
    return type;
}

/* Memory and file share this type: a conversion would make HDF5 give up collective writes. */
hid_t dw_h5_row_type(dw_row_kind kind) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    const hid_t type = H5Tcreate(H5T_COMPOUND, layout->stored_size);
    (void)H5Tinsert(type, "index", 0, H5T_NATIVE_INT64);
    for (size_t c = 0; c < layout->column_count; c++) {
        const dw_column *column = &layout->columns[c];
        const hid_t member = column_type(column);
        (void)H5Tinsert(type, column->field->name, column->offset, member);
        dw_h5_release(member);
    }
    return type;
}

static bool describe_columns(hid_t dataset, const dw_row_layout *layout) {
    const char *units[1 + DW_MAX_COLUMNS] = {""};
    const char *meanings[1 + DW_MAX_COLUMNS] = {"number of the point in the survey, from 0"};
    for (size_t c = 0; c < layout->column_count; c++) {
        units[1 + c] = layout->columns[c].field->unit;
        meanings[1 + c] = layout->columns[c].field->meaning;
    }
    return dw_h5_put_texts(dataset, "units", units, 1 + layout->column_count) &&
           dw_h5_put_texts(dataset, "meanings", meanings, 1 + layout->column_count);
}

bool dw_h5_rows_create(dw_h5_table *table, dw_row_kind kind) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    const hid_t type = dw_h5_row_type(kind);
    table->datasets[kind].rows = dw_h5_list(table->file, layout->name, type, table->counts[kind]);
    dw_h5_release(type);
    return describe_columns(table->datasets[kind].rows, layout) && create_checksums(table, kind);
}

bool dw_h5_rows_open(dw_h5_table *table, dw_row_kind kind) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    const hid_t dataset = H5Dopen2(table->file, layout->name, H5P_DEFAULT);
    const hid_t type = H5Dget_type(dataset);
    const hid_t space = H5Dget_space(dataset);
    bool ok = H5Sget_simple_extent_ndims(space) == 1 && H5Tget_member_index(type, "index") >= 0;
    for (size_t c = 0; ok && c < layout->required_columns; c++)
        ok = H5Tget_member_index(type, layout->columns[c].field->name) >= 0;
    table->datasets[kind].rows = dataset;
    table->counts[kind] = ok ? (uint64_t)H5Sget_simple_extent_npoints(space) : 0;
    dw_h5_release(space);
    dw_h5_release(type);
    return ok && (!dw_h5_has_checksums(table->file) || load_checksums(table, kind));
}

bool dw_h5_rows_close(dw_h5_table *table, dw_row_kind kind) {
    dw_h5_dataset *dataset = &table->datasets[kind];
    const bool rows = dataset->rows < 0 || H5Dclose(dataset->rows) >= 0;
    const bool checksums = dataset->checksum_list < 0 || H5Dclose(dataset->checksum_list) >= 0;
    free(dataset->checksums);
    *dataset = dw_h5_table_closed(NULL).datasets[kind];
    return rows && checksums;
}

/* Reads or writes stored rows. A rank without any takes part with an empty selection. */
static bool move(const dw_h5_table *table, dw_row_kind kind, hid_t type, hsize_t first,
                 hsize_t count, void *stored, bool writing) {
    const hid_t dataset = table->datasets[kind].rows;
    const hid_t memory = H5Screate_simple(1, &count, NULL);
    const hid_t space = H5Dget_space(dataset);
    if (count)
        (void)H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, NULL, &count, NULL);
    else
        (void)H5Sselect_none(space);
    const herr_t status = writing ? H5Dwrite(dataset, type, memory, space, table->transfer, stored)
                                  : H5Dread(dataset, type, memory, space, table->transfer, stored);
    dw_h5_release(space);
    dw_h5_release(memory);
    return status >= 0;
}

bool dw_h5_rows_read(const dw_h5_table *table, dw_row_kind kind, hid_t type, uint64_t first,
                     size_t count, void *stored) {
    return move(table, kind, type, first, count, stored, false);
}

bool dw_h5_table_write(const dw_h5_table *table, dw_row_kind kind, uint64_t first, const void *rows,
                       size_t count, dw_error *error) {
    const size_t size = dw_row_layout_of(kind)->stored_size;
    const hid_t type = dw_h5_row_type(kind);
    char *stored = dw_must_alloc(count, size);
    char *read_back = dw_must_alloc(count, size);
    dw_rows_pack(kind, rows, count, stored);
    const bool written = move(table, kind, type, first, count, stored, true);
    const bool read = move(table, kind, type, first, count, read_back, false);
    const bool ok = written && read && memcmp(stored, read_back, count * size) == 0;
    if (ok)
        add_to_checksums(table, kind, first, stored, count);
    free(read_back);
    free(stored);
    dw_h5_release(type);
    return ok || dw_error_fail(error, "cannot write %s: is the disk full?", table->path);
}
