#include "io/table_rows.h"

#include "io/h5.h"
#include "io/memory.h"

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
static hid_t row_type(const dw_row_layout *layout) {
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

hid_t dw_table_rows_create(hid_t file, dw_row_kind kind, uint64_t count) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    const hid_t type = row_type(layout);
    const hid_t space = H5Screate_simple(1, &(hsize_t){count}, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    (void)H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    (void)H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t dataset =
        H5Dcreate2(file, layout->name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    dw_h5_release(creation);
    dw_h5_release(space);
    dw_h5_release(type);
    if (describe_columns(dataset, layout))
        return dataset;
    dw_h5_release(dataset);
    return H5I_INVALID_HID;
}

hid_t dw_table_rows_open(hid_t file, dw_row_kind kind, uint64_t *count) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    const hid_t dataset = H5Dopen2(file, layout->name, H5P_DEFAULT);
    const hid_t type = H5Dget_type(dataset);
    const hid_t space = H5Dget_space(dataset);
    bool ok = H5Sget_simple_extent_ndims(space) == 1 && H5Tget_member_index(type, "index") >= 0;
    for (size_t c = 0; ok && c < layout->column_count; c++)
        ok = H5Tget_member_index(type, layout->columns[c].field->name) >= 0;
    *count = ok ? (uint64_t)H5Sget_simple_extent_npoints(space) : 0;
    dw_h5_release(space);
    dw_h5_release(type);
    if (ok)
        return dataset;
    dw_h5_release(dataset);
    return H5I_INVALID_HID;
}

/* Reads or writes stored rows. A rank without any takes part with an empty selection. */
static bool move(const dw_table_file *table, dw_row_kind kind, hsize_t first, hsize_t count,
                 void *stored, bool writing) {
    const hid_t dataset = table->datasets[kind];
    const hid_t type = row_type(dw_row_layout_of(kind));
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
    dw_h5_release(type);
    return status >= 0;
}

bool dw_table_write(const dw_table_file *table, dw_row_kind kind, uint64_t first, const void *rows,
                    size_t count, dw_error *error) {
    const size_t size = dw_row_layout_of(kind)->stored_size;
    char *stored = dw_must_alloc(count, size);
    char *echo = dw_must_alloc(count, size);
    dw_rows_pack(kind, rows, count, stored);
    const bool written = move(table, kind, first, count, stored, true);
    const bool read = move(table, kind, first, count, echo, false);
    const bool ok = written && read && memcmp(stored, echo, count * size) == 0;
    free(echo);
    free(stored);
    return ok || dw_error_fail(error, "cannot write %s: is the disk full?", table->path);
}

bool dw_table_read(const dw_table_file *table, dw_row_kind kind, uint64_t first, void *rows,
                   size_t count, dw_error *error) {
    char *stored = dw_must_alloc(count, dw_row_layout_of(kind)->stored_size);
    const bool ok =
        move(table, kind, first, count, stored, false) && dw_rows_unpack(kind, stored, count, rows);
    free(stored);
    return ok || dw_error_refuse(error, "%s has damaged rows in /%s; copy or compute it again",
                                 table->path, dw_row_layout_of(kind)->name);
}

bool dw_table_visit(const dw_table_file *table, dw_row_kind kind, dw_row_visitor visit,
                    void *context, dw_error *error) {
    void *rows = dw_must_alloc(DW_TABLE_CHUNK, dw_row_layout_of(kind)->row_size);
    bool ok = true;
    for (uint64_t first = 0; ok && first < table->counts[kind]; first += DW_TABLE_CHUNK) {
        const uint64_t left = table->counts[kind] - first;
        const size_t count = left < DW_TABLE_CHUNK ? left : DW_TABLE_CHUNK;
        ok = dw_table_read(table, kind, first, rows, count, error) &&
             visit(context, kind, rows, count);
    }
    free(rows);
    return ok;
}
