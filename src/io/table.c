/* Creating, opening and closing a table, and all that it holds besides rows. */
#include "io/table.h"

#include "io/files.h"
#include "io/h5.h"
#include "io/table_rows.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { HEADING_BYTES = 16 * 1024 };

static dw_table_file unopened(const char *path) {
    return (dw_table_file){.path = path,
                           .file = H5I_INVALID_HID,
                           .transfer = H5P_DEFAULT,
                           .datasets = {H5I_INVALID_HID, H5I_INVALID_HID}};
}

double dw_table_bytes(double results, double modes) {
    return HEADING_BYTES + results * (double)dw_row_layout_of(DW_RESULT_ROWS)->stored_size +
           modes * (double)dw_row_layout_of(DW_MODE_ROWS)->stored_size;
}

static bool put_identity(hid_t file, const dw_identity *identity) {
    char hash[17];
    (void)snprintf(hash, sizeof hash, "%016" PRIx64, identity->points_hash);
    return dw_h5_put_integer(file, "points", (int64_t)identity->points) &&
           dw_h5_put_text(file, "points_hash", hash) &&
           dw_h5_put_integer(file, "solver_revision", identity->revision) &&
           dw_h5_put_integer(file, "shard", identity->shard) &&
           dw_h5_put_integer(file, "shards", identity->shards) &&
           dw_h5_put_integer(file, "first_index", (int64_t)identity->first) &&
           dw_h5_put_fields(file, "settings", DW_SETTING_FIELDS, &identity->settings);
}

/* An absent number becomes -1, which no valid identity has. */
static int64_t get_number(hid_t file, const char *name, int64_t most) {
    int64_t value = 0;
    return dw_h5_get_integer(file, name, &value) && value >= 0 && value <= most ? value : -1;
}

static bool get_identity(hid_t file, uint64_t rows, dw_identity *identity) {
    char *hash = dw_h5_get_text(file, "points_hash");
    if (!hash)
        return false;
    *identity = (dw_identity){
        .points = (uint64_t)get_number(file, "points", INT64_MAX),
        .points_hash = strtoull(hash, NULL, 16),
        .first = (uint64_t)get_number(file, "first_index", INT64_MAX),
        .rows = rows,
        .shard = (int32_t)get_number(file, "shard", INT32_MAX),
        .shards = (int32_t)get_number(file, "shards", INT32_MAX),
        .revision = (int32_t)get_number(file, "solver_revision", INT32_MAX),
    };
    free(hash);
    dw_settings_init(&identity->settings);
    return dw_h5_get_fields(file, "settings", DW_SETTING_FIELDS, &identity->settings) &&
           dw_identity_is_valid(identity) && (identity->shards > 1 || rows == identity->points);
}

static bool put_provenance(hid_t file, const dw_table_heading *heading) {
    const dw_table_file *shard = heading->shard;
    return shard ? dw_h5_merge_provenance(file, shard->file, shard->identity.shards)
                 : dw_h5_put_provenance(file, heading->simd, heading->ranks);
}

static bool lay_out(dw_table_file *table, const dw_table_heading *heading) {
    if (!put_identity(table->file, &heading->identity) || !put_provenance(table->file, heading) ||
        !dw_h5_put_document(table->file, "spec", heading->spec))
        return false;
    const int kinds = heading->identity.settings.modes ? DW_ROW_KINDS : 1;
    for (int kind = 0; kind < kinds; kind++) {
        table->datasets[kind] = dw_table_rows_create(table->file, kind, table->counts[kind]);
        if (table->datasets[kind] < 0)
            return false;
    }
    return H5Fflush(table->file, H5F_SCOPE_LOCAL) >= 0;
}

bool dw_table_create(dw_table_file *table, const char *path, const dw_table_heading *heading,
                     dw_error *error) {
    *table = unopened(path);
    table->identity = heading->identity;
    table->counts[DW_RESULT_ROWS] = heading->identity.rows;
    table->counts[DW_MODE_ROWS] = heading->modes;
    const double rows = dw_table_bytes((double)heading->identity.rows, (double)heading->modes);
    table->file = dw_h5_create(path, DW_TABLE_FORMAT, DW_TABLE_VERSION,
                               (uint64_t)rows + strlen(heading->spec), error);
    if (table->file < 0)
        return false;
    hsize_t bytes = 0;
    void *descriptor = NULL;
    if (lay_out(table, heading) && H5Fget_filesize(table->file, &bytes) >= 0 &&
        H5Fget_vfd_handle(table->file, H5P_DEFAULT, &descriptor) >= 0) {
        const int cause = dw_file_allocate(*(const int *)descriptor, bytes);
        if (cause == 0)
            return true;
        dw_file_unwritable(path, cause, error);
    }
    dw_error_fail(error, "HDF5 cannot write %s: is the disk full?", path);
    dw_table_close(table, error);
    return false;
}

static bool open_contents(dw_table_file *table) {
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        table->datasets[kind] = dw_table_rows_open(table->file, kind, &table->counts[kind]);
    return table->datasets[DW_RESULT_ROWS] >= 0 &&
           get_identity(table->file, table->counts[DW_RESULT_ROWS], &table->identity) &&
           (table->datasets[DW_MODE_ROWS] >= 0) == (table->identity.settings.modes != 0);
}

bool dw_table_open(dw_table_file *table, const char *path, dw_error *error) {
    *table = unopened(path);
    table->file = dw_h5_open(path, DW_TABLE_FORMAT, DW_TABLE_VERSION, error);
    if (table->file < 0)
        return false;
    if (open_contents(table))
        return true;
    dw_error_refuse(error, "%s is damaged or was edited: rows, columns or settings are missing",
                    path);
    dw_table_close(table, error);
    return false;
}

bool dw_table_share(dw_table_file *table, const char *path, MPI_Comm ranks, dw_error *error) {
    *table = unopened(path);
    const hid_t access = dw_h5_access();
    (void)H5Pset_fapl_mpio(access, ranks, MPI_INFO_NULL);
    (void)H5Pset_all_coll_metadata_ops(access, true); /* one rank reads, and tells the others */
    table->file = H5Fopen(path, H5F_ACC_RDWR, access);
    dw_h5_release(access);
    if (table->file < 0)
        return dw_error_fail(error, "parallel HDF5 cannot open %s: do all nodes see its folder?",
                             path);
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        table->datasets[kind] = dw_table_rows_open(table->file, kind, &table->counts[kind]);
    table->transfer = H5Pcreate(H5P_DATASET_XFER);
    (void)H5Pset_dxpl_mpio(table->transfer, H5FD_MPIO_COLLECTIVE);
    return true;
}

bool dw_table_close(dw_table_file *table, dw_error *error) {
    bool ok = true;
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        if (table->datasets[kind] >= 0 && H5Dclose(table->datasets[kind]) < 0)
            ok = false;
    if (table->transfer != H5P_DEFAULT)
        dw_h5_release(table->transfer);
    if (H5Fclose(table->file) < 0)
        ok = false;
    table->file = H5I_INVALID_HID;
    return ok || dw_error_fail(error, "HDF5 cannot finish %s: is the disk full?", table->path);
}
