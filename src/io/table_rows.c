/* The datasets /results and /modes: their type, and moving their rows. */
#include "io/h5.h"
#include "io/memory.h"
#include "io/table_parts.h"

#include <stdlib.h>
#include <string.h>

static hid_t column_type(const dw_column *column) {
    if (!column->field->names)
        return H5Tcopy(column->field->type == DW_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT);
    const hid_t type = H5Tcopy(H5T_C_S1);
    (void)H5Tset_size(type, column->width);
    (void)H5Tset_strpad(type, H5T_STR_NULLPAD);
    return type;
}

/* Memory and file share this type: a conversion would make HDF5 give up collective writes. */
hid_t dw_table_row_type(dw_row_kind kind) {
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

bool dw_table_rows_create(dw_table_file *table, dw_row_kind kind) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    const hid_t type = dw_table_row_type(kind);
    table->datasets[kind].rows = dw_h5_list(table->file, layout->name, type, table->counts[kind]);
    dw_h5_release(type);
    return describe_columns(table->datasets[kind].rows, layout) &&
           dw_table_checksums_create(table, kind);
}

bool dw_table_rows_open(dw_table_file *table, dw_row_kind kind) {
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
    return ok && (!dw_h5_has_checksums(table->file) || dw_table_checksums_load(table, kind));
}

bool dw_table_rows_close(dw_table_file *table, dw_row_kind kind) {
    dw_table_dataset *dataset = &table->datasets[kind];
    const bool rows = dataset->rows < 0 || H5Dclose(dataset->rows) >= 0;
    const bool checksums = dataset->checksum_list < 0 || H5Dclose(dataset->checksum_list) >= 0;
    free(dataset->checksums);
    *dataset = dw_table_blank(NULL).datasets[kind];
    return rows && checksums;
}

/* Reads or writes stored rows. A rank without any takes part with an empty selection. */
static bool move(const dw_table_file *table, dw_row_kind kind, hid_t type, hsize_t first,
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

bool dw_table_rows_read(const dw_table_file *table, dw_row_kind kind, hid_t type, uint64_t first,
                        size_t count, void *stored) {
    return move(table, kind, type, first, count, stored, false);
}

bool dw_table_write(const dw_table_file *table, dw_row_kind kind, uint64_t first, const void *rows,
                    size_t count, dw_error *error) {
    const size_t size = dw_row_layout_of(kind)->stored_size;
    const hid_t type = dw_table_row_type(kind);
    char *stored = dw_must_alloc(count, size);
    char *read_back = dw_must_alloc(count, size);
    dw_rows_pack(kind, rows, count, stored);
    const bool written = move(table, kind, type, first, count, stored, true);
    const bool read = move(table, kind, type, first, count, read_back, false);
    const bool ok = written && read && memcmp(stored, read_back, count * size) == 0;
    if (ok)
        dw_table_checksums_add(table, kind, first, stored, count);
    free(read_back);
    free(stored);
    dw_h5_release(type);
    return ok || dw_error_fail(error, "cannot write %s: is the disk full?", table->path);
}
