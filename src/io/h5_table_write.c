/* Creating, sharing and closing a table. */
#include "io/h5_table.h"

#include "io/h5.h"
#include "io/h5_table_rows.h"
#include "io/trailer.h"

#include <string.h>

enum { METADATA_BYTES = 16 * 1024 };

double dw_h5_table_bytes(double results, double modes, const char *spec, size_t disk_rows) {
    return METADATA_BYTES + (double)(strlen(spec) + disk_rows * sizeof(dw_disk_row)) +
           results * (double)dw_row_layout_of(DW_RESULT_ROWS)->stored_size +
           modes * (double)dw_row_layout_of(DW_MODE_ROWS)->stored_size;
}

static bool put_provenance(hid_t file, const dw_h5_metadata *metadata) {
    const dw_h5_table *shard = metadata->shard;
    return shard ? dw_h5_merge_provenance(file, shard->file, shard->identity.shards)
                 : dw_h5_put_provenance(file, metadata->simd, metadata->ranks);
}

/* Shards from older versions have no axes, and then the merged table has none. */
static bool put_axes(hid_t file, const dw_h5_metadata *metadata) {
    if (!metadata->shard)
        return dw_h5_put_axes(file, &metadata->axes);
    if (H5Lexists(metadata->shard->file, "axes", H5P_DEFAULT) <= 0)
        return true;
    const hid_t group = dw_h5_group(file, "axes");
    dw_h5_copy_attributes(metadata->shard->file, "axes", group);
    dw_h5_release(group);
    return group >= 0;
}

static bool create_contents(dw_h5_table *table, const dw_h5_metadata *metadata) {
    return dw_h5_put_identity(table->file, &metadata->identity) &&
           put_provenance(table->file, metadata) && put_axes(table->file, metadata) &&
           dw_h5_put_document(table->file, "spec", metadata->spec) &&
           dw_h5_put_metadata_checksum(table->file) &&
           dw_h5_put_disk_table(table->file, &metadata->disk_table) &&
           dw_h5_rows_create(table, DW_RESULT_ROWS) &&
           (!metadata->identity.settings.modes || dw_h5_rows_create(table, DW_MODE_ROWS)) &&
           H5Fflush(table->file, H5F_SCOPE_LOCAL) >= 0;
}

bool dw_h5_table_create(dw_h5_table *table, const char *path, const dw_h5_metadata *metadata,
                        dw_error *error) {
    *table = dw_h5_table_closed(path);
    table->writing = true;
    table->identity = metadata->identity;
    table->counts[DW_RESULT_ROWS] = metadata->identity.rows;
    table->counts[DW_MODE_ROWS] = metadata->modes;
    const double room = dw_h5_table_bytes((double)metadata->identity.rows, (double)metadata->modes,
                                          metadata->spec, metadata->disk_table.count);
    table->file =
        dw_h5_create(path, DW_H5_TABLE_FORMAT, DW_H5_TABLE_VERSION, (uint64_t)room, error);
    if (table->file < 0)
        return false;
    hsize_t bytes = 0;
    void *descriptor = NULL;
    if (create_contents(table, metadata) && H5Fget_filesize(table->file, &bytes) >= 0 &&
        H5Fget_vfd_handle(table->file, H5P_DEFAULT, &descriptor) >= 0) {
        const int cause = dw_file_allocate(*(const int *)descriptor, bytes);
        if (cause == 0)
            return true;
        dw_file_unwritable(path, cause, error);
    }
    dw_error_fail(error, "HDF5 cannot write %s: is the disk full?", path);
    dw_h5_table_close(table, error);
    return false;
}

static bool cannot_finish(const dw_h5_table *table, dw_error *error) {
    return dw_error_fail(error, "HDF5 cannot finish %s: is the disk full?", table->path);
}

static bool close_file(dw_h5_table *table, dw_error *error) {
    bool ok = true;
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        ok = dw_h5_rows_close(table, kind) && ok;
    if (table->transfer != H5P_DEFAULT)
        dw_h5_release(table->transfer);
    ok = H5Fclose(table->file) >= 0 && ok;
    table->file = H5I_INVALID_HID;
    return ok || cannot_finish(table, error);
}

bool dw_h5_table_prepare(const char *path, const dw_h5_metadata *metadata, dw_error *error) {
    dw_h5_table table;
    return dw_h5_table_create(&table, path, metadata, error) && close_file(&table, error);
}

bool dw_h5_table_open_shared(dw_h5_table *table, const char *path, MPI_Comm ranks) {
    *table = dw_h5_table_closed(path);
    const hid_t access = dw_h5_access();
    (void)H5Pset_fapl_mpio(access, ranks, MPI_INFO_NULL);
    (void)H5Pset_all_coll_metadata_ops(access, true); /* one rank reads, and tells the others */
    table->file = H5Fopen(path, H5F_ACC_RDWR, access);
    dw_h5_release(access);
    if (table->file < 0)
        return false;
    table->writing = true;
    table->writers = ranks;
    MPI_Comm_rank(ranks, &table->rank);
    const bool has_modes =
        H5Lexists(table->file, dw_row_layout_of(DW_MODE_ROWS)->name, H5P_DEFAULT) != 0;
    if (!dw_h5_rows_open(table, DW_RESULT_ROWS) ||
        (has_modes && !dw_h5_rows_open(table, DW_MODE_ROWS))) {
        (void)close_file(table, &(dw_error){0});
        return false;
    }
    table->transfer = H5Pcreate(H5P_DATASET_XFER);
    (void)H5Pset_dxpl_mpio(table->transfer, H5FD_MPIO_COLLECTIVE);
    return true;
}

/* Where the rows lie in the file, in ascending order. */
static void locate_rows(const dw_h5_table *table, dw_trailer_gap gaps[DW_TRAILER_GAPS]) {
    _Static_assert((int)DW_TRAILER_GAPS == (int)DW_ROW_KINDS, "a gap for each dataset");
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        if (table->counts[kind] > 0)
            gaps[kind] = (dw_trailer_gap){H5Dget_offset(table->datasets[kind].rows),
                                          H5Dget_storage_size(table->datasets[kind].rows)};
    if (gaps[0].offset > gaps[1].offset) {
        const dw_trailer_gap later = gaps[0];
        gaps[0] = gaps[1];
        gaps[1] = later;
    }
}

/* Each node caches what it has written, and closing an MPI file need not empty that cache. So every
 * writer forces its own rows to the disk, before the journal that also holds them is removed. */
static bool sync_writers(const dw_h5_table *table, dw_error *error) {
    const int cause = dw_file_sync(table->path);
    MPI_Barrier(table->writers);
    return cause == 0 || dw_file_unwritable(table->path, cause, error);
}

bool dw_h5_table_close(dw_h5_table *table, dw_error *error) {
    dw_trailer_gap gaps[DW_TRAILER_GAPS] = {{0}};
    bool ok = true;
    if (table->writing) {
        locate_rows(table, gaps);
        for (int kind = 0; kind < DW_ROW_KINDS; kind++)
            if (table->counts[kind] > 0)
                ok = (dw_h5_checksums_store(table, kind) || cannot_finish(table, error)) && ok;
    }
    ok = close_file(table, error) && ok;
    dw_disk_rows_free(&table->disk_table);
    if (table->writers != MPI_COMM_NULL)
        ok = sync_writers(table, error) && ok;
    if (table->writing && table->rank == 0 && !dw_error_is_set(error))
        ok = dw_trailer_append(table->path, gaps, error);
    return ok;
}
