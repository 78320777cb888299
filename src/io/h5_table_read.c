/* Opening a table, and reading and checking its rows. */
#include "io/h5.h"
#include "io/h5_table_rows.h"
#include "io/memory.h"
#include "text/message.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static herr_t check_setting(hid_t group, const char *name, const H5A_info_t *info, void *unknown) {
    (void)group, (void)info;
    if (!dw_field_named(DW_SETTING_FIELDS, name))
        dw_list_add(unknown, ", ", name);
    return 0;
}

static void check_columns(dw_h5_table *table, dw_row_kind kind) {
    const hid_t ours = dw_h5_row_type(kind);
    const hid_t theirs = H5Dget_type(table->datasets[kind].rows);
    for (int i = 0; i < H5Tget_nmembers(theirs); i++) {
        char *name = H5Tget_member_name(theirs, (unsigned)i);
        if (name && H5Tget_member_index(ours, name) < 0)
            dw_list_add(&table->unknown, ", ", name);
        (void)H5free_memory(name);
    }
    table->lacks_columns |= theirs >= 0 && H5Tget_nmembers(theirs) < H5Tget_nmembers(ours);
    dw_h5_release(theirs);
    dw_h5_release(ours);
}

static void list_unknown(dw_h5_table *table) {
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        check_columns(table, kind);
    (void)H5Aiterate_by_name(table->file, "settings", H5_INDEX_NAME, H5_ITER_INC, NULL,
                             check_setting, &table->unknown, H5P_DEFAULT);
}

/* Checksums that match show that a value which we cannot read was written by a newer version. */
static dw_file_fault newer(const dw_h5_table *table, const char *what, dw_error *error) {
    dw_error_refuse(error, "%s has %s that this diskwake does not know; use a newer diskwake",
                    table->path, what);
    return DW_FILE_NEWER;
}

static dw_file_fault edited(const dw_h5_table *table, const char *reason, dw_error *error) {
    dw_error_refuse(error, "%s is damaged or was edited: %s; copy or compute it again", table->path,
                    reason);
    return DW_FILE_DAMAGED;
}

static dw_file_fault open_contents(dw_h5_table *table, dw_error *error) {
    const char *missing = "rows, columns or settings are missing";
    const bool checked = dw_h5_has_checksums(table->file);
    if (checked && !dw_h5_metadata_is_intact(table->file))
        return edited(table, "its identity, settings or spec do not match their checksum", error);
    dw_settings_init(&table->identity.settings);
    if (!dw_h5_get_fields(table->file, "settings", DW_SETTING_FIELDS, &table->identity.settings))
        return checked ? newer(table, "a value of a setting", error)
                       : edited(table, missing, error);
    if (!dw_h5_rows_open(table, DW_RESULT_ROWS) ||
        !dw_h5_get_identity(table->file, table->counts[DW_RESULT_ROWS], &table->identity) ||
        dw_h5_rows_open(table, DW_MODE_ROWS) != (table->identity.settings.modes != 0))
        return edited(table, missing, error);
    if (table->identity.settings.background == DW_TABLE &&
        !dw_h5_get_disk_table(table->file, &table->disk_table))
        return edited(table, "/disk_table is missing, or does not match its checksum", error);
    table->identity.disk_table = dw_disk_rows_checksum(&table->disk_table);
    if (checked) /* in a table of the first release, other names are the user's own */
        list_unknown(table);
    return DW_FILE_OK;
}

bool dw_h5_table_open(dw_h5_table *table, const char *path, dw_error *error) {
    *table = dw_h5_table_closed(path);
    table->fault = dw_h5_open(&table->file, path, DW_H5_TABLE_FORMAT, DW_H5_TABLE_VERSION, error);
    if (table->fault != DW_FILE_OK)
        return false;
    table->fault = open_contents(table, error);
    if (table->fault != DW_FILE_OK)
        dw_h5_table_close(table, error);
    return table->fault == DW_FILE_OK;
}

/* Reads one dataset a block at a time. */
typedef struct {
    const dw_h5_table *table;
    dw_row_kind kind;
    hid_t theirs, ours; /* the types of a stored row: the file's, and this build's */
    char *stored;       /* has room for either type */
    char *defaults;     /* stored rows that supply the columns which the file lacks */
    char *rows;
} block_reader;

static block_reader start_reading(const dw_h5_table *table, dw_row_kind kind, size_t room) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    const hid_t theirs = H5Dget_type(table->datasets[kind].rows);
    return (block_reader){.table = table,
                          .kind = kind,
                          .theirs = theirs,
                          .ours = dw_h5_row_type(kind),
                          .stored = dw_must_alloc(room, layout->stored_size + H5Tget_size(theirs)),
                          .defaults = dw_must_alloc(room, layout->stored_size),
                          .rows = dw_must_alloc(room, layout->row_size)};
}

static void stop_reading(block_reader *self) {
    free(self->rows);
    free(self->defaults);
    free(self->stored);
    dw_h5_release(self->ours);
    dw_h5_release(self->theirs);
}

/* Turns the file's stored rows into this build's. HDF5 matches the columns by name. */
static bool convert(block_reader *self, size_t count) {
    if (H5Tequal(self->theirs, self->ours) > 0)
        return true;
    const size_t size = dw_row_layout_of(self->kind)->stored_size;
    dw_row_init(self->kind, self->rows);
    dw_rows_pack(self->kind, self->rows, 1, self->defaults);
    for (size_t i = 1; i < count; i++)
        memcpy(self->defaults + i * size, self->defaults, size);
    return H5Tconvert(self->theirs, self->ours, count, self->stored, self->defaults, H5P_DEFAULT) >=
           0;
}

/* Whether the rows are numbered as they must be. This finds zeroed pages without a checksum. */
static bool are_in_place(const block_reader *self, uint64_t first, size_t count) {
    const dw_result_row *points = (const void *)self->rows;
    const dw_mode_row *modes = (const void *)self->rows;
    for (size_t i = 0; self->kind == DW_RESULT_ROWS && i < count; i++)
        if (points[i].index != self->table->identity.first + first + i)
            return false;
    /* No mode has m = n = 0. */
    const bool checked = self->table->datasets[self->kind].checksums != NULL;
    for (size_t i = 0; self->kind == DW_MODE_ROWS && !checked && i < count; i++)
        if (modes[i].mode.m < 1 && modes[i].mode.n == 0)
            return false;
    return true;
}

static dw_file_fault read_block(block_reader *self, uint64_t first, size_t count, dw_error *error) {
    const dw_h5_table *table = self->table;
    const dw_row_kind kind = self->kind;
    if (dw_h5_rows_read(table, kind, self->theirs, first, count, self->stored) &&
        dw_h5_checksums_match(table, kind, first, self->stored,
                              count * H5Tget_size(self->theirs)) &&
        convert(self, count)) {
        const bool named = dw_rows_unpack(kind, self->stored, count, self->rows);
        if (named && are_in_place(self, first, count))
            return DW_FILE_OK;
        if (!named && table->datasets[kind].checksums)
            return newer(table, "a status or flag", error);
    }
    const dw_message reason = dw_format("/%s is wrong in rows %" PRIu64 " to %" PRIu64,
                                        dw_row_layout_of(kind)->name, first, first + count - 1);
    return edited(table, reason.text, error);
}

/* Reads all rows of a kind, and shows them to `visit` unless that is NULL. */
static bool read_all(const dw_h5_table *table, dw_row_kind kind, dw_row_visitor visit,
                     void *context, dw_file_fault *fault, dw_error *error) {
    if (table->counts[kind] == 0)
        return true;
    block_reader reader = start_reading(table, kind, DW_CHECKSUM_ROWS);
    bool ok = true;
    for (uint64_t first = 0; ok && first < table->counts[kind]; first += DW_CHECKSUM_ROWS) {
        const uint64_t left = table->counts[kind] - first;
        const size_t count = left < DW_CHECKSUM_ROWS ? left : DW_CHECKSUM_ROWS;
        *fault = read_block(&reader, first, count, error);
        ok = *fault == DW_FILE_OK && (!visit || visit(context, kind, reader.rows, count));
    }
    stop_reading(&reader);
    return ok;
}

bool dw_h5_table_visit(const dw_h5_table *table, dw_row_kind kind, dw_row_visitor visit,
                       void *context, dw_error *error) {
    dw_file_fault fault = DW_FILE_OK;
    return read_all(table, kind, visit, context, &fault, error);
}

bool dw_h5_table_read(const dw_h5_table *table, dw_row_kind kind, uint64_t first, size_t count,
                      void *rows) {
    if (count == 0)
        return true;
    block_reader reader = start_reading(table, kind, count);
    const bool ok = dw_h5_rows_read(table, kind, reader.theirs, first, count, reader.stored) &&
                    convert(&reader, count) && dw_rows_unpack(kind, reader.stored, count, rows);
    stop_reading(&reader);
    return ok;
}

/* The attribute of /axes, or -1. */
static int64_t axis_size(const dw_h5_table *table, const char *name) {
    const hid_t group = H5Gopen2(table->file, "axes", H5P_DEFAULT);
    int64_t size = 0;
    const bool found = dw_h5_get_integer(group, name, &size);
    dw_h5_release(group);
    return found ? size : -1;
}

bool dw_h5_table_has_input(const dw_h5_table *table, const char *name) {
    return axis_size(table, name) >= 0;
}

bool dw_h5_table_has_cases(const dw_h5_table *table) {
    return axis_size(table, "cases") > 1;
}

bool dw_h5_table_verify_rows(dw_h5_table *table, dw_error *error) {
    return read_all(table, DW_RESULT_ROWS, NULL, NULL, &table->fault, error) &&
           read_all(table, DW_MODE_ROWS, NULL, NULL, &table->fault, error);
}

bool dw_h5_table_verify(dw_h5_table *table, dw_error *error) {
    if (!dw_h5_table_verify_rows(table, error))
        return false;
    if (!table->unknown.text[0])
        return true;
    char *what = dw_must_format("columns or settings (%s)", table->unknown.text);
    table->fault = newer(table, what, error);
    free(what);
    return false;
}
